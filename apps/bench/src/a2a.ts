import assert from "node:assert/strict";
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { type RunEvent, type Runnable, sumUsage } from "@keelson/contracts";
import { Runs } from "@keelson/core";
import { createA2AServer, RemoteAgent } from "@keelson/transport";
import express from "express";
import { sqlite } from "./backends.js";
import { percentile } from "./percentile.js";

const SMALL = 2000;
const GROWTH = 10;
// Linear time gives 10, and quadratic 100.
const TARGET = 1.3 * GROWTH;
const ROUNDS = 5;
const CHUNK = "word ";

/** Writes as many chunks as its input says. An event between each two keeps the log from merging them. */
const talker: Runnable = {
  kind: "agent",
  name: "talker",
  async *stream(input, { runId = "", sessionId = "" } = {}): AsyncGenerator<RunEvent> {
    yield { type: "run.started", runId, sessionId };
    for (let count = 0; count < Number(input); count++) {
      yield { type: "text.delta", text: CHUNK };
      yield { type: "workflow.step.started", step: "next" };
    }
    const text = CHUNK.repeat(Number(input));
    yield {
      type: "run.completed",
      runId,
      sessionId,
      text,
      output: undefined,
      usage: sumUsage(),
      finishReason: "stop",
    };
  },
};

/** How the time of an A2A stream grows with its chunks, from the log on SQLite to the official client. */
export async function benchA2A(): Promise<boolean> {
  const { storage, stop } = await sqlite();
  const app = express();
  createA2AServer(app, { agents: [talker], runs: new Runs({ storage }), streamArtifacts: true });
  const server = app.listen(0, "127.0.0.1");
  try {
    await once(server, "listening");
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const client = new RemoteAgent({ name: "talker", url, registry: false });
    const rounds: [number, number][] = [];
    await timeStream(client, SMALL);
    for (let round = 0; round < ROUNDS; round++)
      rounds.push([await timeStream(client, SMALL), await timeStream(client, SMALL * GROWTH)]);
    const median = (index: 0 | 1): number =>
      percentile(
        rounds.map((times) => times[index]),
        0.5,
      );
    const ratio = median(1) / median(0);
    console.log(`\nThe median of ${ROUNDS} streams. The target is a ratio of at most ${TARGET}.\n`);
    console.log(`| ${SMALL} chunks | ${SMALL * GROWTH} chunks | Ratio |\n|---|---|---|`);
    console.log(
      `| ${median(0).toFixed(0)} ms | ${median(1).toFixed(0)} ms | ${ratio.toFixed(1)}${ratio > TARGET ? " (missed)" : ""} |`,
    );
    return ratio <= TARGET;
  } finally {
    server.close().closeAllConnections();
    await Promise.resolve(storage.close?.()).finally(stop);
  }
}

async function timeStream(client: Runnable, chunks: number): Promise<number> {
  const start = performance.now();
  let received = 0;
  for await (const event of client.stream(String(chunks)))
    if (event.type === "text.delta" && event.text === CHUNK) received++;
  assert.equal(received, chunks);
  return performance.now() - start;
}
