import { connect, type Socket } from "node:net";
import { KeelsonError, loadPeer, type ToolCall, type ToolResultPart, textOf } from "@keelson/contracts";
import type {
  ConversationItem,
  RealtimeClientEvent,
  RealtimeConversationItemFunctionCall,
  RealtimeError,
  RealtimeResponse,
  RealtimeServerEvent,
  RealtimeSessionCreateRequest,
} from "openai/resources/realtime/realtime";
import type { ClientOptions } from "ws";
import { BYTES_PER_MS, SAMPLE_RATE, toBase64 } from "../audio.js";
import type { OpenAIRealtimeOptions } from "./openai-realtime.js";
import type { CallSetup, Connection } from "./provider.js";
import { checkKey, ProviderSocket } from "./provider-socket.js";

const SHORTEST_TURN_MS = 100;
const RESPONSE_REQUEST = "respond";

export async function connectOpenAI(
  model: string,
  options: OpenAIRealtimeOptions,
  setup: CallSetup,
): Promise<Connection> {
  const [{ OpenAI }, { OpenAIRealtimeWS }] = await loadPeer(
    "This voice provider",
    "openai ws",
    Promise.all([import("openai"), import("openai/realtime/ws")]),
  );
  const apiKey = checkKey(setup.apiKey ?? options.apiKey ?? process.env.OPENAI_API_KEY, "OPENAI_API_KEY");
  const socket = new ProviderSocket("openai", apiKey, setup);
  return socket.open(async () => {
    const client = new OpenAI({ apiKey, baseURL: options.baseURL });
    const realtime = new OpenAIRealtimeWS({ model, options: socketOptions(client.baseURL) }, client);
    const connection = new OpenAIConnection(socket, setup, (event) => realtime.send(event));
    socket.watch(realtime.socket);
    realtime.on("event", (event) => socket.receive(() => connection.read(event)));
    realtime.on("error", ({ cause }) => {
      // The others arrive as events, or from the socket.
      if (cause instanceof SyntaxError)
        socket.fail(socket.error("it sent no JSON.", "provider_bad_response"));
    });
    await new Promise((resolve) => realtime.once("session.created", resolve));
    realtime.send({ type: "session.update", session: sessionOf(options, setup) });
    await new Promise((resolve) => realtime.once("session.updated", resolve));
    for (const { role, text } of setup.history)
      realtime.send({ type: "conversation.item.create", item: messageOf(role, text) });
    return connection;
  });
}

/** The SDK always asks for TLS, which a local proxy at an http:// address does not speak. */
function socketOptions(baseURL: string): ClientOptions {
  const { protocol, hostname, port } = new URL(baseURL);
  if (protocol !== "http:") return {};
  return { createConnection: (): Socket => connect(Number(port) || 80, hostname.replace(/^\[|\]$/g, "")) };
}

function sessionOf(
  { voice, transcriptionModel = "gpt-4o-mini-transcribe" }: OpenAIRealtimeOptions,
  { instructions, tools, output, turnDetection }: CallSetup,
): RealtimeSessionCreateRequest {
  const format = { type: "audio/pcm", rate: SAMPLE_RATE } as const;
  // Responses are started and stopped from here alone, so that ours never collide with the service's.
  const listening = { type: "server_vad", create_response: false, interrupt_response: false } as const;
  return {
    type: "realtime",
    instructions: instructions || undefined,
    output_modalities: [output],
    tools: tools.map((tool) => ({ type: "function", ...tool })),
    audio: {
      input: {
        format,
        transcription: { model: transcriptionModel },
        turn_detection: turnDetection === "auto" ? listening : null,
      },
      output: { format, voice },
    },
  };
}

function messageOf(role: "user" | "assistant", text: string): ConversationItem {
  return role === "user"
    ? { type: "message", role, content: [{ type: "input_text", text }] }
    : { type: "message", role, content: [{ type: "output_text", text }] };
}

class OpenAIConnection implements Connection {
  readonly #socket: ProviderSocket;
  readonly #setup: CallSetup;
  readonly #send: (event: RealtimeClientEvent) => void;
  /** The service allows one response at a time. */
  #response: "none" | "active" | "canceled" = "none";
  #wantsResponse = false;
  #isUserSpeaking = false;
  #uncommittedBytes = 0;

  constructor(socket: ProviderSocket, setup: CallSetup, send: (event: RealtimeClientEvent) => void) {
    this.#socket = socket;
    this.#setup = setup;
    this.#send = send;
  }

  get bufferedBytes(): number {
    return this.#socket.bufferedBytes;
  }

  sendAudio(pcm: Uint8Array): void {
    this.#uncommittedBytes += pcm.byteLength;
    if (this.#setup.turnDetection === "manual") this.#isUserSpeaking = true;
    this.#send({ type: "input_audio_buffer.append", audio: toBase64(pcm) });
  }

  sendText(text: string): void {
    this.#send({ type: "conversation.item.create", item: messageOf("user", text) });
    this.#respond();
  }

  endTurn(): void {
    // Where the service listens for the end, it needs the silence that a muted microphone does not send.
    if (this.#setup.turnDetection === "auto") {
      this.sendAudio(new Uint8Array(1000 * BYTES_PER_MS));
      return;
    }
    const isTooShort = this.#uncommittedBytes < SHORTEST_TURN_MS * BYTES_PER_MS;
    this.#uncommittedBytes = 0;
    this.#send({ type: isTooShort ? "input_audio_buffer.clear" : "input_audio_buffer.commit" });
    if (!isTooShort) return;
    this.#isUserSpeaking = false;
    if (this.#wantsResponse) this.#respond();
    throw new KeelsonError("invalid_input", `A spoken turn needs at least ${SHORTEST_TURN_MS} ms of audio.`);
  }

  sendToolResults(results: readonly ToolResultPart[]): void {
    for (const { callId, content, isError } of results)
      this.#answerCall(callId, (isError ? "Error: " : "") + textOf(content));
    this.#respond();
  }

  cancelReply(): void {
    this.#wantsResponse = false;
    if (this.#response !== "active") return;
    this.#response = "canceled";
    this.#send({ type: "response.cancel" });
  }

  truncate(replyId: string, heardMs: number): void {
    this.#send({
      type: "conversation.item.truncate",
      item_id: replyId,
      content_index: 0,
      audio_end_ms: heardMs,
    });
  }

  close(): void {
    this.#socket.close();
  }

  read(event: RealtimeServerEvent): void {
    const { emit } = this.#setup;
    const isWanted = this.#response !== "canceled";
    switch (event.type) {
      case "input_audio_buffer.speech_started":
        this.#isUserSpeaking = true;
        emit({ type: "speech.started" });
        break;
      case "input_audio_buffer.committed":
        this.#isUserSpeaking = false;
        emit({ type: "user.delta", id: event.item_id, text: "" });
        this.#respond();
        break;
      case "conversation.item.input_audio_transcription.delta":
        emit({ type: "user.delta", id: event.item_id, text: event.delta ?? "" });
        break;
      case "conversation.item.input_audio_transcription.completed":
        emit({ type: "user.done", id: event.item_id, text: event.transcript });
        if (event.usage?.type === "tokens") this.#spent(event.usage);
        break;
      case "conversation.item.input_audio_transcription.failed":
        emit({ type: "user.done", id: event.item_id });
        this.#socket.report(this.#socket.error(`transcription failed. ${event.error.message ?? ""}`));
        break;
      case "response.output_audio.delta":
        if (isWanted)
          emit({ type: "reply.audio", id: event.item_id, data: Buffer.from(event.delta, "base64") });
        break;
      case "response.output_audio_transcript.delta":
      case "response.output_text.delta":
        if (isWanted) emit({ type: "reply.text", id: event.item_id, text: event.delta });
        break;
      case "response.done":
        this.#finish(event.response);
        break;
      case "error":
        this.#refused(event.error);
    }
  }

  #respond(): void {
    this.#wantsResponse = this.#response !== "none" || this.#isUserSpeaking;
    if (this.#wantsResponse) return;
    this.#response = "active";
    this.#send({ type: "response.create", event_id: RESPONSE_REQUEST });
  }

  #finish({ status, status_details: details, output = [], usage }: RealtimeResponse): void {
    const { emit } = this.#setup;
    const isCanceled = this.#response === "canceled" || status === "cancelled";
    const calls = output.flatMap((item) => (item.type === "function_call" ? callOf(item) : []));
    this.#response = "none";
    if (usage) this.#spent(usage);
    emit({ type: "reply.done" });
    if (isCanceled) {
      for (const { id } of calls) this.#answerCall(id, "Not run: the user interrupted.");
    } else {
      const reason = details?.error?.code ?? details?.error?.type ?? details?.reason;
      const code = status === "incomplete" ? "provider_rejected" : undefined;
      if (status !== "completed")
        this.#socket.report(this.#socket.error(`the reply ended early: ${reason}.`, code));
      emit(calls.length > 0 ? { type: "tool.calls", calls } : { type: "turn.completed" });
    }
    if (this.#wantsResponse) this.#respond();
  }

  #refused({ code, type, message, event_id: cause }: RealtimeError): void {
    // The response ended while the request to cancel it was on its way.
    if (code === "response_cancel_not_active") return;
    if (cause === RESPONSE_REQUEST) this.#response = "none";
    this.#socket.report(this.#socket.error(`${message} (${code ?? type}, ${type})`));
  }

  #answerCall(id: string, output: string): void {
    this.#send({
      type: "conversation.item.create",
      item: { type: "function_call_output", call_id: id, output },
    });
  }

  #spent(counts: NonNullable<RealtimeResponse["usage"]>): void {
    const { input_tokens: inputTokens = 0, output_tokens: outputTokens = 0 } = counts;
    const cacheReadTokens = counts.input_token_details?.cached_tokens;
    const usage = { inputTokens, outputTokens, totalTokens: inputTokens + outputTokens, cacheReadTokens };
    this.#setup.emit({ type: "usage", usage });
  }
}

function callOf({ call_id: id = "", name, arguments: text }: RealtimeConversationItemFunctionCall): ToolCall {
  try {
    const args = JSON.parse(text);
    if (typeof args === "object" && args !== null && !Array.isArray(args)) return { id, name, args };
  } catch {
    // Cut off, which the model is told like any other fault in its arguments.
  }
  return { id, name, args: {}, invalidArgs: text };
}
