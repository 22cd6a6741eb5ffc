import { setTimeout as sleep } from "node:timers/promises";
import {
  abortError,
  KeelsonError,
  type MemoryProvider,
  type Tool,
  type ToolCall,
  toErrorInfo,
  type Usage,
} from "@keelson/contracts";
import { newId } from "@keelson/core/authoring";
import { CallTools } from "./call-tools.js";
import { checkAudio, checkPosition, checkText } from "./check-input.js";
import { Conversation } from "./conversation.js";
import { EventQueue } from "./event-queue.js";
import type { PlaybackPosition, VoiceEvent } from "./events.js";
import type { CallScope, VoiceSettings } from "./options.js";
import type { CallSetup, Connection, ProviderEvent } from "./providers/provider.js";
import type { VoiceSession } from "./session.js";
import { TurnStore } from "./turn-store.js";

const STORE_INTERVAL_MS = 250;
const MAX_UNSTORED = 200;
const LAST_TRANSCRIPT_WAIT_MS = 2000;

/** Stands between a provider's connection and the app, and keeps the record of what was said. */
export class Call implements VoiceSession {
  readonly sessionId: string;
  readonly closed: Promise<void>;
  readonly #settings: VoiceSettings;
  readonly #scope: CallScope;
  readonly #tools: CallTools;
  readonly #store: TurnStore;
  readonly #queue = new EventQueue();
  readonly #conversation = new Conversation();
  readonly #rounds = new Set<Promise<void>>();
  readonly #withdrawnCalls = new Set<string>();
  #connection: Connection | undefined;
  #stopWatching = (): void => {};
  #markClosed = (): void => {};
  #isEnding = false;
  #isDropped = false;
  #isRead = false;
  #isMidTurn = false;
  #steps = 0;

  constructor(
    settings: VoiceSettings,
    scope: CallScope,
    tools: readonly Tool[],
    history: MemoryProvider | undefined,
  ) {
    this.sessionId = scope.sessionId;
    this.closed = new Promise((resolve) => (this.#markClosed = resolve));
    this.#settings = settings;
    this.#scope = scope;
    this.#tools = new CallTools(tools, scope, settings, (event) => this.#emit(event));
    this.#store = new TurnStore(history, scope, (error) => {
      this.#emit({ type: "error", error: toErrorInfo(error) });
      settings.onError(error);
    });
  }

  get usage(): Usage {
    return this.#scope.meter.total;
  }

  async open(setup: Omit<CallSetup, "emit">): Promise<void> {
    const { provider, maxDurationMs } = this.#settings;
    const { signal } = this.#scope;
    const early: ProviderEvent[] = [];
    const emit = (event: ProviderEvent): void =>
      void (this.#connection ? this.#read(event) : early.push(event));
    this.#connection = await provider.connect({ ...setup, emit });

    const abort = (): void => void (signal && this.#end(abortError(signal)));
    const expire = (): void =>
      void this.#end(new KeelsonError("timeout", `The call reached its maxDurationMs of ${maxDurationMs}.`));
    const store = (): void => void this.#store.add(this.#conversation.takeTurns({ all: false }));
    const timers = [setTimeout(expire, maxDurationMs), setInterval(store, STORE_INTERVAL_MS)];
    signal?.addEventListener("abort", abort);
    this.#stopWatching = (): void => {
      for (const timer of timers) clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    };
    for (const event of early) this.#read(event);
    if (signal?.aborted) abort();
  }

  async *[Symbol.asyncIterator](): AsyncIterator<VoiceEvent> {
    if (this.#isRead) throw new KeelsonError("conflict", "A call's events can be read only once.");
    this.#isRead = true;
    try {
      for (;;) {
        const event = await this.#queue.take();
        yield event;
        if (event.type === "closed") return;
      }
    } finally {
      await this.close();
    }
  }

  sendAudio(pcm: Uint8Array): void {
    const connection = this.#withRoom();
    if (checkAudio(pcm).byteLength === 0) return;
    if (this.#settings.turnDetection === "manual" && !this.#isMidTurn) this.#interrupt(performance.now());
    this.#isMidTurn = true;
    connection.sendAudio(pcm);
  }

  sendText(text: string): void {
    const connection = this.#withRoom();
    checkText(text);
    this.#interrupt(performance.now());
    this.#read({ type: "user.done", id: newId(), text });
    connection.sendText(text);
  }

  endTurn(): void {
    const connection = this.#withRoom();
    this.#isMidTurn = false;
    connection.endTurn();
  }

  reportPlayback(position: PlaybackPosition): void {
    this.#conversation.setPlayback(checkPosition(position), performance.now());
  }

  interrupt(position?: PlaybackPosition): void {
    const now = performance.now();
    if (position !== undefined) this.#conversation.setPlayback(checkPosition(position), now);
    if (this.#isEnding) return;
    this.#interrupt(now);
    if (this.#rounds.size === 0) this.#conversation.isAnswered = true;
  }

  close(): Promise<void> {
    void this.#end();
    return this.closed;
  }

  #withRoom(): Connection {
    if (this.#isEnding || !this.#connection) throw new KeelsonError("conflict", "The call has ended.");
    if (this.#conversation.size + this.#store.waiting >= MAX_UNSTORED)
      throw new KeelsonError(
        "overloaded",
        `${MAX_UNSTORED} messages are waiting to be stored, so this was not sent.`,
      );
    const { maxBufferedBytes } = this.#settings;
    if (this.#connection.bufferedBytes <= maxBufferedBytes) return this.#connection;
    throw new KeelsonError(
      "overloaded",
      `More than maxBufferedBytes (${maxBufferedBytes}) is waiting for the provider, so this was not sent.`,
    );
  }

  #emit(event: VoiceEvent): void {
    this.#queue.push(event);
    const { maxBufferedBytes } = this.#settings;
    if (this.#queue.bytes <= maxBufferedBytes) return;
    this.#queue.dropAudio();
    void this.#end(
      new KeelsonError(
        "overloaded",
        `More than maxBufferedBytes (${maxBufferedBytes}) of events went unread.`,
      ),
    );
  }

  #read(event: ProviderEvent): void {
    // While it ends, a call only listens for the user's last words and for what it has cost.
    if (this.#isEnding && !["user.delta", "user.done", "usage", "closed"].includes(event.type)) return;
    const conversation = this.#conversation;
    switch (event.type) {
      case "speech.started":
        this.#interrupt(performance.now());
        this.#emit(event);
        break;
      case "user.delta":
      case "user.done":
        this.#hear(event);
        break;
      case "reply.audio":
        conversation.addAudio(event.id, event.data.byteLength);
        this.#emit({ type: "audio", replyId: event.id, data: event.data });
        break;
      case "reply.text":
        conversation.reply(event.id).text += event.text;
        this.#emit({ type: "transcript.delta", role: "assistant", id: event.id, text: event.text });
        break;
      case "reply.done":
        for (const reply of conversation.replies.filter(({ isWhole }) => !isWhole)) {
          reply.isWhole = true;
          this.#emit({ type: "transcript", role: "assistant", id: reply.id, text: reply.text });
        }
        break;
      case "turn.completed":
        conversation.isAnswered = true;
        this.#emit(event);
        break;
      case "tool.calls": {
        const round = this.#runTools(event.calls).finally(() => this.#rounds.delete(round));
        this.#rounds.add(round);
        break;
      }
      case "tool.canceled":
        for (const id of event.ids) this.#withdrawnCalls.add(id);
        this.#tools.cancel(event.ids);
        break;
      case "usage":
        this.#scope.meter.add(event.usage);
        this.#emit({ type: "usage", usage: this.usage });
        break;
      case "error":
        this.#emit({ type: "error", error: toErrorInfo(event.error) });
        break;
      case "closed":
        this.#isDropped = true;
        void this.#end(event.error);
    }
  }

  #hear({ type, id, text }: Extract<ProviderEvent, { type: "user.delta" | "user.done" }>): void {
    const { speech, isNew } = this.#conversation.speech(id);
    if (isNew) this.#steps = 0;
    speech.isWhole = type === "user.done";
    speech.text = speech.isWhole ? (text ?? speech.text).trim() : speech.text + text;
    if (speech.isWhole && speech.text)
      this.#emit({ type: "transcript", role: "user", id, text: speech.text });
    else if (!speech.isWhole && text) this.#emit({ type: "transcript.delta", role: "user", id, text });
  }

  #interrupt(now: number): void {
    const connection = this.#isDropped ? undefined : this.#connection;
    connection?.cancelReply();
    for (const reply of this.#conversation.replies) {
      if (reply.isCut || (reply.isWhole && reply.endsAt <= now)) continue;
      // Written text has been seen as it came.
      const heardMs = this.#settings.output === "audio" ? reply.cut(now) : 0;
      reply.isCut = reply.isWhole = true;
      if (reply.audioMs > 0) connection?.truncate(reply.id, heardMs);
      this.#queue.dropAudio(reply.id);
      this.#emit({ type: "interrupted", replyId: reply.id, heardMs, text: reply.text });
    }
  }

  async #runTools(calls: readonly ToolCall[]): Promise<void> {
    const { maxSteps } = this.#settings;
    if (++this.#steps > maxSteps) {
      void this.#end(
        new KeelsonError("step_limit", `The model passed its maxSteps of ${maxSteps} rounds of tools.`),
      );
      return;
    }
    const round = this.#conversation.toolRound(calls);
    round.results = await Promise.all(calls.map((call) => this.#tools.answer(call)));
    round.isWhole = true;
    const awaited = round.results.filter(({ callId }) => !this.#withdrawnCalls.delete(callId));
    if (this.#isEnding || awaited.length === 0) return;
    this.#conversation.isAnswered = false;
    this.#connection?.sendToolResults(awaited);
  }

  async #end(error?: KeelsonError): Promise<void> {
    if (this.#isEnding) return;
    this.#isEnding = true;
    this.#stopWatching();
    try {
      this.#tools.cancel();
      this.#interrupt(performance.now());
      // People say something and hang up, and the transcript comes a moment later.
      const giveUpAt = performance.now() + LAST_TRANSCRIPT_WAIT_MS;
      while (this.#conversation.awaitsTranscript && !this.#isDropped && performance.now() < giveUpAt)
        await sleep(25);
      this.#connection?.close();
      // Again, for a round that was starting when the end came.
      await Promise.resolve().then(() => this.#tools.cancel());
      await Promise.all(this.#rounds);
      await this.#store.add(this.#conversation.takeTurns({ all: true }));
    } catch (fault) {
      this.#connection?.close();
      this.#settings.onError(fault);
    }
    this.#queue.push({ type: "closed", usage: this.usage, ...(error && { error: toErrorInfo(error) }) });
    this.#markClosed();
  }
}
