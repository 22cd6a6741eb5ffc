import { isDeepStrictEqual } from "node:util";
import type { FinishReason, JsonObject } from "@keelson/contracts";
import { normalizeOutput } from "../protocol/normalize.js";
import type { NASOutput } from "../protocol/types.js";
import { holdsRequest, OTHER_FIELDS, REQUEST_NAMES } from "../protocol/written-requests.js";
import { Candidate } from "./candidate.js";
import { type Fault, NASParseError } from "./parse-error.js";

const THINKING_TAG = /(?:<(\/?)(think|thinking|thought|reasoning|analysis|scratchpad)>|\[(\/?)(think)\])$/i;
const RECENT_LENGTH = 24;
const FENCE = /^(```(json)?)?$/i;
const REQUEST_OPENING = new RegExp(`${REQUEST_NAMES}["'”’]?:[{[]$`, "i");
// With neither a comma nor quotes, only a field's own name tells it from prose such as "Note:".
const MORE_FIELDS = new RegExp(
  String.raw`^[\s}\]]*(,\s*[\w$-]+|(,\s*)?["'“‘][\w$-]+["'”’]|toolRequests?|${OTHER_FIELDS.join("|")})\s*:`,
);
const STRAY_REQUEST = "a request stands outside the object, or a brace closes the object too early";

/**
 * Finds the NAS_OUTPUT among a reply's prose and thinking. It takes one character at a time and never
 * goes back, so its time is linear, and how the reply was cut into pieces cannot matter.
 */
export class ReplyReader {
  /** All that it has been given. */
  source = "";
  /** The last characters outside any object, without spaces. */
  #recent = "";
  /** The name of the thinking tag that is open. */
  #thinking: string | undefined;
  #current: Candidate | undefined;
  #found: { candidate: Candidate; value: JsonObject; end: number } | undefined;
  /** Ends the search, because what follows may be the inside of the broken object. */
  #fault: Fault | undefined;
  /** The longest object that was passed over, which is the best explanation if nothing is found. */
  #nearMiss: (Fault & { length: number }) | undefined;
  #speaker: Candidate | undefined;

  push(piece: string): void {
    const offset = this.source.length;
    this.source += piece;
    for (let index = 0; index < piece.length; index++) {
      if (this.#current) this.#readObject(this.#current, piece.charAt(index), offset + index);
      else this.#readProse(piece.charAt(index), offset + index);
    }
  }

  /** The answer's text since the last call. With `replaces`, the earlier text came from a draft. */
  takeText(): { text: string; replaces: boolean } {
    const speaker = this.#fault ? undefined : (this.#found?.candidate ?? this.#current);
    const text = speaker?.takeText() ?? "";
    const replaces = text !== "" && this.#speaker !== undefined && this.#speaker !== speaker;
    if (text) this.#speaker = speaker;
    return { text, replaces };
  }

  end(finishReason?: FinishReason): NASOutput | NASParseError {
    const found = this.#found;
    const fault =
      this.#fault ?? this.#cutOff() ?? (finishReason === "length" ? this.#cutOffInProse() : undefined);
    if (fault || !found) return new NASParseError(this.source, fault ?? this.#nothingFound());
    if (MORE_FIELDS.test(this.source.slice(found.end + 1))) {
      return new NASParseError(this.source, {
        problem: "a brace closes the object too early",
        at: found.end,
      });
    }
    const output = normalizeOutput(found.value);
    return output.ok
      ? output.value
      : new NASParseError(this.source, { problem: output.problem, at: found.candidate.start });
  }

  #cutOff(): Fault | undefined {
    const isUnfinished = this.#found
      ? this.#current?.isMeant
      : this.#thinking || (this.#current && !this.#nearMiss) || this.#current?.isMeant;
    if (!isUnfinished) return undefined;
    const problem = `it was cut off before the end of its ${this.#thinking ? "thinking" : "JSON object"}`;
    return { problem, at: this.source.length, cutOff: true };
  }

  /** Among unfinished prose, an object may be a draft that the model was about to reject. */
  #cutOffInProse(): Fault | undefined {
    const found = this.#found;
    const isWholeReply =
      found &&
      FENCE.test(this.source.slice(0, found.candidate.start).replace(/\s/g, "")) &&
      /^`{0,3}$/.test(this.source.slice(found.end + 1).trim());
    if (isWholeReply) return undefined;
    return { problem: "it was cut off at the token limit", at: this.source.length, cutOff: true };
  }

  #nothingFound(): Fault {
    return (
      this.#nearMiss ?? { problem: this.source.trim() ? "it holds no JSON object" : "it is empty", at: 0 }
    );
  }

  #readProse(char: string, at: number): void {
    if (/\s/.test(char)) return;
    if (char === "{" && !this.#thinking && !this.#fault)
      this.#current = new Candidate(at, FENCE.test(this.#recent));
    this.#recent = this.#recent.slice(1 - RECENT_LENGTH) + char;
    if (this.#found && !this.#thinking && "{[".includes(char) && REQUEST_OPENING.test(this.#recent)) {
      this.#current = undefined;
      this.#fault ??= { problem: STRAY_REQUEST, at };
    }
    const tag = char === ">" || char === "]" ? THINKING_TAG.exec(this.#recent) : null;
    if (tag) this.#readTag((tag[2] ?? tag[4] ?? "").toLowerCase(), Boolean(tag[1] || tag[3]));
  }

  #readTag(name: string, closes: boolean): void {
    if (!closes) this.#thinking ??= name;
    else if (this.#thinking === name) {
      this.#thinking = undefined;
      this.#recent = "";
    } else if (!this.#thinking && name === "think") {
      // Some chat templates put the opening tag in the prompt, so all that came before was thinking.
      this.#found = this.#fault = this.#nearMiss = undefined;
      this.#recent = "";
    }
  }

  #readObject(candidate: Candidate, char: string, at: number): void {
    candidate.object.push(char);
    const { value, fault } = candidate.object;
    if (!value && !fault) return;
    this.#current = undefined;
    if (fault) {
      const placed = { problem: fault.problem, at: at - fault.back };
      if (candidate.isMeant) this.#fault = placed;
      else this.#passOver(placed, at - candidate.start);
      this.#readProse(char, at);
    } else if (!value || !candidate.isOutput) {
      if (this.#found && value && holdsRequest(value))
        this.#fault = { problem: STRAY_REQUEST, at: candidate.start };
      this.#passOver(
        { problem: 'its "type" must be "NAS_OUTPUT"', at: candidate.start },
        at - candidate.start,
      );
    } else if (!this.#found) this.#found = { candidate, value, end: at };
    else if (!isDeepStrictEqual(value, this.#found.value)) {
      this.#fault = { problem: "it holds two different NAS_OUTPUT objects", at: candidate.start };
    }
  }

  #passOver(fault: Fault, length: number): void {
    if (length > (this.#nearMiss?.length ?? 0)) this.#nearMiss = { ...fault, length };
  }
}
