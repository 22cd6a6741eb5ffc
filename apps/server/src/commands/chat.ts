import { randomUUID } from "node:crypto";
import { createInterface } from "node:readline";
import {
  checkId,
  checkOrgId,
  didYouMean,
  errorMessage,
  isKeelsonError,
  KeelsonError,
  type RunContext,
  type RunEvent,
  type Runnable,
  type SessionRef,
  textOf,
} from "@keelson/contracts";
import { markRetentionDue } from "@keelson/core";
import type { Flags } from "../arguments.js";
import type { Config } from "../config/resolve.js";
import { createLog } from "../logging/log.js";
import { retentionOf } from "../retention.js";
import { describe, openRuntime } from "../runtime.js";
import { printable } from "../terminal.js";
import { askAtTerminal } from "./chat-input.js";

/** Answers go to standard output, and everything else to standard error, so that it works in a pipe. */
export async function chat(config: Config, flags: Flags): Promise<void> {
  const session = {
    sessionId: checkId("--session", flags.session ?? randomUUID()),
    userId: checkId("--user", flags.user ?? "local"),
    ...(flags.org !== undefined && { orgId: checkOrgId(flags.org) }),
  };
  // Anything less urgent would land on the prompt.
  const log = createLog({
    ...config,
    logging: { level: flags["log-level"] ? config.logging?.level : "warn", format: "pretty" },
  });
  const { registry, storage, notices, connect, close } = await openRuntime(config, log);
  try {
    await markRetentionDue(storage, retentionOf(config));
    connect();
    const agent = pickAgent(registry.list(), flags.agent);
    console.error(`Talking to ${describe(agent)}. Ctrl+C stops an answer, and Ctrl+D or /exit leaves.`);
    // The demo model introduces itself.
    if (agent.provider !== "demo") for (const notice of notices) console.error(notice);
    await converse(agent, session);
    if (agent.history) console.error(`\nTo continue this conversation, add --session ${session.sessionId}`);
  } finally {
    await close();
  }
}

function pickAgent(agents: Runnable[], name: string | undefined): Runnable {
  const agent = agents.find((candidate) => name === undefined || candidate.name === name);
  if (agent) return agent;
  const known = agents.map((candidate) => candidate.name);
  throw new KeelsonError(
    "not_found",
    known.length > 0
      ? `There is no agent "${name}". Agents: ${known.join(", ")}.${didYouMean(name ?? "", known)}`
      : "The config has no agents.",
  );
}

async function converse(agent: Runnable, session: SessionRef): Promise<void> {
  const interactive = process.stdin.isTTY === true;
  const lines = createInterface({ input: process.stdin, output: interactive ? process.stderr : undefined });
  let answering: AbortController | undefined;
  let inputEnded = false;
  let leaving = false;
  const leave = (): void => {
    leaving = true;
    answering?.abort();
    lines.close();
  };
  const prompt = (): void => {
    if (!interactive || inputEnded) return;
    console.error();
    lines.prompt();
  };
  lines.on("close", () => {
    inputEnded = true;
    // At a terminal this is Ctrl+D, after which no one can answer an approval.
    if (interactive) answering?.abort();
  });
  lines.on("SIGINT", () => (answering ? answering.abort() : leave()));
  process.once("SIGINT", leave).once("SIGTERM", leave);

  prompt();
  for await (const line of lines) {
    if (leaving || /^\/(exit|quit)$/.test(line.trim())) break;
    answering = new AbortController();
    const { signal } = answering;
    const succeeded =
      !line.trim() ||
      (await answer(agent, line, { ...session, signal, onInput: askAtTerminal(lines, signal) }));
    if (!succeeded && !interactive) process.exitCode = 1;
    answering = undefined;
    prompt();
  }
  lines.close();
}

async function answer(agent: Runnable, input: string, context: RunContext): Promise<boolean> {
  let lineIsOpen = false;
  const endLine = (): void => {
    if (lineIsOpen) process.stdout.write("\n");
    lineIsOpen = false;
  };
  const note = (text: string): void => {
    endLine();
    console.error(printable(text));
  };

  try {
    for await (const event of agent.stream(input, context)) {
      const aside = asideOf(event);
      if (aside) note(`  ${aside.replace(/\s+/g, " ").slice(0, 200)}`);
      if (event.type !== "text.delta") continue;
      process.stdout.write(printable(event.text));
      lineIsOpen = !event.text.endsWith("\n");
    }
    endLine();
    return true;
  } catch (error) {
    note(isKeelsonError(error, "aborted") ? "  [stopped]" : `Error: ${errorMessage(error)}`);
    return false;
  }
}

function asideOf(outer: RunEvent): string | undefined {
  if (outer.type === "team.handoff") return `${outer.from} hands over to ${outer.to}`;
  if (outer.type === "workflow.step.started") return `· ${outer.step}`;
  const event = outer.type === "child.event" ? outer.event : outer;
  if (event.type === "tool.started") return `→ ${event.call.name} ${JSON.stringify(event.call.args)}`;
  if (event.type === "tool.completed") return `← ${textOf(event.result.content)}`;
  return outer.type === "step.restarted" ? "[the connection broke, so the answer starts again]" : undefined;
}
