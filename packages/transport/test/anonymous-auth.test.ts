import { expect, test } from "vitest";
import { anonymousAuth } from "../src/index.js";

const call = (headers) =>
  anonymousAuth({ allowedHosts: ["agents.test"] })({ headers, remoteAddress: "192.0.2.7" });

test.each([
  { host: "192.0.2.1:3000" },
  { host: "[2001:db8::1]:3000" },
  { host: "192.0.2.1:3000", origin: "http://192.0.2.1:3000" },
  { host: "Agents.test", origin: "https://agents.test" },
])("a caller with %o is let in, with no identity", (headers) => {
  expect(call(headers)).toEqual({});
});

test.each([
  [{ host: "other.test" }, "Host"],
  [{ host: "other.test", origin: "http://other.test" }, "Host"],
  [{ host: "192.0.2.1", origin: "http://192.0.2.9" }, "Origin"],
  [{ host: "agents.test", origin: "null" }, "Origin"],
])("a caller with %o is refused for its %s", (headers, name) => {
  expect(() => call(headers)).toThrow(`${name} header`);
});
