import { expect, test } from "vitest";
import { loadPeer } from "../src/index.js";

test("a missing package names the install command, and any other failure stays as it is", async () => {
  const missing = Object.assign(new Error("Cannot find package"), { code: "ERR_MODULE_NOT_FOUND" });
  await expect(loadPeer("This agent", "some-sdk", Promise.reject(missing))).rejects.toMatchObject({
    code: "missing_dependency",
    message: expect.stringMatching(/^This agent .* npm install some-sdk$/),
  });
  const broken = new SyntaxError("Unexpected token");
  await expect(loadPeer("This agent", "some-sdk", Promise.reject(broken))).rejects.toBe(broken);
});
