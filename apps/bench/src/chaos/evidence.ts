import type { FaultKind, Session, Turn } from "./plan.js";

// The shapes of the HTTP API, as its documentation gives them. The checker shares no code with what it checks.

export interface Part {
  type: string;
  text?: string;
  id?: string;
  callId?: string;
}

export interface Message {
  role: string;
  content: string | Part[];
}

export interface RunEvent {
  id: number;
  at: number;
  type: string;
  text?: string;
  path?: string[];
  event?: RunEvent;
  message?: Message;
  result?: { name: string; content: unknown; isError?: boolean };
  requests?: { id: string }[];
  missingKeys?: string[];
  error?: { code: string; message: string };
}

export interface RunReply {
  runId: string;
  status: string;
  text: string;
  error?: { code: string; message: string };
}

/** What a client did with one run, and was told. */
export interface RunRecord {
  turn: Turn;
  runId?: string;
  /** As they came, over however many connections. */
  streamed: RunEvent[];
  connections: number;
  /** When its first reader came, if it was left alone until all should have ended. */
  firstReadAt?: number;
  statusOnCancel?: string;
  /** These three are read at the end. */
  final?: RunReply;
  replayed: RunEvent[];
  afterFinal: RunEvent[];
}

export interface SessionRecord {
  session: Session;
  runs: RunRecord[];
  /** The ids of the runs that the server lists for it. */
  listed: string[];
  history: Message[];
}

export interface ModelCall {
  /** Its answer's text holds this as `#serial`. */
  serial: number;
  label: string;
  /** The same for every attempt at one step of one agent in one run. */
  step: string;
  at: number;
  replica: string;
  apiKey: string | undefined;
  /** The serials of the answers in its prompt. */
  quotes: number[];
  fault: string | undefined;
}

export interface Execution {
  tool: string;
  /** The run's label, a dot, and which of its calls this is. */
  ref: string;
}

export interface Fault {
  kind: FaultKind;
  /** Absent for a database. */
  replica: string | undefined;
  at: number;
  endedAt: number;
}

export interface Evidence {
  sessions: SessionRecord[];
  modelCalls: ModelCall[];
  /** Why the provider refused requests, as it does a conversation that is not valid. */
  refusals: string[];
  executions: Execution[];
  faults: Fault[];
  /** Exits that no one asked for, and replies that the API does not allow. */
  surprises: string[];
}

export const CALLERS_KEY = "callers-own-key";

export function isFinal({ type }: RunEvent): boolean {
  return type === "run.completed" || type === "run.failed" || type === "run.canceled";
}

export function textIn({ content }: Message): string {
  return typeof content === "string"
    ? content
    : content.map(({ type, text }) => (type === "text" ? text : "")).join("");
}

export function serialsIn(text: string): number[] {
  return [...text.matchAll(/#(\d+) /g)].map(([, serial]) => Number(serial));
}
