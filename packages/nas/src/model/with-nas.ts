import {
  abortError,
  KeelsonError,
  type Model,
  ModelError,
  type ModelEvent,
  type ModelRequest,
  type ModelResponse,
  sumUsage,
} from "@keelson/contracts";
import { checkReprompts, correction, isDeclined, type RepromptOptions } from "../protocol/reprompts.js";
import { NASParseError } from "../reader/parse-error.js";
import { ReplyReader } from "../reader/reply-reader.js";
import { carriedScratchpad } from "./carried-scratchpad.js";
import { checkRequest, toNASMessages } from "./request.js";
import { toRefusal, toResponse } from "./response.js";
import { BEGAN_AGAIN, ShownText } from "./shown-text.js";

/**
 * Gives tool use to any model that can write JSON. It keeps no state, so one serves every session.
 *
 * @example
 * new Agent({ name: "assistant", model: withNAS(modelRegistry.resolve("ollama/gemma3")), tools });
 */
export function withNAS(model: Model, options: RepromptOptions = {}): Model {
  if (typeof model?.generate !== "function") {
    throw new KeelsonError("invalid_config", 'withNAS needs a model, such as openai("gpt-4o").');
  }
  const { provider, modelId } = model;
  const { maxReprompts, jsonMode } = checkReprompts(options);

  async function* call(request: ModelRequest, streaming: boolean): AsyncGenerator<ModelEvent, void> {
    checkRequest(request);
    const { tools: _tools, toolChoice: _toolChoice, output: _output, signal, ...settings } = request;
    const scratchpad = carriedScratchpad(request.messages);
    const shown = new ShownText(provider, request.restartable ?? false);
    const warnings: string[] = [];
    let messages = toNASMessages(request, scratchpad);
    let usage = sumUsage();

    for (let attempt = 1; ; attempt++) {
      if (signal?.aborted) throw abortError(signal);
      const plain = { ...settings, messages, signal, jsonMode };
      const { reader, response } = streaming
        ? yield* readStream(model, plain, showsEarly(request) ? shown : undefined)
        : readWhole(await model.generate(plain));
      usage = sumUsage(usage, response.usage);
      const inner = { ...response, usage, warnings: [...warnings, ...(response.warnings ?? [])] };

      const outcome = isDeclined(response)
        ? toRefusal(shown.text, inner)
        : toResponse(reader.end(response.finishReason), inner, request, scratchpad);
      if (typeof outcome !== "string" && !(outcome instanceof NASParseError)) {
        yield* shown.complete(outcome.text);
        yield { type: "finish", response: outcome };
        return;
      }

      const reason = explain(outcome, response);
      if (attempt > maxReprompts) {
        const message = `Model "${modelId}" gave no usable reply in ${attempt} ${attempt === 1 ? "try" : "tries"}. ${reason}`;
        throw new ModelError("invalid_output", message, { provider });
      }
      yield* shown.retract(reason);
      warnings.push(`The model was asked again. ${reason}`);
      messages = [...messages, ...correction(response.text, outcome)];
    }
  }

  return {
    provider,
    modelId,
    stream: (request) => call(request, true),
    async generate(request): Promise<ModelResponse> {
      for await (const event of call(request, false)) if (event.type === "finish") return event.response;
      throw new KeelsonError("internal", "A call through NAS ended with no response.");
    },
  };
}

interface Reading {
  reader: ReplyReader;
  response: ModelResponse;
}

function readWhole(response: ModelResponse): Reading {
  const reader = new ReplyReader();
  reader.push(response.text);
  return { reader, response };
}

async function* readStream(
  model: Model,
  request: ModelRequest,
  shown: ShownText | undefined,
): AsyncGenerator<ModelEvent, Reading> {
  let reader = new ReplyReader();
  for await (const event of model.stream(request)) {
    if (event.type === "finish") {
      const { response } = event;
      return response.text === reader.source ? { reader, response } : readWhole(response);
    }
    if (event.type === "restart") reader = new ReplyReader();
    if (event.type === "text.delta") reader.push(event.text);
    if (!shown) continue;
    const { text, replaces } = reader.takeText();
    if (replaces || event.type === "restart") yield* shown.retract(BEGAN_AGAIN);
    yield* shown.add(text);
  }
  const message = `The stream of model "${model.modelId}" ended without finishing.`;
  throw new ModelError("provider_bad_response", message, { provider: model.provider });
}

/** Text waits for the end if it is not the answer, or may well have to be taken back and cannot be. */
function showsEarly({ output, toolChoice, restartable }: ModelRequest): boolean {
  return !output && (restartable || (toolChoice !== "required" && typeof toolChoice !== "object"));
}

/** Callers see this, so it has no snippet, which could hold the scratchpad. */
function explain(fault: NASParseError | string, { finishReason }: ModelResponse): string {
  if (typeof fault === "string") return `Its reply was refused: ${fault}`;
  const advice = finishReason === "length" ? " It reached the token limit, so raise maxOutputTokens." : "";
  return `Its reply is not valid NAS: ${fault.problem} (line ${fault.line}, column ${fault.column}).${advice}`;
}
