import { ModelError, type ModelEvent } from "@keelson/contracts";

/** The text that a stream's consumer has been given, which must end up equal to the response's. */
export class ShownText {
  text = "";
  readonly #provider: string;
  readonly #restartable: boolean;

  constructor(provider: string, restartable: boolean) {
    this.#provider = provider;
    this.#restartable = restartable;
  }

  *add(text: string): Generator<ModelEvent, void> {
    if (!text) return;
    this.text += text;
    yield { type: "text.delta", text };
  }

  /** Takes it all back, or throws if the consumer cannot. `reason` is a whole sentence. */
  *retract(reason: string): Generator<ModelEvent, void> {
    if (!this.text) return;
    if (!this.#restartable) {
      const message = `${reason} Some of its text had already streamed, and the request is not restartable.`;
      throw new ModelError("invalid_output", message, { provider: this.#provider });
    }
    this.text = "";
    yield { type: "restart" };
  }

  *complete(whole: string): Generator<ModelEvent, void> {
    if (!whole.startsWith(this.text)) yield* this.retract(BEGAN_AGAIN);
    yield* this.add(whole.slice(this.text.length));
  }
}

export const BEGAN_AGAIN = "The model began its answer again.";
