import {
  type CallOptions,
  type ErrorInfo,
  KeelsonError,
  ModelError,
  type Runnable,
  type Usage,
} from "@keelson/contracts";
import type { RunState, Runs } from "@keelson/core";
import type { ContextFile } from "./context-file.js";

export interface BuildOptions extends Pick<CallOptions, "apiKey" | "keys"> {
  prompt?: string;
}

export interface BuiltContext {
  agent: string;
  context: string;
  usage: Usage;
  /** The name under which a file that no build wrote was kept. */
  backup?: string;
}

const DISCOVERY_PROMPT = `Find out what tools and data you have, and write a briefing that you will be given before every later conversation.

Use your tools to look around, and only to read: change nothing. Cover what each tool is good for, what data there is and how it is laid out, and the names, conventions and limits that would save you time. State only what you saw. Every user will be able to read the briefing, so leave out secrets and personal data.

Reply with the briefing alone, in Markdown, in at most 1,000 words.`;

const CANCELED: ErrorInfo = { code: "aborted", message: "The build was canceled." };

/** Has agents write their context files, with one build of a file at a time. */
export class ContextBuilder {
  readonly #runs: Runs;
  readonly #building = new Map<
    ContextFile,
    { agent: Runnable; prompt?: string; done: Promise<BuiltContext> }
  >();

  constructor(runs: Runs) {
    this.#runs = runs;
  }

  /** Joins the build in progress, unless that would drop the caller's own prompt or agent. */
  async build(agent: Runnable, file: ContextFile, options: BuildOptions): Promise<BuiltContext> {
    const { prompt } = options;
    const current = this.#building.get(file);
    if (current?.agent === agent && (prompt === undefined || prompt === current.prompt)) return current.done;
    if (current)
      throw new KeelsonError(
        "conflict",
        "A different build of this context is in progress. Try again when it ends.",
      );
    const done = this.#build(agent, file, options).finally(() => this.#building.delete(file));
    this.#building.set(file, { agent, prompt, done });
    return done;
  }

  /** Resolves once no build is writing. */
  async idle(): Promise<void> {
    await Promise.allSettled([...this.#building.values()].map(({ done }) => done));
  }

  async #build(
    agent: Runnable,
    file: ContextFile,
    { prompt = DISCOVERY_PROMPT, ...keys }: BuildOptions,
  ): Promise<BuiltContext> {
    await file.checkWritable();
    // As a run, so that the cap on runs, the log and a shutdown all cover it. It has no owner, and so no one's memory.
    const runs = this.#runs.for(undefined);
    const { runId, sessionId } = await runs.start(detached(agent), prompt, keys);
    const run = await runs.wait(runId).finally(() => runs.deleteSession(sessionId));
    const context = answerOf(run, agent);
    return { agent: agent.name, context, usage: run.usage, backup: await file.replace(context) };
  }
}

/** The agent with no history to read or write, and with every call that needs approval denied. */
function detached(agent: Runnable): Runnable {
  const { kind, name, provider } = agent;
  return {
    kind,
    name,
    provider,
    stream: (input, context) =>
      agent.stream(input, {
        ...context,
        conversation: [],
        onInput: (request) => {
          if (request.kind === "approval")
            return { approved: false, reason: "No one can approve during a context build." };
          throw new KeelsonError(
            "input_required",
            "The agent asked a question, and no one can answer during a context build.",
          );
        },
      }),
  };
}

function answerOf(
  { status, text, finishReason, error = CANCELED }: RunState,
  { provider = "" }: Runnable,
): string {
  if (status !== "completed") {
    // What was refused or missing inside the run is not the caller's token or address.
    const code = ["unauthorized", "forbidden", "not_found"].includes(error.code)
      ? "provider_rejected"
      : error.code;
    throw new ModelError(code, error.message, { provider, retryAfterMs: error.retryAfterMs });
  }
  if (text.trim() && finishReason === "stop") return text.trim();
  const problem = text.trim() ? `did not end normally (${finishReason})` : "was empty";
  throw new KeelsonError("invalid_output", `The agent's answer ${problem}, so the context is unchanged.`);
}
