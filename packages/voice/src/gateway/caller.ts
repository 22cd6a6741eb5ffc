import { setTimeout as sleep } from "node:timers/promises";
import {
  type Authenticate,
  checkAnswer,
  checkCaller,
  type ErrorInfo,
  type InputAnswer,
  type InputRequest,
  isKeelsonError,
  KeelsonError,
  ownerSegment,
  toErrorInfo,
} from "@keelson/contracts";
import type { Socket } from "socket.io";
import * as z from "zod";
import type { PlaybackPosition } from "../events.js";
import type { VoiceSession } from "../session.js";
import type { VoiceAgent } from "../voice-agent.js";
import { identify, keyField, parse } from "./handshake.js";
import type { Slot, Slots } from "./slots.js";

export interface Gateway {
  agents: readonly VoiceAgent[];
  authenticate: Authenticate;
  slots: Slots;
  maxAudioBytes: number;
  reauthenticateMs: number;
  onError(error: unknown): void;
}

type Ack = { ok: true; data: unknown } | { ok: false; error: ErrorInfo };

// In packets that Socket.IO holds for the network, which it would do without end.
const PAUSE_AT = 32;
const DISCONNECT_AT = 2000;

// Strict, so that no one believes that a `userId` here chose the owner.
const START = z.strictObject({
  name: z.string().optional(),
  sessionId: z.string().optional(),
  apiKey: keyField,
});
const TEXT = z.object({ text: z.string() });
const ANSWER = z.looseObject({ requestId: z.string() });

export function describeFailure({ onError }: Gateway, thrown: unknown): ErrorInfo {
  if (!isKeelsonError(thrown)) onError(thrown);
  return toErrorInfo(thrown);
}

/** One socket, and its call if it has one. */
export class Caller {
  readonly #gateway: Gateway;
  readonly #socket: Socket;
  readonly #asked = new Map<string, { request: InputRequest; resolve(answer: InputAnswer): void }>();
  #isBusy = false;
  #slot: Slot | undefined;
  #session: VoiceSession | undefined;

  constructor(gateway: Gateway, socket: Socket) {
    this.#gateway = gateway;
    this.#socket = socket;
  }

  listen(): void {
    this.#on("voice.start", (payload) => this.#start(payload));
    this.#on("voice.audio", (payload) => this.#sendAudio(payload));
    this.#on("voice.text", (payload) => this.#call.sendText(parse(TEXT, payload).text));
    this.#on("voice.endTurn", () => this.#call.endTurn());
    this.#on("voice.played", (payload) => this.#call.reportPlayback(payload as PlaybackPosition));
    this.#on("voice.interrupt", (payload) =>
      this.#call.interrupt((payload ?? undefined) as PlaybackPosition),
    );
    this.#on("voice.answer", (payload) => this.#answer(payload));
    this.#on("voice.stop", () => this.#stop());
    this.#socket.on("disconnect", () => this.#slot?.controller.abort());
  }

  get #call(): VoiceSession {
    if (this.#session) return this.#session;
    throw new KeelsonError("conflict", "No call is open. Send voice.start, and wait for its ack.");
  }

  get #backlog(): number {
    return (this.#socket.conn as unknown as { writeBuffer: unknown[] }).writeBuffer.length;
  }

  #on(event: string, handle: (payload: unknown) => unknown): void {
    this.#socket.on(event, async (...args: unknown[]) => {
      const ack = typeof args.at(-1) === "function" ? (args.pop() as (ack: Ack) => void) : undefined;
      try {
        const data = (await handle(args[0])) ?? {};
        ack?.({ ok: true, data });
      } catch (thrown) {
        const error = describeFailure(this.#gateway, thrown);
        if (ack) ack({ ok: false, error });
        else this.#socket.emit("request.failed", { event, error });
      }
      if (this.#backlog > DISCONNECT_AT) this.#socket.conn.close(true);
    });
  }

  async #start(payload: unknown): Promise<{ sessionId: string }> {
    if (this.#isBusy)
      throw new KeelsonError("conflict", "This socket already has a call. Send voice.stop first.");
    const { name, sessionId, apiKey } = parse(START, payload);
    this.#isBusy = true;
    try {
      const identity = await identify(this.#socket, this.#gateway.authenticate);
      const caller = checkCaller(identity);
      const owner = ownerSegment(caller);
      const agent = this.#find(name);
      if (!this.#socket.connected) throw new KeelsonError("aborted", "The socket has closed.");
      const slot = this.#gateway.slots.take(
        caller.userId === undefined ? this.#socket.handshake.address : owner,
      );
      this.#slot = slot;
      const session = await agent.connect({
        ...caller,
        sessionId,
        apiKey: apiKey || identity.apiKey,
        signal: slot.controller.signal,
        onInput: (request, { signal }) => this.#ask(request, signal),
      });
      this.#session = session;
      const timer = setInterval(() => this.#recheck(slot, owner), this.#gateway.reauthenticateMs);
      void session.closed.then(() => {
        clearInterval(timer);
        slot.release();
      });
      // After the ack.
      setImmediate(() => this.#relay(session).catch(this.#gateway.onError));
      return { sessionId: session.sessionId };
    } catch (error) {
      this.#reset();
      throw error;
    }
  }

  #find(name: string | undefined): VoiceAgent {
    const { agents } = this.#gateway;
    const agent =
      name === undefined && agents.length === 1 ? agents[0] : agents.find((one) => one.name === name);
    if (agent) return agent;
    throw new KeelsonError(
      "not_found",
      `\`name\` must be one of: ${agents.map((one) => one.name).join(", ")}.`,
    );
  }

  async #recheck({ controller }: Slot, owner: string): Promise<void> {
    try {
      const identity = await identify(this.#socket, this.#gateway.authenticate);
      if (ownerSegment(identity) !== owner)
        throw new KeelsonError("unauthorized", "The credentials now name another user.");
    } catch (thrown) {
      const { code, message } = describeFailure(this.#gateway, thrown);
      controller.abort(new KeelsonError(code, message));
    }
  }

  /** While the socket is behind, events wait in the call, which has a limit. */
  async #relay(session: VoiceSession): Promise<void> {
    const socket = this.#socket;
    for await (const event of session) {
      while (socket.connected && this.#backlog > PAUSE_AT) await sleep(20);
      if (event.type === "closed") this.#reset();
      socket.emit("voice.event", event);
    }
  }

  async #stop(): Promise<void> {
    const slot = this.#slot;
    if (this.#session) await this.#session.close();
    else slot?.controller.abort();
    await slot?.released;
    // So that the `closed` event comes before the ack.
    await sleep(0);
  }

  #reset(): void {
    this.#slot?.release();

    this.#slot = this.#session = undefined;
    this.#isBusy = false;
  }

  #sendAudio(payload: unknown): void {
    const { maxAudioBytes } = this.#gateway;
    if (payload instanceof Uint8Array && payload.byteLength > maxAudioBytes)
      throw new KeelsonError(
        "limit_exceeded",
        `A piece of audio is past the limit of ${maxAudioBytes} bytes.`,
      );
    this.#call.sendAudio(payload as Uint8Array);
  }

  #ask(request: InputRequest, signal: AbortSignal): Promise<InputAnswer> {
    return new Promise((resolve) => {
      this.#asked.set(request.id, { request, resolve });
      this.#socket.emit("voice.event", { type: "input.requested", request });
      signal.addEventListener("abort", () => {
        this.#asked.delete(request.id);
        this.#socket.emit("voice.event", { type: "input.withdrawn", requestId: request.id });
      });
    });
  }

  #answer(payload: unknown): void {
    const { requestId, ...answer } = parse(ANSWER, payload);
    const asked = this.#asked.get(requestId);
    if (!asked) throw new KeelsonError("not_found", "This call has no open request with that id.");
    asked.resolve(checkAnswer(asked.request, answer));
    this.#asked.delete(requestId);
  }
}
