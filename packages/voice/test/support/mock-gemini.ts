import type { LiveClientMessage, LiveClientSetup, LiveServerContent, LiveServerMessage } from "@google/genai";
import { KEY, MockService, speech } from "./mock-service.js";

export class MockGemini extends MockService {
  setup: LiveClientSetup | undefined;
  readonly openCalls = new Set<string>();
  #count = 0;
  #isAnswering = false;
  #isActivityOpen = false;

  async start(): Promise<this> {
    await this.listen({});
    this.server.on("connection", (socket, { url = "" }) => {
      this.socket = socket;
      this.setup = undefined;
      this.#isAnswering = false;
      const key = /GenerativeService\.BidiGenerateContent\?key=(.*)/.exec(url)?.[1] ?? "";
      this.keys.push(key);
      socket.on("message", (data) => {
        // It refuses by hanging up, and only once it has been sent something.
        if (!key.startsWith(KEY)) return socket.close(1007, `API key not valid: ${key}`);
        const problem = this.#accept(JSON.parse(String(data)));
        if (!problem) return;
        this.refusals.push(problem);
        socket.close(1007, problem);
      });
    });
    return this;
  }

  /** In binary frames, as the service does. */
  send(message: Omit<LiveServerMessage, "text" | "data">): void {
    this.socket.send(Buffer.from(JSON.stringify(message)));
  }

  hear(words: string, { lateMs = 0 } = {}): void {
    this.#interrupt();
    const transcribe = (): void => {
      if (!this.setup?.inputAudioTranscription) return;
      for (const text of words.split(/(?= )/)) this.#content({ inputTranscription: { text } });
    };
    if (!lateMs) transcribe();
    this.#respond((finish) => {
      if (!lateMs) return finish();
      setTimeout(() => {
        transcribe();
        finish();
      }, lateMs);
    });
  }

  #content(serverContent: LiveServerContent): void {
    this.send({ serverContent });
  }

  #interrupt(): void {
    if (!this.#isAnswering) return;
    this.#isAnswering = false;
    if (this.openCalls.size > 0) this.send({ toolCallCancellation: { ids: [...this.openCalls] } });
    this.openCalls.clear();
    this.#content({ interrupted: true });
    this.#content({ turnComplete: true });
  }

  /** Gives the reason with which the service would hang up. */
  #accept(message: LiveClientMessage): string | undefined {
    const { setup, clientContent, realtimeInput, toolResponse } = message;
    if (Object.keys(message).length !== 1) return "Exactly one field must be set";
    if (Boolean(setup) === Boolean(this.setup)) return "setup must be the first message, and only the first";
    if (setup) return this.#setUp(setup);
    if (clientContent) return "clientContent is only for initial history, and needs historyConfig";
    if (realtimeInput?.text) {
      this.#interrupt();
      this.#respond();
    } else if (realtimeInput) return this.#listen(realtimeInput);
    for (const { id = "", response } of toolResponse?.functionResponses ?? []) {
      if (!this.openCalls.delete(id)) return "Unknown function call id";
      this.toolOutputs.push(response?.error ? `Error: ${response.error}` : String(response?.output));
    }
    if (toolResponse && this.openCalls.size === 0) this.#respond();
    return undefined;
  }

  #setUp(setup: LiveClientSetup): string | undefined {
    const { model, generationConfig, systemInstruction, tools = [] } = setup;
    if (!model?.startsWith("models/") || generationConfig?.responseModalities?.length !== 1)
      return "Invalid setup";
    if (JSON.stringify(generationConfig).includes("nobody")) return "Invalid voice";
    this.setup = setup;
    this.instructions = (systemInstruction as { parts: { text: string }[] })?.parts[0]?.text ?? "";
    this.toolNames = tools.flatMap((tool) =>
      "functionDeclarations" in tool ? (tool.functionDeclarations ?? []).map(({ name = "" }) => name) : [],
    );
    if (!this.ignoresSetup) this.send({ setupComplete: {} });
    return undefined;
  }

  #listen(input: NonNullable<LiveClientMessage["realtimeInput"]>): string | undefined {
    const { audio, activityStart, activityEnd, audioStreamEnd } = input;
    const isManual = this.setup?.realtimeInputConfig?.automaticActivityDetection?.disabled;
    if (isManual ? audioStreamEnd : activityStart || activityEnd)
      return "Not allowed with this activity detection";
    if (audio && !/^audio\/pcm;rate=\d+$/.test(audio.mimeType ?? "")) return "Unsupported media type";
    if (isManual && !activityStart && !this.#isActivityOpen) return "No activity has started";
    this.audioBytes += Buffer.from(audio?.data ?? "", "base64").length;
    if (activityStart || activityEnd) this.#isActivityOpen = Boolean(activityStart);
    if (activityEnd) this.hear("Pushed to talk.");
    return undefined;
  }

  #respond(whenSaid = (finish: () => void): void => finish()): void {
    const { text, audioMs = 10, calls = [], unfinished } = this.script.shift() ?? { text: "Okay." };
    this.#isAnswering = true;
    if (text && this.setup?.generationConfig?.responseModalities?.[0] === "TEXT") {
      this.#content({ modelTurn: { parts: [{ text }] } });
    } else if (text) {
      const inlineData = { mimeType: "audio/pcm;rate=24000", data: speech(audioMs) };
      this.#content({ modelTurn: { parts: [{ text: "Thinking.", thought: true }, { inlineData }] } });
      if (this.setup?.outputAudioTranscription) this.#content({ outputTranscription: { text } });
    }
    const functionCalls = calls.map((call) => ({ id: `call_${++this.#count}`, ...call }));
    for (const { id } of functionCalls) this.openCalls.add(id);
    if (calls.length > 0) this.send({ toolCall: { functionCalls } });
    if (calls.length > 0 || unfinished) return;
    whenSaid(() => {
      this.#content({ generationComplete: true });
      // The service holds back the end of a turn until its audio should have been played.
      if (audioMs > 1000) return;
      this.#isAnswering = false;
      const usageMetadata = { promptTokenCount: 10, responseTokenCount: 5, cachedContentTokenCount: 2 };
      this.send({ serverContent: { turnComplete: true }, usageMetadata });
    });
  }
}
