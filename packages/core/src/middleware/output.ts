import { type Message, type OutputCall, textOf, unlessAborted } from "@keelson/contracts";
import { contextOf, type Scope } from "../turn/scope.js";
import { withContent } from "../turn/turn.js";
import { compose, wrongResult } from "./compose.js";

type Delta = { type: "text.delta"; text: string };

const RESTARTS: ReadonlySet<unknown> = new Set(["restart", "step.restarted"]);

/** Passes what one Runnable writes through `output` middleware, each text once, whether it streams or comes whole. */
export class OutputFilter {
  readonly #scope: Scope;
  readonly #isStructured: boolean;
  readonly #shown = new Map<string, string>([["", ""]]);

  constructor(scope: Scope, isStructured = false) {
    this.#isStructured = isStructured;
    this.#scope = scope;
  }

  async text(written: string): Promise<string> {
    let shown = this.#shown.get(written);
    if (shown !== undefined) return shown;
    shown = "";
    for await (const chunk of this.#pass(async function* () {
      yield written;
    }))
      shown += chunk;
    this.#shown.set(written, shown);
    return shown;
  }

  async message(message: Message): Promise<Message> {
    return withContent(message, await this.text(textOf(message.content)));
  }

  /** `events`, with each unbroken run of text deltas replaced by what the middleware makes of it. */
  async *stream<Event extends { type: string }>(
    events: AsyncIterable<Event | Delta>,
  ): AsyncGenerator<Event | Delta> {
    const source = events[Symbol.asyncIterator]();
    try {
      for (let next = await source.next(); !next.done; ) {
        if (isDelta(next.value)) next = yield* this.#streamText(next.value, source);
        else {
          yield next.value;
          next = await source.next();
        }
      }
    } finally {
      // Not awaited, since middleware that was left may still be waiting for a chunk.
      source.return?.().catch(() => {});
    }
  }

  /** Gives the event that ended the text. */
  async *#streamText<Event extends { type: string }>(
    first: Delta,
    source: AsyncIterator<Event | Delta>,
  ): AsyncGenerator<Event | Delta, IteratorResult<Event | Delta>> {
    const reasoning: (Event | Delta)[] = [];
    let [written, shown] = ["", ""];
    let end: IteratorResult<Event | Delta> | undefined;
    let failure: { error: unknown } | undefined;
    async function* read(): AsyncGenerator<string> {
      try {
        for (
          let next: IteratorResult<Event | Delta> = { value: first };
          !end;
          next = end ?? (await source.next())
        ) {
          if (next.value?.type === "reasoning.delta") reasoning.push(next.value);
          else if (next.done || !isDelta(next.value)) end = next;
          else {
            written += next.value.text;
            yield next.value.text;
          }
        }
      } catch (error) {
        failure = { error };
      }
    }
    const chunks = read();
    // What middleware held back of a text that failed, or that starts again, must not come out.
    const isVoid = (): boolean => failure !== undefined || RESTARTS.has(end?.value?.type);
    // It gets no `return`, so that leaving its loop early does not close the model's stream.
    const readable = { [Symbol.asyncIterator]: (): AsyncIterator<string> => ({ next: () => chunks.next() }) };

    try {
      for await (const text of this.#pass(() => readable)) {
        if (isVoid()) break;
        shown += text;
        if (text) yield { type: "text.delta", text };
      }
    } catch (error) {
      // What is being read heard the signal too, and may have to tidy up.
      if (this.#scope.signal?.aborted) await chunks.return(undefined);
      if (!isVoid()) throw error;
    }
    while (!(await chunks.next()).done);
    if (failure) throw failure.error;
    yield* reasoning;
    if (!isVoid()) this.#shown.set(written, shown);
    return end as IteratorResult<Event | Delta>;
  }

  async *#pass(source: () => AsyncIterable<string>): AsyncGenerator<string> {
    const { middleware, signal } = this.#scope;
    const pass = compose<OutputCall, AsyncIterable<string>>(middleware, "output", source, chunksOf);
    const chunks = pass({ isStructured: this.#isStructured, context: contextOf(this.#scope, {}) })[
      Symbol.asyncIterator
    ]();
    try {
      for (;;) {
        const next = await unlessAborted(signal, () => chunks.next());
        if (next.done) return;
        yield next.value;
      }
    } finally {
      // Not awaited, since a hook may be stuck in something that ignores the signal.
      chunks.return?.().catch(() => {});
    }
  }
}

async function* chunksOf(invoke: () => unknown, _call: OutputCall, name: string): AsyncGenerator<string> {
  const given = await invoke();
  const isStream = typeof given === "object" && given !== null && Symbol.asyncIterator in given;
  for await (const chunk of isStream ? (given as AsyncIterable<unknown>) : [given]) {
    if (typeof chunk !== "string") throw wrongResult(name, "output", "a string, or yield strings");
    yield chunk;
  }
}

function isDelta(event: { type: string }): event is Delta {
  return event.type === "text.delta";
}
