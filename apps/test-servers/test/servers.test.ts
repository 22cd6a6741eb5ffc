import { existsSync } from "node:fs";
import { connect } from "node:net";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { canRun, hasServer, runScript, startMongoDB, startPostgres, startRedis } from "../src/index.js";

const IMPORT = `import * as servers from ${JSON.stringify(new URL("../dist/index.js", import.meta.url))};`;

const listens = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1", () => resolve(Boolean(socket.destroy())));
    socket.on("error", () => resolve(false));
  });

afterEach(() => vi.unstubAllEnvs());

for (const [name, start] of Object.entries({
  postgres: startPostgres,
  redis: startRedis,
  mongodb: startMongoDB,
})) {
  describe.skipIf(!canRun(name))(name, () => {
    test("goes down and comes up on one port, and stop leaves nothing", async () => {
      const server = await start();
      onTestFinished(server.stop);
      await server.down();
      expect(await listens(server.port)).toBe(false);
      await server.up();
      await server.restart({ crash: true });
      expect(await listens(server.port)).toBe(true);
      await Promise.all([server.restart(), server.stop()]);
      expect([await listens(server.port), existsSync(server.folder)]).toEqual([false, false]);
    });

    test.each([
      ["is killed", `process.kill(process.pid, "SIGKILL")`],
      ["forgets to stop it", ""],
    ])("nothing is left by a process that %s", async (_, ending) => {
      const script = `${IMPORT} console.log(JSON.stringify(await servers.${start.name}())); ${ending}`;
      const { port, folder } = JSON.parse((await runScript(script).ended).stdout);
      await expect.poll(() => existsSync(folder), { timeout: 20_000 }).toBe(false);
      expect(await listens(port)).toBe(false);
    });

    test("a failed start says what the server said", async () => {
      await expect(start({ settings: { no_such_setting: 1 } })).rejects.toThrow(
        /did not start.*no_such_setting/s,
      );
    });
  });
}

test("a missing server is announced, or thrown where servers are required", async () => {
  vi.stubEnv("PATH", "");
  vi.stubEnv("KEELSON_REQUIRE_SERVERS", "");
  expect(hasServer("redis")).toBe(false);
  const { stdout, stderr } = await runScript(`${IMPORT} console.log(String(servers.canRun("redis")))`).ended;
  expect([stdout, stderr]).toEqual(["false\n", expect.stringMatching(/^SKIPPED.*redis/)]);
  vi.stubEnv("KEELSON_REQUIRE_SERVERS", "1");
  expect(() => canRun("redis")).toThrow(/lacks redis/);
});
