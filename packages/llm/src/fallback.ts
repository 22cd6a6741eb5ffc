import {
  abortError,
  bindApiKey,
  isKeelsonError,
  KeelsonError,
  type Model,
  ModelError,
  type ModelEvent,
  type ModelRequest,
  type ModelResponse,
  toErrorInfo,
} from "@keelson/contracts";
import { given } from "./http/endpoint.js";

interface Miss {
  model: Model;
  error: unknown;
}

/**
 * Tries each model in turn, each with its own retries, until one answers. It goes by the first model's
 * provider, which alone receives a caller's unaddressed key.
 *
 * @example
 * fallback([anthropic("claude-sonnet-5"), openai("gpt-5.4")]);
 */
export function fallback(models: readonly Model[]): Model {
  const chain = Array.isArray(models) ? [...models] : [];
  const primary: Model | undefined = chain[0];
  if (!primary || !chain.every((model) => typeof model?.generate === "function")) {
    throw new KeelsonError("invalid_config", "`fallback` needs a list of one or more models.");
  }
  const { provider, modelId } = primary;

  return {
    provider,
    modelId,

    async generate(original): Promise<ModelResponse> {
      const request = withBoundKey(original, provider);
      const misses: Miss[] = [];
      for (const model of chain) {
        try {
          return withNotice(await model.generate(request), model, misses);
        } catch (error) {
          throwIfAborted(error, request);
          misses.push({ model, error });
        }
      }
      throw allFailed(misses);
    },

    async *stream(original): AsyncGenerator<ModelEvent, void> {
      const request = withBoundKey(original, provider);
      const misses: Miss[] = [];
      let hasDeltas = false;
      for (const model of chain) {
        if (hasDeltas) yield { type: "restart" };
        hasDeltas = false;
        try {
          for await (const event of model.stream(request)) {
            if (event.type === "finish") {
              yield { type: "finish", response: withNotice(event.response, model, misses) };
              return;
            }
            hasDeltas = event.type !== "restart";
            yield event;
          }
          const message = `The stream of ${nameOf(model)} ended with no finish event.`;
          throw new ModelError("provider_bad_response", message, { provider: model.provider });
        } catch (error) {
          throwIfAborted(error, request);
          if (hasDeltas && !request.restartable) throw error;
          misses.push({ model, error });
        }
      }
      throw allFailed(misses);
    },
  };
}

function withBoundKey(request: ModelRequest, provider: string): ModelRequest {
  // A blank entry would hide the unaddressed key.
  const keys =
    request.keys && Object.fromEntries(Object.entries(request.keys).filter(([, key]) => given(key)));
  return { ...request, apiKey: undefined, keys: bindApiKey(provider, { apiKey: request.apiKey, keys }) };
}

function throwIfAborted(error: unknown, { signal }: ModelRequest): void {
  if (signal?.aborted) throw abortError(signal);
  if (isKeelsonError(error, "aborted")) throw error;
}

function nameOf({ provider, modelId }: Model): string {
  return `${provider}/${modelId}`;
}

function withNotice(response: ModelResponse, answerer: Model, misses: readonly Miss[]): ModelResponse {
  if (misses.length === 0) return response;
  const failed = misses.map(({ model, error }) => `${nameOf(model)} (${toErrorInfo(error).code})`);
  const notice = `${nameOf(answerer)} answered in place of ${failed.join(" and ")}.`;
  return { ...response, warnings: [notice, ...(response.warnings ?? [])] };
}

/** Has the first model's code and facts, and every model's message. */
function allFailed(misses: readonly Miss[]): unknown {
  const [first] = misses;
  if (!first || misses.length === 1) return first?.error;
  const reasons = misses.map(({ model, error }) => `${nameOf(model)}: ${toErrorInfo(error).message}`);
  const { status, retryable, retryAfterMs } =
    first.error instanceof ModelError ? first.error : ({} as Partial<ModelError>);
  return new ModelError(toErrorInfo(first.error).code, `Every model failed.\n${reasons.join("\n")}`, {
    provider: first.model.provider,
    status,
    retryable,
    retryAfterMs,
    cause: new AggregateError(misses.map(({ error }) => error)),
  });
}
