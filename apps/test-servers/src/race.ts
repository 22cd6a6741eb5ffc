import { deepStrictEqual } from "node:assert/strict";
import type { Script } from "./script.js";

const WAIT_FOR_GO = `console.log("ready"); for await (const _ of process.stdin);`;

/** Starts `count` scripts, each with its own `id`, and lets them go at once. Each must end well and in silence. */
export async function race(count: number, start: (source: string) => Script, source: string): Promise<void> {
  const racers = Array.from({ length: count }, (_, id) =>
    start(`const id = ${id}; ${WAIT_FOR_GO} ${source}`),
  );
  await Promise.all(racers.map(({ spoke }) => spoke));
  for (const { child } of racers) child.stdin.end();
  for (const result of await Promise.all(racers.map(({ ended }) => ended))) {
    deepStrictEqual(result, { code: 0, stdout: "ready\n", stderr: "" });
  }
}

/**
 * A script for `race` that needs a `storage` and a `memory`. Each racer adds `rounds` to the record "count",
 * as many entries to the log "log", each holding its position, and as many turns to the session "s", each
 * holding the number of messages that it saw under the lock.
 */
export function contendedWrites(rounds: number): string {
  return `
    const won = (write) => write.then(() => 1, (error) => (error.code === "conflict" ? 0 : Promise.reject(error)));
    for (let wins = 0; wins < ${rounds}; ) {
      const record = await storage.get("count");
      wins += await won(storage.put("count", (record?.value ?? 0) + 1, { ifVersion: record?.version ?? null }));
    }
    for (let wins = 0; wins < ${rounds}; ) {
      const ifLast = (await storage.tail("log", 1))[0]?.position ?? 0;
      wins += await won(storage.append("log", [ifLast + 1], { ifLast }));
    }
    for (let turn = 0; turn < ${rounds}; turn++) {
      const unlock = await memory.lock({ sessionId: "s" });
      const seen = await memory.read({ sessionId: "s" });
      await memory.write([{ role: "user", content: String(seen.length) }], { sessionId: "s" });
      await unlock();
    }`;
}
