import type { IncomingMessage } from "node:http";
import type {
  ConversationItem,
  RealtimeClientEvent,
  RealtimeResponse,
  RealtimeServerEvent,
  RealtimeSessionCreateRequest,
} from "openai/resources/realtime/realtime";
import { KEY, MockService, speech } from "./mock-service.js";

type WithoutId<Event> = Event extends unknown ? Omit<Event, "event_id"> : never;

export class MockOpenAI extends MockService {
  readonly truncations: number[] = [];
  session: RealtimeSessionCreateRequest = { type: "realtime" };
  #count = 0;
  #active: RealtimeResponse | undefined;
  #uncommitted = 0;
  readonly #audioMs = new Map<string, number>();
  readonly #openCalls = new Set<string>();

  async start(): Promise<this> {
    await this.listen({
      path: "/v1/realtime",
      verifyClient: ({ req }: { req: IncomingMessage }): boolean => {
        this.keys.push(req.headers.authorization?.slice(7) ?? "");
        return this.keys.at(-1)?.startsWith(KEY) === true && req.url?.includes("model=") === true;
      },
    });
    this.server.on("connection", (socket) => {
      this.socket = socket;
      this.#active = undefined;
      socket.on("message", (data) => this.#read(JSON.parse(String(data))));
      this.send({ type: "session.created", session: { type: "realtime" } });
    });
    return this;
  }

  send(event: WithoutId<RealtimeServerEvent>): void {
    this.socket.send(JSON.stringify({ event_id: `event_${++this.#count}`, ...event }));
  }

  hear(words: string, { lateMs = 0 } = {}): void {
    const item_id = `item_${++this.#count}`;
    if (this.session.audio?.input?.turn_detection) {
      this.send({ type: "input_audio_buffer.speech_started", item_id, audio_start_ms: 0 });
      this.send({ type: "input_audio_buffer.speech_stopped", item_id, audio_end_ms: 500 });
    }
    this.send({ type: "input_audio_buffer.committed", item_id });
    const transcribe = (): void => {
      if (!this.session.audio?.input?.transcription) return;
      this.send({ type: "conversation.item.input_audio_transcription.delta", item_id, delta: words });
      this.send({
        type: "conversation.item.input_audio_transcription.completed",
        item_id,
        content_index: 0,
        transcript: words,
        usage: { type: "duration", seconds: 1 },
      });
    };
    if (lateMs) setTimeout(transcribe, lateMs);
    else transcribe();
  }

  #read(event: RealtimeClientEvent): void {
    const code = this.#accept(event);
    if (!code) return;
    // The service documents this one as harmless.
    if (code !== "response_cancel_not_active") this.refusals.push(`${event.type}: ${code}`);
    const error = { type: "invalid_request_error", code, message: code, event_id: event.event_id };
    this.send({ type: "error", error });
  }

  /** Gives the code with which the service would refuse it. */
  #accept(event: RealtimeClientEvent): string | undefined {
    switch (event.type) {
      case "session.update":
        if (event.session.type !== "realtime") return "missing_required_parameter";
        if ((event.session.output_modalities?.length ?? 1) !== 1) return "invalid_value";
        if (event.session.audio?.output?.voice === "nobody") return "invalid_value";
        this.session = event.session;
        this.instructions = event.session.instructions ?? "";
        this.toolNames = (event.session.tools ?? []).map((tool) => ("name" in tool && tool.name) || "");
        if (!this.ignoresSetup) this.send({ type: "session.updated", session: event.session });
        return undefined;
      case "input_audio_buffer.append": {
        const { length } = Buffer.from(event.audio, "base64");
        this.audioBytes += length;
        this.#uncommitted += length;
        return length === 0 || length % 2 ? "invalid_value" : undefined;
      }
      case "input_audio_buffer.commit":
        if (this.#uncommitted < 4800) return "input_audio_buffer_commit_empty";
        this.#uncommitted = 0;
        this.hear("Pushed to talk.");
        return undefined;
      case "input_audio_buffer.clear":
        this.#uncommitted = 0;
        return undefined;
      case "conversation.item.create":
        return this.#add(event.item);
      case "conversation.item.truncate":
        this.truncations.push(event.audio_end_ms);
        if (!Number.isInteger(event.audio_end_ms) || event.audio_end_ms < 0) return "invalid_type";
        return event.audio_end_ms <= (this.#audioMs.get(event.item_id) ?? -1) ? undefined : "invalid_value";
      case "response.create":
        if (this.#active) return "conversation_already_has_active_response";
        this.#respond();
        return undefined;
      case "response.cancel":
        if (!this.#active) return "response_cancel_not_active";
        this.#finish("cancelled");
        return undefined;
      default:
        return "invalid_event";
    }
  }

  #add(item: ConversationItem): string | undefined {
    if (item.type === "function_call_output") {
      this.toolOutputs.push(item.output);
      return this.#openCalls.delete(item.call_id) ? undefined : "invalid_tool_call_id";
    }
    if (item.type !== "message") return "invalid_value";
    const [part] = item.content;
    this.context.push(`${item.role}: ${part?.text}`);
    return part?.type === (item.role === "assistant" ? "output_text" : "input_text")
      ? undefined
      : "invalid_value";
  }

  #respond(): void {
    const { text, audioMs = 10, calls = [], unfinished } = this.script.shift() ?? { text: "Okay." };
    const id = ++this.#count;
    const place = { response_id: `resp_${id}`, item_id: `item_${id}`, output_index: 0, content_index: 0 };
    const output = calls.map(({ name, args }, index): ConversationItem => {
      const call_id = `call_${id}_${index}`;
      this.#openCalls.add(call_id);
      return { type: "function_call", call_id, name, arguments: JSON.stringify(args), status: "completed" };
    });
    this.#active = { id: place.response_id, output };
    this.send({ type: "response.created", response: { id: place.response_id, status: "in_progress" } });
    if (text && this.session.output_modalities?.[0] === "text") {
      this.send({ type: "response.output_text.delta", ...place, delta: text });
    } else if (text) {
      this.#audioMs.set(place.item_id, audioMs);
      this.send({ type: "response.output_audio_transcript.delta", ...place, delta: text });
      this.send({ type: "response.output_audio.delta", ...place, delta: speech(audioMs) });
    }
    if (!unfinished) this.#finish("completed");
  }

  #finish(status: RealtimeResponse["status"]): void {
    const usage = {
      input_tokens: 10,
      output_tokens: 5,
      total_tokens: 15,
      input_token_details: { cached_tokens: 2 },
    };
    this.send({ type: "response.done", response: { ...this.#active, status, usage } });
    this.#active = undefined;
  }
}
