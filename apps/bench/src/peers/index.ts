import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { percentile } from "../percentile.js";
import { chartOf } from "./chart.js";
import { CONTENDERS, type Figures, MEASURES, PEERS } from "./measures.js";

const FOLDER = fileURLToPath(new URL("../../peers", import.meta.url));
const NODE = join(FOLDER, "node_modules/node/bin/node");
const ROUNDS = 5;
// A start is over in a moment, and varies most.
const STARTS_A_ROUND = 5;
// Nothing else of this process's environment reaches a contender, so LangSmith's tracing is off too.
const ENV = { MASTRA_TELEMETRY_DISABLED: "1", OPENAI_AGENTS_DISABLE_TRACING: "1", DO_NOT_TRACK: "1" };

/** Keelson beside four other frameworks and a bare loop, each in processes of its own, on Node 24. */
export async function benchPeers(): Promise<boolean> {
  const path = `${dirname(NODE)}${delimiter}${process.env.PATH}`;
  const install = ["install", "--no-package-lock", "--no-audit", "--no-fund", "--loglevel=error"];
  execFileSync("npm", install, { cwd: FOLDER, env: { ...process.env, PATH: path }, stdio: ["ignore", 2, 2] });
  const mock = spawn(NODE, ["--no-warnings", "src/mock.ts"], {
    cwd: FOLDER,
    stdio: ["pipe", "pipe", "inherit"],
  });
  try {
    const figures = await measureAll(String((await once(mock.stdout, "data"))[0]).trim());
    if (process.env.KEELSON_CHART) writeFileSync(process.env.KEELSON_CHART, chartOf(figures));
    return report(figures);
  } finally {
    mock.stdin.end();
  }
}

async function measureAll(baseURL: string): Promise<Figures> {
  const samples: Record<string, Record<string, number[]>> = {};
  const names = Object.keys(CONTENDERS);
  for (let round = 0; round < ROUNDS; round++) {
    // Each goes first in turn, so that the machine's moods fall on all alike.
    const order = [...names.slice(round), ...names.slice(0, round)];
    for (const task of [...Array<string>(STARTS_A_ROUND).fill("start"), "run", "chunk", "heap", "session"]) {
      for (const name of task === "session" ? order.filter((one) => /keelson|mastra/.test(one)) : order) {
        const args = ["--expose-gc", "--no-warnings", "src/measure.ts", task, name, baseURL];
        const { stdout } = await promisify(execFile)(NODE, args, { cwd: FOLDER, env: ENV });
        for (const [measure, value] of Object.entries<number>(
          JSON.parse(stdout.trim().split("\n").at(-1) ?? ""),
        )) {
          samples[measure] ??= {};
          samples[measure][name] = [...(samples[measure][name] ?? []), value];
        }
      }
    }
    console.error(`Round ${round + 1} of ${ROUNDS} is done.`);
  }
  const medians = (byName: Record<string, number[]>): Record<string, number> =>
    Object.fromEntries(Object.entries(byName).map(([name, values]) => [name, percentile(values, 0.5)]));
  return Object.fromEntries(Object.entries(samples).map(([measure, byName]) => [measure, medians(byName)]));
}

function report(figures: Figures): boolean {
  console.log(
    `\nThe medians of ${ROUNDS} rounds, on Node ${execFileSync(NODE, ["-v"]).toString().trim()}.\n`,
  );
  console.log(`| | ${Object.values(CONTENDERS).join(" | ")} | Against the best peer | Target |`);
  console.log(`${"|---".repeat(Object.keys(CONTENDERS).length + 3)}|`);
  let met = true;
  for (const { id, title, unit, digits, target } of MEASURES) {
    const values = figures[id] ?? {};
    const ratio = (values.keelson ?? Number.NaN) / Math.min(...PEERS.map((name) => values[name] ?? Infinity));
    const isMet = ratio <= (target ?? Infinity);
    met &&= isMet;
    const cells = Object.keys(CONTENDERS).map((name) => values[name]?.toFixed(digits) ?? "");
    console.log(
      `| ${title} (${unit}) | ${cells.join(" | ")} | ${ratio.toFixed(2)}${isMet ? "" : " (missed)"} | ${target ?? ""} |`,
    );
  }
  return met;
}
