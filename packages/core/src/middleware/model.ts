import {
  isObject,
  KeelsonError,
  type Model,
  type ModelCall,
  type ModelEvent,
  type ModelRequest,
  type ModelResponse,
  sumUsage,
  type Usage,
  unlessAborted,
} from "@keelson/contracts";
import { contextOf, type Scope } from "../turn/scope.js";
import { visibleText, withContent } from "../turn/turn.js";
import { compose, hasHook, wrongResult } from "./compose.js";
import { OutputFilter } from "./output.js";
import { relay } from "./relay.js";

/** `model` as one step calls it: through the run's `model` and `output` middleware, if it has any. */
export function withMiddleware(scope: Scope, model: Model, step: number): Model {
  return hasHook(scope, "model") || hasHook(scope, "output") ? new StepModel(scope, model, step) : model;
}

class StepModel implements Model {
  readonly #scope: Scope;
  readonly #step: number;
  /** The agent's, until middleware passes the call to another. */
  #model: Model;
  /** The text that readers have so far, if they have had any delta. */
  #streamed: string | undefined;

  constructor(scope: Scope, model: Model, step: number) {
    this.#scope = scope;
    this.#step = step;
    this.#model = model;
  }

  get provider(): string {
    return this.#model.provider;
  }

  get modelId(): string {
    return this.#model.modelId;
  }

  async generate(request: ModelRequest): Promise<ModelResponse> {
    const ask = (model: Model, passed: ModelRequest): Promise<ModelResponse> => model.generate(passed);
    const response = await unlessAborted(request.signal, () => this.#pass(request, ask));
    return filtered(response, new OutputFilter(this.#scope, request.output !== undefined));
  }

  async *stream(request: ModelRequest): AsyncGenerator<ModelEvent> {
    const filter = new OutputFilter(this.#scope, request.output !== undefined);
    for await (const event of filter.stream(this.#events(request)))
      yield event.type === "finish" ? { ...event, response: await filtered(event.response, filter) } : event;
  }

  async *#events(request: ModelRequest): AsyncGenerator<ModelEvent> {
    const response = yield* relay<ModelEvent, ModelResponse>(request.signal, (follow) =>
      this.#pass(request, (model, passed) => follow((signal) => this.#deltas(model, { ...passed, signal }))),
    );
    if (this.#streamed && this.#streamed !== visibleText(response)) yield { type: "restart" };
    yield { type: "finish", response };
  }

  async *#deltas(model: Model, request: ModelRequest): AsyncGenerator<ModelEvent, ModelResponse> {
    // Middleware is asking a second time.
    if (this.#streamed !== undefined) yield { type: "restart" };
    this.#streamed = undefined;
    for await (const event of model.stream(request)) {
      if (event.type === "finish") return event.response;
      this.#streamed =
        event.type === "restart"
          ? ""
          : (this.#streamed ?? "") + (event.type === "text.delta" ? event.text : "");
      yield event;
    }
    throw unfinishedStream(model);
  }

  async #pass(
    { signal, keys, restartable, ...request }: ModelRequest,
    ask: (model: Model, request: ModelRequest) => Promise<ModelResponse>,
  ): Promise<ModelResponse> {
    const spent: Usage[] = [];
    const pass = compose<ModelCall, Promise<ModelResponse>>(
      this.#scope.middleware,
      "model",
      async (call) => {
        const response = await ask(call.model, { ...call.request, signal, keys, restartable });
        this.#model = call.model;
        spent.push(response.usage);
        return response;
      },
      async (invoke, _call, name) => {
        const response = await invoke();
        if (isObject(response)) return complete(response);
        throw wrongResult(name, "model", 'next(call), or a response such as { text: "…" }');
      },
    );
    const response = await pass({
      model: this.#model,
      request,
      step: this.#step,
      context: contextOf(this.#scope, {}),
    });
    // Every call was paid for, whichever answer was kept.
    return spent.length > 0 ? { ...response, usage: sumUsage(...spent) } : response;
  }
}

async function filtered(response: ModelResponse, filter: OutputFilter): Promise<ModelResponse> {
  const text = await filter.text(visibleText(response));
  return text === visibleText(response)
    ? response
    : complete({ ...response, text, refusal: response.refusal && text });
}

/** Fills in what middleware left out, and has the message, which is what gets stored, follow what it changed. */
function complete(response: Partial<ModelResponse>): ModelResponse {
  const {
    text = "",
    toolCalls = [],
    usage = sumUsage(),
    message = { role: "assistant", content: "" },
  } = response;
  const { finishReason = toolCalls.length > 0 ? "tool-calls" : "stop" } = response;
  return {
    ...response,
    text,
    toolCalls,
    usage,
    finishReason,
    message: withContent(message, text || response.refusal || "", toolCalls),
  };
}

export function unfinishedStream({ modelId }: Model): KeelsonError {
  return new KeelsonError(
    "provider_bad_response",
    `The stream of model "${modelId}" ended without finishing.`,
  );
}
