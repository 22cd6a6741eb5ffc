import { REQUEST_FIELD } from "../protocol/written-requests.js";
import { ObjectReader } from "./object-reader.js";

const REPLY_ONLY_KEYS = ["scratchpad", "finalAnswer"];

/** An object in a reply that may turn out to be its NAS_OUTPUT. */
export class Candidate {
  readonly start: number;
  readonly object: ObjectReader;
  readonly #opensReply: boolean;
  #unshown = "";
  #halfCharacter = "";

  constructor(start: number, opensReply: boolean) {
    this.start = start;
    this.#opensReply = opensReply;
    this.object = new ObjectReader((key) => {
      const isAnswer =
        key === "content" || (key === "finalAnswer" && this.object.fields.get("content") === "");
      return isAnswer ? (text): void => this.#hear(text) : undefined;
    });
  }

  get isOutput(): boolean {
    return this.object.fields.get("type") === "NAS_OUTPUT";
  }

  /** Whether the model meant it as its reply, which a brace in prose is not. */
  get isMeant(): boolean {
    const { fields } = this.object;
    return (
      this.isOutput ||
      [...fields.keys()].some((key) => REPLY_ONLY_KEYS.includes(key) || REQUEST_FIELD.test(key)) ||
      (this.#opensReply && fields.has("content"))
    );
  }

  /** The answer's text since the last call. It is held back while this could be an example in prose. */
  takeText(): string {
    if (!this.isOutput && !(this.#opensReply && !this.object.fields.has("type"))) return "";
    const text = this.#unshown;
    this.#unshown = "";
    return text;
  }

  // Half of a surrogate pair cannot be sent as UTF-8, so it waits for the other.
  #hear(text: string): void {
    const isHalf = /^[\ud800-\udbff]$/.test(text);
    this.#unshown += this.#halfCharacter + (isHalf ? "" : text);
    this.#halfCharacter = isHalf ? text : "";
  }
}
