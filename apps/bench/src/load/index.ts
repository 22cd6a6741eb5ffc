import assert from "node:assert/strict";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { Agent, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startPostgres } from "@keelson/test-servers";
import { Replica } from "../chaos/replica.js";
import { percentile } from "../percentile.js";
import { ANSWER, type Provider, startProvider } from "./provider.js";

const STREAMS = 2000;
const FEW = 20;
const RUNS = 6000;
const TOKEN = "bench-token";

/** One server process with its default settings, and so durable runs, memory and a log line for each request. */
export async function benchLoad(): Promise<boolean> {
  console.log(
    `\n| Storage | ${STREAMS} streams open at once | Clients | Runs a second | p50 | p99 | Errors |\n${"|---".repeat(7)}|`,
  );
  const postgres = await startPostgres({ settings: { fsync: "on" } });
  try {
    return (
      (await loadServer("SQLite", "sqlite:./load.db")) + (await loadServer("PostgreSQL", postgres.url)) === 0
    );
  } finally {
    await postgres.stop();
  }
}

/** Resolves to the number of errors. */
async function loadServer(label: string, url: string): Promise<number> {
  const [folder, provider] = await Promise.all([mkdtemp(join(tmpdir(), "keelson-load-")), startProvider()]);
  const configPath = join(folder, "keelson.json");
  const agent = {
    name: "bench",
    model: "openai/gpt-4o",
    providerConfig: { baseURL: provider.baseURL, apiKey: "bench" },
  };
  const auth = { tokens: [{ token: TOKEN, userId: "app", service: true }] };
  await writeFile(configPath, JSON.stringify({ storage: { url }, auth, agents: [agent] }));
  const server = new Replica({ name: label, configPath, onCrash: assert.fail });
  try {
    await server.start();
    const load = new Load(server.url);
    const opened = await load.openAll(provider);
    for (const clients of [STREAMS, FEW]) {
      const before = load.errors.length;
      const { perSecond, times } = await load.loop(clients);
      const [p50, p99] = [0.5, 0.99].map((share) => `${percentile(times, share).toFixed(0)} ms`);
      const errors = load.errors.length - (clients === STREAMS ? 0 : before);
      console.log(
        `| ${label} | ${opened} | ${clients} | ${perSecond.toFixed(0)} | ${p50} | ${p99} | ${errors} |`,
      );
    }
    for (const error of new Set(load.errors)) console.error(error);
    return load.errors.length;
  } finally {
    await server.stop();
    provider.close();
    await rm(folder, { recursive: true });
  }
}

/** Each client is a user of its own, with one conversation. */
class Load {
  readonly errors: string[] = [];
  readonly #url: string;
  readonly #agent = new Agent({ keepAlive: true, timeout: 4000 });

  constructor(url: string) {
    this.#url = `${url}/api/agents/bench/stream`;
  }

  /** No answer ends until every client has its first words, so all of the streams are open at one moment. */
  async openAll(provider: Provider): Promise<string> {
    const [release, start] = [provider.hold(), performance.now()];
    let [arrived, seconds] = [0, 0];
    const onFirstText = (): void => {
      if (++arrived < STREAMS) return;
      seconds = (performance.now() - start) / 1000;
      release();
    };
    await Promise.all(Array.from({ length: STREAMS }, (_, user) => this.#run(user, onFirstText)));
    return `after ${seconds.toFixed(1)} s`;
  }

  async loop(clients: number): Promise<{ perSecond: number; times: number[] }> {
    const times: number[] = [];
    const start = performance.now();
    let begun = 0;
    const client = async (_: unknown, first: number): Promise<void> => {
      for (let user = first; begun++ < RUNS; user = (user + clients) % STREAMS) {
        const sent = performance.now();
        await this.#run(user);
        times.push(performance.now() - sent);
      }
    };
    await Promise.all(Array.from({ length: clients }, client));
    return { perSecond: RUNS / ((performance.now() - start) / 1000), times };
  }

  /** `onFirstText` is called once in any case, so that an error cannot hold the others. */
  async #run(user: number, onFirstText?: () => void): Promise<void> {
    const headers = {
      "content-type": "application/json",
      authorization: `Bearer ${TOKEN}`,
      "x-user-id": `${user}`,
    };
    let [body, tell] = ["", onFirstText];
    const told = (): void => {
      tell?.();
      tell = undefined;
    };
    try {
      await new Promise((resolve, reject) => {
        request(this.#url, { method: "POST", headers, agent: this.#agent }, (reply) => {
          reply.setEncoding("utf8").on("end", resolve).on("error", reject);
          reply.on("data", (text: string) => {
            body += text;
            if (tell && body.includes('"text.delta"')) told();
          });
        })
          .on("error", reject)
          .end(JSON.stringify({ input: "Tell me a story about the sea.", sessionId: "chat" }));
      });
      const events = body
        .split("\n")
        .flatMap((line) => (line.startsWith("data: ") ? JSON.parse(line.slice(6)) : []));
      assert.equal(events.at(-1)?.type, "run.completed", body.slice(-300));
      assert.equal(events.map(({ type, text }) => (type === "text.delta" ? text : "")).join(""), ANSWER);
    } catch (error) {
      this.errors.push(String(error));
    } finally {
      told();
    }
  }
}
