import type { VoiceEvent } from "./events.js";

// So that a flood of small events counts too.
const EVENT_BYTES = 200;

/** The events that a call's reader has not taken yet. */
export class EventQueue {
  #events: VoiceEvent[] = [];
  #bytes = 0;
  #wake = (): void => {};

  get bytes(): number {
    return this.#bytes;
  }

  push(event: VoiceEvent): void {
    this.#events.push(event);
    this.#bytes += sizeOf(event);
    this.#wake();
  }

  /** Of one reply, or of all. */
  dropAudio(replyId?: string): void {
    this.#events = this.#events.filter(
      (event) => event.type !== "audio" || (replyId !== undefined && event.replyId !== replyId),
    );
    this.#bytes = this.#events.reduce((sum, event) => sum + sizeOf(event), 0);
  }

  async take(): Promise<VoiceEvent> {
    for (;;) {
      const event = this.#events.shift();
      if (event) {
        this.#bytes -= sizeOf(event);
        return event;
      }
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }
}

function sizeOf(event: VoiceEvent): number {
  if (event.type === "audio") return EVENT_BYTES + event.data.byteLength;
  if (event.type === "tool.completed") return EVENT_BYTES + event.result.content.length;
  return EVENT_BYTES + ("text" in event ? event.text.length : 0);
}
