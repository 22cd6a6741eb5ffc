import type { Message, ToolCall, ToolResultPart } from "@keelson/contracts";
import { BYTES_PER_MS } from "./audio.js";
import type { PlaybackPosition } from "./events.js";
import { Reply } from "./reply.js";

interface Speech {
  kind: "speech";
  id: string;
  text: string;
  isWhole: boolean;
}

export interface ToolRound {
  kind: "tools";
  calls: readonly ToolCall[];
  results: ToolResultPart[];
  isWhole: boolean;
}

type Entry = Speech | Reply | ToolRound;

// A client's playback lags, so a reply can still be cut short for this long after it should have ended.
const PLAYBACK_LAG_MS = 1000;
// A transcript that never comes must not hold back the turns after it.
const MAX_OPEN_TURNS = 10;
const NOT_TRANSCRIBED = "[Speech that was not transcribed]";

/** What has been said and is not stored yet, in the order in which it was said. */
export class Conversation {
  /** Whether the model has finished answering the newest turn. */
  isAnswered = false;
  #entries: Entry[] = [];

  get awaitsTranscript(): boolean {
    return this.#entries.some((entry) => entry.kind === "speech" && !entry.isWhole);
  }

  get size(): number {
    return this.#entries.length;
  }

  get replies(): Reply[] {
    return this.#entries.filter((entry) => entry.kind === "reply");
  }

  speech(id: string): { speech: Speech; isNew: boolean } {
    const known = this.#entries.find((entry): entry is Speech => entry.kind === "speech" && entry.id === id);
    if (!known) this.isAnswered = false;
    return { speech: known ?? this.#add({ kind: "speech", id, text: "", isWhole: false }), isNew: !known };
  }

  reply(id: string): Reply {
    return this.replies.find((reply) => reply.id === id) ?? this.#add(new Reply(id));
  }

  toolRound(calls: readonly ToolCall[]): ToolRound {
    return this.#add({ kind: "tools", calls, results: [], isWhole: false });
  }

  /** Audio is taken to play as it arrives, one piece after another. */
  addAudio(replyId: string, bytes: number): void {
    const startsAt = Math.max(performance.now(), ...this.replies.map(({ endsAt }) => endsAt));
    const reply = this.reply(replyId);
    reply.audioMs += bytes / BYTES_PER_MS;
    reply.endsAt = startsAt + bytes / BYTES_PER_MS;
  }

  /** Corrects that guess, for this reply and those around it. */
  setPlayback({ replyId, playedMs }: PlaybackPosition, now: number): void {
    const replies = this.replies.filter(({ isCut }) => !isCut);
    const index = replies.findIndex(({ id }) => id === replyId);
    if (index < 0) return;
    let endsAt = now - playedMs;
    for (const [position, reply] of replies.entries()) {
      if (position >= index) endsAt = Math.max(now, endsAt + reply.audioMs);
      reply.endsAt = position < index ? Math.min(reply.endsAt, now) : endsAt;
    }
  }

  /** Removes the oldest turns that can no longer change or, at the end of the call, all of them. */
  takeTurns({ all }: { all: boolean }): Message[][] {
    const turns: Entry[][] = [];
    for (const entry of this.#entries) {
      if (entry.kind === "speech" || turns.length === 0) turns.push([]);
      turns.at(-1)?.push(entry);
    }
    const isOpen = (turn: Entry[], index: number): boolean =>
      (index === turns.length - 1 && !this.isAnswered) ||
      turn.some((entry) =>
        entry.kind === "speech" ? !entry.isWhole && turns.length - index <= MAX_OPEN_TURNS : mayChange(entry),
      );
    const firstOpen = all ? -1 : turns.findIndex(isOpen);
    const taken = turns.splice(0, firstOpen < 0 ? turns.length : firstOpen);
    this.#entries = turns.flat();
    return taken
      .map((turn) => turn.flatMap(messagesOf))
      .filter((messages) => messages.some(({ content }) => content !== NOT_TRANSCRIBED));
  }

  #add<Added extends Entry>(entry: Added): Added {
    this.#entries.push(entry);
    return entry;
  }
}

function mayChange(entry: Reply | ToolRound): boolean {
  if (!entry.isWhole) return true;
  if (entry.kind === "tools" || entry.isCut || entry.audioMs === 0) return false;
  return performance.now() < entry.endsAt + PLAYBACK_LAG_MS;
}

function messagesOf(entry: Entry): Message[] {
  if (entry.kind === "tools") {
    return [
      { role: "assistant", content: entry.calls.map((call) => ({ type: "tool-call", ...call })) },
      { role: "tool", content: entry.results },
    ];
  }
  const text = entry.text.trim();
  if (entry.kind === "speech") return [{ role: "user", content: text || NOT_TRANSCRIBED }];
  return text ? [{ role: "assistant", content: text }] : [];
}
