import { isDeepStrictEqual } from "node:util";
import {
  CALLERS_KEY,
  type Evidence,
  isFinal,
  type Message,
  type Part,
  type RunRecord,
  type SessionRecord,
  serialsIn,
  textIn,
} from "./evidence.js";

export type Rule =
  | "lost or stuck"
  | "ended only once it was read"
  | "wrong ending"
  | "tool executed twice"
  | "tool wrongly run or reported"
  | "model call repeated"
  | "broken stream"
  | "broken history"
  | "wrong key"
  | "surprise";

export interface Violation {
  rule: Rule;
  detail: string;
}

type Findings = Generator<[Rule, string]>;

/** Judges by what the HTTP API said, and by what the provider and the tools saw. */
export function check(evidence: Evidence): Violation[] {
  const runs = evidence.sessions.flatMap(({ runs }) => runs);
  const about = (subject: string, findings: Findings): Violation[] =>
    [...findings].map(([rule, detail]) => ({ rule, detail: `${subject}: ${detail}` }));
  return [
    ...runs.flatMap((run) =>
      [checkEnding, checkStream, checkTools, checkModelCalls].flatMap((aspect) =>
        about(run.turn.label, aspect(run, evidence)),
      ),
    ),
    ...evidence.sessions.flatMap((record) => about(record.session.id, checkSession(record))),
    ...evidence.refusals.map((detail): Violation => ({ rule: "broken history", detail })),
    ...evidence.surprises.map((detail): Violation => ({ rule: "surprise", detail })),
  ];
}

function* checkEnding({ turn, streamed, final, statusOnCancel, firstReadAt }: RunRecord): Findings {
  const last = streamed.at(-1);
  if (!last || !isFinal(last)) return yield ["lost or stuck", `its last event is ${last?.type}`];
  if (!final) return yield ["lost or stuck", "the time was up before it could be read again"];
  const { status, error } = final;
  if (last.at > (firstReadAt ?? Infinity)) yield ["ended only once it was read", status];
  if (last.type !== `run.${status}`) yield ["wrong ending", `it is ${status} after ${last.type}`];
  if (status !== (statusOnCancel ?? status)) yield ["wrong ending", `${statusOnCancel} became ${status}`];
  if (status === "canceled" && turn.cancelAfterMs === undefined) yield ["wrong ending", "no one canceled it"];
  // A workflow has no model to tell of an unknown outcome, so it stops there.
  const isExcused = /^Step "pay" .* outcome is unknown/.test(error?.message ?? "") && wasTakenOver(streamed);
  if (status === "failed" && !isExcused) yield ["wrong ending", `it failed: ${error?.message}`];
}

function wasTakenOver(events: RunRecord["streamed"]): boolean {
  return events.some(({ type }) => type === "run.resumed");
}

function* checkStream({ streamed, replayed, afterFinal }: RunRecord): Findings {
  const stray = streamed.findIndex(({ id }, index) => id !== index + 1);
  if (stray >= 0) yield ["broken stream", `event ${stray + 1} has the id ${streamed[stray]?.id}`];
  if (replayed.length > 0 && !isDeepStrictEqual(streamed, replayed))
    yield ["broken stream", "what was streamed is not what is stored"];
  if (afterFinal.length > 0) yield ["broken stream", `${afterFinal[0]?.type} follows the final event`];
  if (streamed.filter(({ type }) => type === "input.provided").length > 1)
    yield ["broken stream", "one approval counted twice"];

  // A reader who drops the deltas when told to must be left with each answer, once.
  const drafts = new Map<string, string>();
  for (const outer of streamed) {
    const { type, text = "", message } = outer.event ?? outer;
    const path = outer.path?.join("/") ?? "";
    // A member who speaks for its team writes in the team's name, and completes its steps in its own.
    const writer = type === "step.completed" && !drafts.has(path) ? "" : path;
    const draft = drafts.get(writer) ?? "";
    if (type === "text.delta") drafts.set(writer, draft + text);
    if (type === "step.restarted" || type === "step.completed") drafts.delete(writer);
    if (type === "step.completed" && message && draft !== textIn(message))
      yield ["broken stream", `a reader has "${draft}" for "${textIn(message)}"`];
  }
}

function* checkTools({ turn, streamed, final }: RunRecord, { executions }: Evidence): Findings {
  const done = executions
    .filter(({ tool, ref }) => tool !== "look" && ref.startsWith(`${turn.label}.`))
    .map(({ tool, ref }) => `${tool}:${ref}`);
  for (const [index, call] of done.entries())
    if (done.indexOf(call) < index) yield ["tool executed twice", call];
  if (!turn.approves && done.some((call) => call.startsWith("refund")))
    yield ["tool wrongly run or reported", "a refund was made without approval"];

  const told = JSON.stringify(streamed);
  for (const [, call = ""] of told.matchAll(/receipt:((?:pay|refund):[^:]+):/g))
    if (!done.includes(call)) yield ["tool wrongly run or reported", `${call} was reported, and never made`];
  if (final?.status !== "completed") return;
  const results = streamed.flatMap((outer) => (outer.event ?? outer).result ?? []);
  const isUnknown = (content: unknown): boolean => JSON.stringify(content).includes("outcome is unknown");
  for (const { name, content, isError } of results) {
    const isDenied = name === "refund" && !turn.approves;
    const mayBeUnknown = (name === "pay" || name === "refund") && wasTakenOver(streamed);
    if (isError && !isDenied && !(mayBeUnknown && isUnknown(content)))
      yield ["tool wrongly run or reported", `${name} gave ${JSON.stringify(content)}`];
  }
}

/**
 * An answer that was cut off, or that came to a process which had lost the run, is asked for again and rightly so.
 * A finished one is one that the run went on with: it is in the log, or in a later prompt.
 */
function* checkModelCalls({ turn, streamed }: RunRecord, { modelCalls }: Evidence): Findings {
  const calls = modelCalls.filter(({ label }) => label === turn.label);
  const logged = streamed.flatMap((outer) => (outer.event ?? outer).message ?? []);
  const used = new Set([
    ...logged.flatMap((message) => serialsIn(textIn(message))),
    ...calls.flatMap(({ quotes }) => quotes),
  ]);
  const steps = calls.filter(({ serial }) => used.has(serial)).map(({ step }) => step);
  for (const [index, step] of steps.entries())
    if (steps.indexOf(step) < index) yield ["model call repeated", step];
  if (calls.some(({ apiKey }) => (apiKey === CALLERS_KEY) !== turn.hasOwnKey))
    yield ["wrong key", "a model call was paid for by someone else"];
  if (JSON.stringify(streamed).includes(CALLERS_KEY)) yield ["wrong key", "the key is in the log"];
}

function* checkSession({ runs, listed, history }: SessionRecord): Findings {
  if (runs.some(({ final }) => !final)) return;
  if (!isDeepStrictEqual(listed.toSorted(), runs.map(({ runId }) => runId).sort()))
    yield ["lost or stuck", `${runs.length} runs were accepted, and ${listed.length} are listed`];

  const turns: Message[][] = [];
  for (const message of history) {
    if (message.role === "user" || turns.length === 0) turns.push([]);
    turns.at(-1)?.push(message);
  }
  const labels = turns.map(([first]) => textIn(first as Message));
  for (const [index, label] of labels.entries()) {
    if (labels.indexOf(label) < index || !runs.some(({ turn }) => turn.label === label))
      yield ["broken history", `the turn "${label}" is one too many`];
    if (!isWellFormed(turns[index] ?? [])) yield ["broken history", `${label} has a call without its result`];
  }

  // A run that waits for its caller lets later ones pass, and none may pass one that does not.
  let earliest = 0;
  for (const { turn, final, streamed } of runs) {
    const position = labels.indexOf(turn.label);
    const answer = turns[position]?.at(-1);
    if (final?.status === "completed" && (answer?.role !== "assistant" || textIn(answer) !== final.text))
      yield ["broken history", `${turn.label} is missing, or has another answer than its run`];
    if (position >= 0 && position < earliest) yield ["broken history", `${turn.label} is out of order`];
    if (!streamed.some(({ type }) => type === "run.suspended")) earliest = Math.max(earliest, position);
  }
}

function isWellFormed(turn: readonly Message[]): boolean {
  const partsOf = (message: Message | undefined, type: string): Part[] =>
    Array.isArray(message?.content) ? message.content.filter((part) => part.type === type) : [];
  return [...turn, undefined].every((message, index) =>
    isDeepStrictEqual(
      partsOf(message, "tool-result").map(({ callId }) => callId),
      partsOf(turn[index - 1], "tool-call").map(({ id }) => id),
    ),
  );
}
