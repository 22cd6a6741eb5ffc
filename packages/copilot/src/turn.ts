import type {
  CopilotSession,
  PermissionRequest,
  PermissionRequestResult,
  SessionConfigBase,
} from "@github/copilot-sdk";
import { type BackendTurn, type Prompt, TurnLog } from "@keelson/coding-agent";
import { KeelsonError } from "@keelson/contracts";
import { call } from "./runtime.js";
import { Transcript } from "./transcript.js";

const STOP_TIMEOUT_MS = 2000;

/** What says which action is meant. A request's other fields are for drawing Copilot's own dialog. */
const SHOWN: Readonly<Record<string, readonly string[]>> = {
  shell: ["fullCommandText", "intention"],
  write: ["fileName", "diff", "intention"],
  mcp: ["serverName", "toolName", "args"],
};

/** One turn. Its session is open for this turn alone, so that an idle one holds no MCP servers or shells. */
export class CopilotTurn implements BackendTurn {
  readonly id: string;
  readonly log = new TurnLog();
  readonly #transcript: Transcript;
  readonly #gone: AbortSignal;
  readonly #onGone = (): void => this.log.finish(this.#gone.reason);
  #session: CopilotSession | undefined;
  #onEnd: (() => void) | undefined;
  #ending: Promise<void> | undefined;
  #isSent = false;
  #requests = 0;

  constructor(id: string, provider: string, gone: AbortSignal) {
    this.id = id;
    this.#transcript = new Transcript(this.log, provider);
    this.#gone = gone;
  }

  get canGoOn(): boolean {
    return this.#isSent && !this.#gone.aborted && !this.#ending;
  }

  get handlers(): Pick<SessionConfigBase, "onEvent" | "onPermissionRequest" | "onUserInputRequest"> {
    return {
      onEvent: (event): void => {
        if (this.#isSent) this.#transcript.add(event);
      },
      onPermissionRequest: (request): Promise<PermissionRequestResult> =>
        new Promise((resolve) =>
          this.log.ask({
            kind: "approval",
            id: `request:${++this.#requests}`,
            tool: request.kind,
            args: argsOf(request),
            reply: async ({ approved, reason }): Promise<void> =>
              resolve(approved ? { kind: "approve-once" } : { kind: "reject", feedback: reason }),
          }),
        ),
      onUserInputRequest: ({ question, choices = [] }): Promise<{ answer: string; wasFreeform: boolean }> =>
        new Promise((resolve) =>
          this.log.ask({
            kind: "question",
            id: `request:${++this.#requests}`,
            prompt: question,
            choices,
            async reply({ value }): Promise<void> {
              const answer = typeof value === "string" ? value : JSON.stringify(value);
              resolve({ answer, wasFreeform: !choices.includes(answer) });
            },
          }),
        ),
    };
  }

  attach(session: CopilotSession, onEnd: () => void): void {
    this.#session = session;
    this.#onEnd = onEnd;
    if (this.#gone.aborted) this.#onGone();
    this.#gone.addEventListener("abort", this.#onGone);
  }

  async send({ text, files }: Prompt): Promise<void> {
    const attachments = files.map((file) => ({
      type: "blob" as const,
      data: file.data,
      mimeType: file.mediaType,
      displayName: file.type === "file" ? file.name : undefined,
    }));
    this.#isSent = true;
    if (this.#session) await call(this.#session.send({ prompt: text, attachments }));
  }

  /** The log goes on filling, for the run that picks it up. */
  leave(): void {}

  end(): Promise<void> {
    this.#ending ??= this.#end();
    return this.#ending;
  }

  async #end(): Promise<void> {
    const session = this.#session;
    const isGoing = this.#isSent && this.log.outcome !== "completed";
    this.log.finish(new KeelsonError("interrupted", "Copilot's turn was stopped."));
    this.#gone.removeEventListener("abort", this.#onGone);
    if (session && !this.#gone.aborted) {
      if (isGoing) await call(session.abort(), STOP_TIMEOUT_MS).catch(() => {});
      await call(session.disconnect(), STOP_TIMEOUT_MS).catch(() => {});
    }
    this.#onEnd?.();
  }
}

function argsOf({ kind, toolCallId: _id, ...details }: PermissionRequest): Record<string, unknown> {
  return Object.fromEntries(Object.entries(details).filter(([name]) => SHOWN[kind]?.includes(name) ?? true));
}
