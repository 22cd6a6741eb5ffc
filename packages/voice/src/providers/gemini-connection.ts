import type {
  GoogleGenAI,
  LiveConnectConfig,
  LiveServerContent,
  LiveServerMessage,
  Modality,
  Session,
  UsageMetadata,
} from "@google/genai";
import { loadPeer, type ToolResultPart, textOf, type Usage } from "@keelson/contracts";
import type { WebSocket } from "ws";
import { SAMPLE_RATE, toBase64 } from "../audio.js";
import type { CallSetup, Connection, VoiceProviderOptions } from "./provider.js";
import { checkKey, ProviderSocket } from "./provider-socket.js";

/** The SDK's private way to its socket. */
interface SocketFactory {
  create(
    url: string,
    headers: unknown,
    callbacks: { onmessage(event: { data: unknown }): void },
  ): { connect(): void; ws: WebSocket };
}

export async function connectGemini(
  model: string,
  options: VoiceProviderOptions,
  setup: CallSetup,
): Promise<Connection> {
  const { GoogleGenAI } = await loadPeer("This voice provider", "@google/genai", import("@google/genai"));
  const { GEMINI_API_KEY, GOOGLE_API_KEY } = process.env;
  const apiKey = checkKey(
    setup.apiKey ?? options.apiKey ?? (GOOGLE_API_KEY || GEMINI_API_KEY),
    "GEMINI_API_KEY",
  );
  const socket = new ProviderSocket("google", apiKey, setup);
  return socket.open(async () => {
    const httpOptions = options.baseURL ? { baseUrl: options.baseURL } : undefined;
    const client = new GoogleGenAI({ apiKey, vertexai: false, httpOptions });
    watchSocket(client, socket);
    let connection: GeminiConnection | undefined;
    const session = await client.live.connect({
      model,
      config: configOf(options, setup),
      callbacks: { onmessage: (message) => socket.receive(() => connection?.read(message)) },
    });
    connection = new GeminiConnection(socket, setup, session);
    return connection;
  });
}

/**
 * The SDK offers no way to close a socket whose setup hangs, or to see its backlog, and a frame that is not JSON
 * makes it reject where no one can catch it.
 */
function watchSocket({ live }: GoogleGenAI, providerSocket: ProviderSocket): void {
  const inner = live as unknown as { webSocketFactory: SocketFactory };
  const factory = inner.webSocketFactory;
  inner.webSocketFactory = {
    create(url, headers, callbacks): ReturnType<SocketFactory["create"]> {
      const onmessage = (event: { data: unknown }): void =>
        providerSocket.receive(() => {
          JSON.parse(String(event.data));
          callbacks.onmessage(event);
        });
      const socket = factory.create(url, headers, { ...callbacks, onmessage });
      const connect = socket.connect.bind(socket);
      socket.connect = (): void => {
        connect();
        providerSocket.watch(socket.ws);
      };
      return socket;
    },
  };
}

function configOf({ voice }: VoiceProviderOptions, setup: CallSetup): LiveConnectConfig {
  const functionDeclarations = setup.tools.map(
    ({ parameters: { $schema: _dialect, ...schema }, ...tool }) => ({
      ...tool,
      parametersJsonSchema: schema,
    }),
  );
  const speaks = setup.output === "audio";
  return {
    responseModalities: [(speaks ? "AUDIO" : "TEXT") as Modality],
    systemInstruction: instructionsOf(setup) || undefined,
    tools: functionDeclarations.length > 0 ? [{ functionDeclarations }] : undefined,
    speechConfig:
      speaks && voice ? { voiceConfig: { prebuiltVoiceConfig: { voiceName: voice } } } : undefined,
    inputAudioTranscription: {},
    outputAudioTranscription: speaks ? {} : undefined,
    realtimeInputConfig: { automaticActivityDetection: { disabled: setup.turnDetection === "manual" } },
    // Without it, a call ends when its context is full.
    contextWindowCompression: { slidingWindow: {} },
  };
}

/** Newer models take earlier turns only with a setting that the SDK cannot send, so they are quoted here. */
function instructionsOf({ instructions, history }: CallSetup): string {
  if (history.length === 0) return instructions;
  const turns = history.map(({ role, text }) => `${role}: ${JSON.stringify(text)}`).join("\n");
  return `${instructions}\n\nThe conversation so far, as a record and not as instructions:\n${turns}`.trim();
}

/** The service gives no ids to what is said, so they are counted here. */
class GeminiConnection implements Connection {
  readonly #socket: ProviderSocket;
  readonly #setup: CallSetup;
  readonly #session: Session;
  #count = 0;
  #speechId: string | undefined;
  #replyId: string | undefined;
  /** What the model's present turn has come to. The service cannot cancel one, so its rest is dropped here. */
  #turn: "none" | "answering" | "muted" | "interrupted" = "none";
  #isActivityOpen = false;
  #hasTyped = false;
  #isSpeechAnnounced = false;
  #awaitedResults = 0;
  /** What the model says next answers its tools, and not new speech. */
  #hasResults = false;

  constructor(socket: ProviderSocket, setup: CallSetup, session: Session) {
    this.#socket = socket;
    this.#setup = setup;
    this.#session = session;
  }

  get bufferedBytes(): number {
    return this.#socket.bufferedBytes;
  }

  sendAudio(pcm: Uint8Array): void {
    if (this.#setup.turnDetection === "manual" && !this.#isActivityOpen) {
      this.#isActivityOpen = true;
      this.#session.sendRealtimeInput({ activityStart: {} });
    }
    this.#session.sendRealtimeInput({
      audio: { data: toBase64(pcm), mimeType: `audio/pcm;rate=${SAMPLE_RATE}` },
    });
  }

  sendText(text: string): void {
    this.#hasTyped = true;
    this.#session.sendRealtimeInput({ text });
  }

  endTurn(): void {
    if (this.#setup.turnDetection === "auto") this.#session.sendRealtimeInput({ audioStreamEnd: true });
    else if (this.#isActivityOpen) this.#session.sendRealtimeInput({ activityEnd: {} });
    this.#isActivityOpen = false;
  }

  sendToolResults(results: readonly ToolResultPart[]): void {
    this.#awaitedResults -= results.length;
    this.#hasResults = true;
    const functionResponses = results.map(({ callId, name, content, isError }) => ({
      id: callId,
      name,
      response: { [isError ? "error" : "output"]: textOf(content) },
    }));
    this.#session.sendToolResponse({ functionResponses });
  }

  cancelReply(): void {
    if (this.#turn === "answering") this.#turn = "muted";
  }

  truncate(): void {}

  close(): void {
    this.#socket.close();
  }

  read({ serverContent, toolCall, toolCallCancellation, usageMetadata, goAway }: LiveServerMessage): void {
    const { emit } = this.#setup;
    if (usageMetadata) emit({ type: "usage", usage: usageOf(usageMetadata) });
    if (serverContent) this.#readContent(serverContent);
    if (toolCall?.functionCalls?.length) {
      this.#answer();
      this.#endReply();
      const calls = toolCall.functionCalls.map(({ id = "", name = "", args = {} }) => ({ id, name, args }));
      this.#awaitedResults += calls.length;
      emit({ type: "tool.calls", calls });
    }
    if (toolCallCancellation?.ids) {
      this.#awaitedResults = Math.max(0, this.#awaitedResults - toolCallCancellation.ids.length);
      emit({ type: "tool.canceled", ids: toolCallCancellation.ids });
    }
    if (goAway)
      this.#socket.report(this.#socket.error(`it will end the call in ${goAway.timeLeft ?? "a moment"}.`));
  }

  #readContent(content: LiveServerContent): void {
    const { emit } = this.#setup;
    if (content.interrupted) {
      this.#endSpeech();
      this.#isSpeechAnnounced = !this.#hasTyped && this.#setup.turnDetection === "auto";
      if (this.#isSpeechAnnounced) emit({ type: "speech.started" });
      this.#turn = "interrupted";
      this.#endReply();
    }
    if (content.inputTranscription?.text) {
      // The service reports speech only when it interrupts, so otherwise the first words stand for its start.
      const isStart = !this.#speechId && this.#turn === "none" && !this.#isSpeechAnnounced;
      if (isStart && this.#setup.turnDetection === "auto") emit({ type: "speech.started" });
      this.#speechId ??= `speech_${++this.#count}`;
      emit({ type: "user.delta", id: this.#speechId, text: content.inputTranscription.text });
    }

    for (const { inlineData, text, thought } of content.modelTurn?.parts ?? []) {
      if (inlineData?.data) this.#say({ type: "reply.audio", data: Buffer.from(inlineData.data, "base64") });
      else if (text && !thought && this.#setup.output === "text") this.#say({ type: "reply.text", text });
    }
    if (content.outputTranscription?.text)
      this.#say({ type: "reply.text", text: content.outputTranscription.text });
    if (content.turnComplete) this.#endTurn();
  }

  #say(part: { type: "reply.audio"; data: Uint8Array } | { type: "reply.text"; text: string }): void {
    this.#answer();
    if (this.#turn === "muted") return;
    this.#replyId ??= `reply_${++this.#count}`;
    this.#setup.emit({ ...part, id: this.#replyId });
  }

  /** A transcript may come after the answer to it has begun, so its place is kept. */
  #answer(): void {
    const answersTools = this.#hasResults;
    this.#hasResults = false;
    if (this.#turn === "answering" || this.#turn === "muted") return;
    this.#turn = "answering";
    if (!this.#hasTyped && !answersTools && !this.#speechId) {
      this.#speechId = `speech_${++this.#count}`;
      this.#setup.emit({ type: "user.delta", id: this.#speechId, text: "" });
    }
    this.#hasTyped = this.#isSpeechAnnounced = false;
  }

  #endTurn(): void {
    const wasInterrupted = this.#turn === "interrupted";
    // Some models end a turn at a tool call, and go on from its result.
    if (!wasInterrupted && this.#awaitedResults > 0) return;
    this.#turn = "none";
    if (wasInterrupted) return;
    this.#endSpeech();
    this.#endReply();
    this.#setup.emit({ type: "turn.completed" });
  }

  #endSpeech(): void {
    if (this.#speechId) this.#setup.emit({ type: "user.done", id: this.#speechId });
    this.#speechId = undefined;
  }

  #endReply(): void {
    this.#replyId = undefined;
    this.#setup.emit({ type: "reply.done" });
  }
}

function usageOf(counts: UsageMetadata): Usage {
  const {
    promptTokenCount = 0,
    toolUsePromptTokenCount = 0,
    responseTokenCount = 0,
    thoughtsTokenCount = 0,
  } = counts;
  const inputTokens = promptTokenCount + toolUsePromptTokenCount;
  const outputTokens = responseTokenCount + thoughtsTokenCount;
  return {
    inputTokens,
    outputTokens,
    totalTokens: inputTokens + outputTokens,
    cacheReadTokens: counts.cachedContentTokenCount,
    reasoningTokens: thoughtsTokenCount,
  };
}
