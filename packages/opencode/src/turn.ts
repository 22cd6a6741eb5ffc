import { setTimeout as sleep } from "node:timers/promises";
import { type BackendTurn, type Prompt, TurnLog } from "@keelson/coding-agent";
import { errorMessage, isKeelsonError, KeelsonError, sumUsage } from "@keelson/contracts";
import type { Event, SessionPromptAsyncData } from "@opencode-ai/sdk/v2/client";
import { type Client, call, failureOf } from "./api.js";
import { listen } from "./event-stream.js";
import { type Entry, isBusy, messagesFrom, subagentUsage, tagFor, tagOf } from "./messages.js";
import { approvalOf, openRequests, questionsOf, stopSession } from "./requests.js";
import { Transcript, usageOf } from "./transcript.js";

type PromptSettings = Pick<NonNullable<SessionPromptAsyncData["body"]>, "model" | "agent" | "system">;

const POLL_MS = 500;
// A stream can stall without closing.
const POLL_WHILE_STREAMING_MS = 3000;
const CONNECT_MS = 5000;
const UNREACHABLE_MS = 5000;
// OpenCode reports a session as idle before its turn begins, and a moment before it stores the last message.
const BEGIN_MS = 30_000;
const SETTLE_MS = 1500;

/** Follows one turn. Polls decide what has happened, and the event stream brings the deltas and says when to poll. */
export class OpenCodeTurn implements BackendTurn {
  readonly log = new TurnLog();
  readonly #transcript = new Transcript(this.log);
  readonly #client: Client;
  readonly #session: string;
  readonly #id: string;
  readonly #gone: AbortSignal | undefined;
  readonly #following = new AbortController();
  readonly #asked = new Set<string>();
  #queue: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #isPollQueued = false;
  #isStreaming = false;
  #needsStop = false;
  #prompt: string | undefined;
  #reported: KeelsonError | undefined;
  #idleSince: number | undefined;
  #idleAt: string | undefined;
  #failingSince: number | undefined;

  constructor(client: Client, session: string, id: string, gone: AbortSignal | undefined) {
    this.#client = client;
    this.#session = session;
    this.#id = id;
    this.#gone = gone;
  }

  async send({ text, files }: Prompt, settings: PromptSettings): Promise<void> {
    await this.#listen();
    const parts = [
      { type: "text" as const, text, metadata: tagFor(this.#id) },
      ...files.map((file) => ({
        type: "file" as const,
        mime: file.mediaType,
        filename: file.type === "file" ? file.name : undefined,
        url: `data:${file.mediaType};base64,${file.data}`,
      })),
    ];
    this.#needsStop = true;
    await call((options) =>
      this.#client.session.promptAsync({ sessionID: this.#session, ...settings, parts }, options),
    );
    this.#schedulePoll();
  }

  /** Reads what has happened so far, and follows the rest. False if there is no such turn, or a newer one followed it. */
  async find(): Promise<boolean> {
    await this.#poll();
    if (!this.#prompt) return false;
    while (this.#idleSince && !this.log.outcome) await sleep(POLL_MS).then(() => this.#poll());
    if (this.log.outcome) return !isKeelsonError(this.log.outcome, "interrupted");
    this.#needsStop = true;
    await this.#listen();
    this.#schedulePoll();
    return true;
  }

  leave(): void {
    clearTimeout(this.#timer);
    this.#following.abort();
  }

  async end(): Promise<void> {
    this.leave();
    if (this.#needsStop && !this.#gone?.aborted)
      await stopSession(this.#client, this.#session).catch(() => {});
  }

  /** Resolves once the stream is open, or has had its chance. */
  #listen(): Promise<void> {
    const { signal } = this.#following;
    const onGone = (): void => this.log.finish(this.#gone?.reason);
    if (this.#gone?.aborted) onGone();
    this.#gone?.addEventListener("abort", onGone, { signal });
    return new Promise((resolve) => {
      setTimeout(resolve, CONNECT_MS).unref();
      void listen(this.#client, signal, (event) => {
        resolve();
        this.#enqueue(() => this.#onEvent(event));
      });
    });
  }

  async #onEvent(event: Event | "disconnected"): Promise<void> {
    if (event === "disconnected" || event.type === "server.connected") {
      this.#isStreaming = event !== "disconnected";
      this.#transcript.disconnected();
      if (this.#prompt) this.#pollSoon();
      return;
    }
    if (event.type === "permission.asked" || event.type === "question.asked") return this.#pollSoon();
    if ((event.properties as { sessionID?: string } | undefined)?.sessionID !== this.#session) return;
    if (event.type === "message.part.delta")
      this.#transcript.delta(event.properties.partID, event.properties.delta);
    if (event.type === "message.part.updated") this.#transcript.part(event.properties.part, true);
    if (event.type === "session.idle") this.#pollSoon();
    if (event.type === "session.error" && event.properties.error) {
      // An abort that is reported this early is that of the turn before.
      if (event.properties.error.name !== "MessageAbortedError")
        this.#reported ??= failureOf(event.properties.error);
      this.#pollSoon();
    }
    if (event.type !== "message.updated") return;
    const { info } = event.properties;
    if (info.role !== "assistant" || this.#transcript.isComplete(info.id)) return;
    // Before the next event, which may be a delta of this message.
    if (info.time.completed || !this.#transcript.has(info.id)) await this.#poll();
  }

  #enqueue(work: () => Promise<void>): void {
    this.#queue = this.#queue.then(async () => {
      if (this.log.outcome || this.#following.signal.aborted) return;
      await work().catch((error: unknown) => {
        this.#failingSince ??= Date.now();
        if (Date.now() - this.#failingSince < UNREACHABLE_MS) return;
        const message = `OpenCode was lost in mid-turn, and what its tools had begun is unknown. ${errorMessage(error)}`;
        this.log.finish(new KeelsonError("provider_unavailable", message));
      });
    });
  }

  #pollSoon(): void {
    if (this.#isPollQueued) return;
    this.#isPollQueued = true;
    this.#enqueue(() => {
      this.#isPollQueued = false;
      return this.#poll().finally(() => this.#schedulePoll());
    });
  }

  #schedulePoll(): void {
    clearTimeout(this.#timer);
    if (this.#following.signal.aborted) return;
    const isCalm = this.#isStreaming && !this.#idleSince && !this.#failingSince;
    this.#timer = setTimeout(() => this.#pollSoon(), isCalm ? POLL_WHILE_STREAMING_MS : POLL_MS);
  }

  async #poll(): Promise<void> {
    const client = this.#client;
    // In this order, so that the messages are at least as new as what is concluded from them.
    const [busy, { permissions, questions }] = await Promise.all([
      isBusy(client, this.#session),
      openRequests(client, this.#session),
    ]);
    const entries = await messagesFrom(client, this.#session, (entry) =>
      this.#prompt ? entry.info.id === this.#prompt : tagOf(entry) === this.#id,
    );
    this.#failingSince = undefined;
    this.#prompt ??= entries[0]?.info.id;
    if (entries.some((entry) => (tagOf(entry) ?? this.#id) !== this.#id))
      return this.#conclude(
        new KeelsonError("interrupted", "A newer turn in this session took this one's place."),
      );
    await this.#transcribe(entries);
    if (!busy) return this.#whenIdle(entries.at(-1));

    this.#idleSince = undefined;
    const calls = entries.flatMap(({ parts }) => parts.filter((part) => part.type === "tool"));
    const requests = permissions.map((request) => {
      const asker = calls.find(
        ({ messageID, callID }) => messageID === request.tool?.messageID && callID === request.tool.callID,
      );
      return approvalOf(client, request, asker?.state.input);
    });
    for (const request of [...requests, ...questions.flatMap((question) => questionsOf(client, question))]) {
      if (!this.#asked.has(request.id)) this.log.ask(request);
      this.#asked.add(request.id);
    }
  }

  async #transcribe(entries: readonly Entry[]): Promise<void> {
    let unbilled = sumUsage();
    for (const entry of entries) {
      const { info, parts } = entry;
      if (info.role !== "assistant") continue;
      // OpenCode's summary of a long session is not something that it says.
      if (info.summary) {
        unbilled = sumUsage(unbilled, usageOf(info));
        continue;
      }
      if (!this.#transcript.isComplete(info.id)) {
        this.#transcript.begin(info.id);
        for (const part of parts) this.#transcript.part(part, false);
        if (!info.time.completed || info.error) continue;
        this.#transcript.complete(info, parts, sumUsage(unbilled, await subagentUsage(this.#client, entry)));
      }
      unbilled = sumUsage();
    }
  }

  #whenIdle(last: Entry | undefined): void {
    const reply = last?.info.role === "assistant" ? last.info : undefined;
    // A denial without a reason ends the turn after its tools.
    const isDenied = last?.parts.some((part) => part.type === "tool" && part.state.status === "error");
    // A slow start must not count against the first reply.
    if (this.#idleAt !== last?.info.id) this.#idleSince = undefined;
    this.#idleAt = last?.info.id;
    this.#idleSince ??= Date.now();
    const lost =
      "OpenCode dropped the turn, perhaps as it was restarted. Nothing was done twice. Send a new message to go on.";
    if (reply?.error) this.#conclude(failureOf(reply.error));
    else if (reply?.time.completed && (reply.finish !== "tool-calls" || isDenied))
      this.#conclude("completed");
    else if (this.#reported) this.#conclude(this.#reported);
    else if (Date.now() - this.#idleSince > (reply ? SETTLE_MS : BEGIN_MS))
      this.log.finish(new KeelsonError("interrupted", lost));
  }

  #conclude(outcome: "completed" | KeelsonError): void {
    this.#needsStop = false;
    this.log.finish(outcome);
  }
}
