import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startRedis } from "@keelson/test-servers";
import { startMockProvider } from "@keelson/testing";
import { Replica } from "../chaos/replica.js";
import { playUser, RUNS_A_USER, reply, TOKEN } from "./traffic.js";

const RUNS = 50_000;
const SAMPLES = 10;
const CALLERS = 20;
const MB = 2 ** 20;
// From the second sample on. The heap's is about 50 bytes a run, so less than one forgotten id.
const MAX_HEAP_GROWTH = 2 * MB;
// Between the peaks of the two halves, since RSS swings with when freed pages go back to the system.
const MAX_RSS_RATIO = 1.1;

/** SOAK_RUNS sets another length. */
export async function benchSoak(): Promise<boolean> {
  const runs = Number(process.env.SOAK_RUNS ?? RUNS);
  const [folder, redis, mock] = await Promise.all([
    mkdtemp(join(tmpdir(), "keelson-soak-")),
    startRedis({ settings: { appendonly: "no" } }),
    startMockProvider({ reply }),
  ]);
  const configPath = join(folder, "keelson.json");
  const nodeFlags = ["--expose-gc", "--import", new URL("probe.js", import.meta.url).href];
  const server = new Replica({ name: "soak", configPath, nodeFlags, onCrash: console.error });
  try {
    await writeFile(configPath, JSON.stringify(configOf(redis.url, mock.baseURL.openai)));
    await server.start();
    console.log(`\nSoak: ${runs} runs through one server, on SQLite and a Redis queue`);
    const samples: NodeJS.MemoryUsage[] = [];
    let [users, done] = [0, 0];
    while (samples.length < SAMPLES) {
      const goal = ((samples.length + 1) * runs) / SAMPLES;
      const call = async (): Promise<void> => {
        for (; done < goal; mock.requests.length = 0) {
          done += RUNS_A_USER;
          await playUser(server.url, users++);
        }
      };
      await Promise.all(Array.from({ length: CALLERS }, call));
      const sample = JSON.parse(await server.ask("SIGUSR2")) as NodeJS.MemoryUsage;
      samples.push(sample);
      const [heap, external, rss] = [sample.heapUsed, sample.external, sample.rss].map((bytes) =>
        (bytes / MB).toFixed(1),
      );
      console.log(
        `${String(done).padStart(6)} runs: heap after GC ${heap} MB, external ${external} MB, RSS ${rss} MB`,
      );
    }
    const [warm, last] = [samples[1], samples.at(-1)] as [NodeJS.MemoryUsage, NodeJS.MemoryUsage];
    const peak = (part: NodeJS.MemoryUsage[]): number => Math.max(...part.map(({ rss }) => rss));
    const rssRatio = peak(samples.slice(SAMPLES / 2)) / peak(samples.slice(0, SAMPLES / 2));
    const isFlat = last.heapUsed - warm.heapUsed <= MAX_HEAP_GROWTH && rssRatio <= MAX_RSS_RATIO;
    console.log(isFlat ? "Memory is flat." : "Memory grew.");
    return isFlat;
  } finally {
    await server.stop();
    await Promise.all([redis.stop(), mock.close(), rm(folder, { recursive: true })]);
  }
}

function configOf(queueUrl: string, baseURL: string): object {
  const model = { provider: "openai", providerConfig: { baseURL, apiKey: "servers-key" } };
  // The cache of users' search indexes is meant to grow to its limit, so this one is soon reached.
  const common = { ...model, model: "worker", memory: { maxCacheBytes: 4 * MB } };
  return {
    queue: { url: queueUrl },
    auth: { tokens: [{ token: TOKEN, userId: "soak", service: true }] },
    agents: [
      { ...common, name: "assistant", tools: ["calculate"] },
      { ...common, name: "careful", tools: [{ name: "calculate", needsApproval: true }] },
    ],
    teams: [{ ...common, name: "desk", mode: "route", model: "leader", members: ["assistant"] }],
    workflows: [{ name: "sum", steps: [{ name: "add", tool: "calculate", args: { expression: "1+1" } }] }],
  };
}
