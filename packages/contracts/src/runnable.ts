import * as z from "zod";
import type { Caller, Locals } from "./caller.js";
import { KeelsonError } from "./errors.js";
import type { RunEvent } from "./events.js";
import type { InputAnswer, InputRequest } from "./input-request.js";
import type { MemoryProvider } from "./memory.js";
import { type InputPart, type Message, partsOf } from "./messages.js";
import type { Middleware } from "./middleware.js";
import type { CallOptions } from "./model.js";
import { describeIssues, type Schema } from "./schema.js";

export type RunInput = string | InputPart[];

const MAX_PARTS = 1000;

const media = z.object({
  data: z.base64().min(1).optional(),
  url: z.url({ protocol: /^(https?|gs)$/, error: "Expected an http, https or gs address" }).optional(),
  mediaType: z.string().min(1).optional(),
});

// Unknown fields are dropped, so a caller cannot pass off provider data as the provider's.
const inputParts = z
  .array(
    z
      .discriminatedUnion("type", [
        z.object({ type: z.literal("text"), text: z.string() }),
        media.extend({ type: z.literal("image") }),
        media.extend({ type: z.literal("file"), name: z.string().optional() }),
      ])
      .refine((part) => part.type === "text" || (part.url ? !part.data : part.data && part.mediaType), {
        error: "Give either `url`, or `data` in base64 with its `mediaType`",
      }),
  )
  .transform((parts) => parts as InputPart[]);

/** Returns `input` if a user could have sent it, and throws `invalid_input` if not. @internal */
export function checkRunInput(input: unknown): RunInput {
  if (typeof input !== "string" && !Array.isArray(input)) {
    throw new KeelsonError(
      "invalid_input",
      "input must be a string, or a list of text, image and file parts.",
    );
  }
  const checked = typeof input === "string" ? input : checkParts(input);
  if (partsOf(checked).every((part) => part.type === "text" && !part.text.trim())) {
    throw new KeelsonError("invalid_input", "input is empty.");
  }
  return checked;
}

function checkParts(input: unknown[]): InputPart[] {
  if (input.length > MAX_PARTS) {
    throw new KeelsonError("invalid_input", `input: The list is past the limit of ${MAX_PARTS} entries.`);
  }
  const { data, error } = inputParts.safeParse(input);
  if (!error) return data;
  const issues = error.issues.map(({ path, message }) => ({ path: ["input", ...path], message }));
  throw new KeelsonError("invalid_input", describeIssues(issues));
}

/** Everything that belongs to one run. A Runnable hands it down to its children. */
export interface RunContext<Known = Locals> extends Caller<Known>, CallOptions {
  /** Generated when absent. A session takes one turn under each id, and ignores a second. */
  runId?: string;
  /** Generated when absent, which starts a new conversation. */
  sessionId?: string;
  /** Goes around the Runnable's own. */
  middleware?: readonly Middleware[];
  /** Answers approvals and questions while the run waits, in this process. */
  onInput?(request: InputRequest): InputAnswer | Promise<InputAnswer>;
  /** Given by a caller who keeps the run's events, and so can resume it. Never take it from a client. */
  journal?: Journal;
  /** Given by a parent, which keeps the session. The child sees these in place of its history, and stores nothing. */
  conversation?: readonly Message[];
  /** The conversation so far, from a client that keeps it. It takes the place of the session's window. */
  priorMessages?: readonly Message[];
  /** Others to whom the child may pass the conversation, if it can. */
  handoffs?: readonly { name: string; description?: string }[];
}

/** What a run has done so far. Running it again with this repeats no finished work. */
export interface Journal {
  /** Its events in order. Deltas may be left out. */
  events: readonly RunEvent[];
  /** By request id, for its children too. */
  answers: Readonly<Record<string, InputAnswer>>;
  /**
   * Asked before a turn that `error` cut short is put into the history. False means that the run goes on in
   * another process, which will put the whole turn there.
   */
  endsWith?(error: unknown): Promise<boolean>;
}

/** Anything that can be served or nested. It holds no per-run state, so one object serves many runs at once. */
export interface Runnable {
  readonly kind: "agent" | "team" | "workflow";
  readonly name: string;
  readonly description?: string;
  /** The provider of its primary model: the only one that receives a caller's unaddressed API key. */
  readonly provider?: string;
  /** Where its conversations are kept. */
  readonly history?: MemoryProvider;
  /** Its own. To have the list, even empty, says that it also applies its context's. */
  readonly middleware?: readonly Middleware[];
  /** What the caller's `locals` must fit. */
  readonly localsSchema?: Schema;
  /**
   * Starts with `run.started`, and ends with `run.completed` or `run.suspended`, or throws. It starts no new work until
   * the consumer asks for the next event, so a consumer can store each event before its effects.
   */
  stream(input: RunInput, context?: RunContext): AsyncIterable<RunEvent>;
}
