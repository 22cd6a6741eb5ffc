import { randomUUID } from "node:crypto";
import { checkId, KeelsonError, type Message, type Storage, type UserRef } from "@keelson/contracts";
import { checkMessages } from "../history/check-messages.js";
import { listSessions, type Origin, originOf, SessionLog } from "../history/session-log.js";
import { splitTurns } from "../history/transcript.js";

export interface TranscriptMessage extends Message {
  /** Unique in its session. A message whose id is there already is passed over. */
  id?: string;
  /** Who spoke. */
  name?: string;
  /** A string with no offset is taken as UTC. When absent, it is that of the message before, or now. */
  createdAt?: Date | string | number;
}

export interface Transcript {
  sessionId: string;
  messages: TranscriptMessage[];
  summary?: string;
}

type Imported = Message & { origin: Origin };

const TURNS_A_WRITE = 200;
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;

/** Checks every message before any is stored. */
export function checkTranscript(messages: readonly TranscriptMessage[]): Imported[] {
  checkMessages(messages);
  const indexes = new Map<string, number>();
  let at = Date.now();
  return messages.map(({ role, content, id, name, createdAt }, index) => {
    const field = (key: string): string => `messages[${index}].${key}`;
    const checkedId = checkId(field("id"), id ?? randomUUID());
    if (indexes.has(checkedId)) {
      throw new KeelsonError(
        "invalid_input",
        `${field("id")} repeats that of messages[${indexes.get(checkedId)}].`,
      );
    }
    indexes.set(checkedId, index);
    at = timeOf(createdAt ?? at, field("createdAt"));
    return {
      role,
      content,
      origin: { id: checkedId, at, ...(name && { name: checkId(field("name"), name) }) },
    };
  });
}

/** Appends the messages that the session lacks, and resolves to how many they were. */
export async function importInto(log: SessionLog, messages: readonly Imported[]): Promise<number> {
  const present = new Set<string>();
  for await (const entry of log.entries()) {
    for (const index of entry.messages.keys()) present.add(originOf(entry, index).id);
  }
  const fresh = messages.filter(({ origin }) => !present.has(origin.id));
  const turns = splitTurns(fresh).map((turn) => ({
    messages: turn.map(({ role, content }) => ({ role, content })),
    origins: turn.map(({ origin }) => origin),
  }));
  for (let start = 0; start < turns.length; start += TURNS_A_WRITE) {
    await log.appendImported(turns.slice(start, start + TURNS_A_WRITE));
  }
  return fresh.length;
}

export async function transcriptsOf(storage: Storage, user: UserRef): Promise<Transcript[]> {
  const transcripts: Transcript[] = [];
  for await (const session of listSessions(storage, undefined, user)) {
    const transcript: Transcript = { sessionId: session.sessionId, messages: [] };
    for await (const entry of new SessionLog(storage, session).entries()) {
      if (entry.summary) transcript.summary = entry.summary.text;
      for (const [index, message] of entry.messages.entries()) {
        const { at, ...origin } = originOf(entry, index);
        transcript.messages.push({ ...origin, ...message, createdAt: new Date(at).toISOString() });
      }
    }
    transcripts.push(transcript);
  }
  return transcripts;
}

/** Other spellings are refused, because "01/02/2024" is two different days. */
function timeOf(value: Date | string | number, field: string): number {
  const time = new Date(typeof value === "string" ? parseIso(value.trim()) : value).getTime();
  if (!Number.isNaN(time)) return time;
  throw new KeelsonError(
    "invalid_input",
    `${field} must be a Date, or an ISO 8601 time such as 2024-05-08T13:56:00Z.`,
  );
}

function parseIso(text: string): number {
  const [, day, time = "00:00", zone = "Z"] = ISO_TIME.exec(text) ?? [];
  // The engine would roll 30 February over into March.
  if (!day || !new Date(day).toJSON()?.startsWith(day)) return Number.NaN;
  return Date.parse(`${day}T${time}${zone.length === 3 ? `${zone}:00` : zone.toUpperCase()}`);
}
