import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";

export interface Script {
  child: ChildProcessWithoutNullStreams;
  /** Its first output, or "" if it ends with none. */
  spoke: Promise<string>;
  ended: Promise<{ code: number | null; stdout: string; stderr: string }>;
}

/** Runs `source` as an ES module in a Node process of its own, which is killed after 50 s. */
export function runScript(source: string, env: NodeJS.ProcessEnv = {}): Script {
  const child = spawn(process.execPath, ["--input-type=module", "--eval", source], {
    env: { ...process.env, ...env },
    timeout: 50_000,
    killSignal: "SIGKILL",
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text: string) => {
      output[stream] += text;
    });
  }
  const ended = once(child, "close").then(([code]) => ({ code, ...output }));
  return { child, ended, spoke: Promise.race([once(child.stdout, "data"), ended]).then(() => output.stdout) };
}
