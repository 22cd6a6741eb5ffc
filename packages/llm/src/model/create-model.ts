import {
  abortError,
  KeelsonError,
  type Model,
  type ModelEvent,
  type ModelRequest,
  type ModelResponse,
  type ModelSettings,
} from "@keelson/contracts";
import { BodyParser } from "../http/body-parser.js";
import { checkModelId, type Endpoint, resolveKey } from "../http/endpoint.js";
import { Exchange } from "../http/exchange.js";
import { badResponse } from "../http/failure.js";
import { redactBody } from "../http/redact.js";
import { waitToRetry } from "../http/retry.js";
import { type Concession, concessionFor } from "./concessions.js";
import { Deltas } from "./deltas.js";
import { prepare } from "./prepare.js";
import { toResponse } from "./reply.js";
import type { Wire } from "./wire.js";

/** Joins a wire format to an endpoint. Every provider's model is this loop. */
export function createModel<Body>(
  modelId: string,
  endpoint: Endpoint<Body>,
  wire: Wire<Body>,
  { temperature, maxOutputTokens, reasoning }: ModelSettings,
): Model {
  checkModelId(modelId, endpoint.provider);
  const defaults = { temperature, maxOutputTokens, reasoning };
  // Output schemas that the provider refused, so that each costs one failed request only.
  const refusedOutputs = new WeakSet<object>();
  // The same for JSON mode, by whether the request streamed: some servers refuse only the two together.
  const refusedJsonMode = new Set<boolean>();

  // One generator from the socket to the consumer: every further layer would be paid for on each delta.
  async function* call(request: ModelRequest, stream: boolean): AsyncGenerator<ModelEvent, void> {
    const { signal } = request;
    if (signal?.aborted) throw abortError(signal);
    const key = resolveKey(endpoint, request);
    const concessions: Concession[] =
      request.output && refusedOutputs.has(request.output) ? ["output-format"] : [];
    if (request.jsonMode && !request.output && refusedJsonMode.has(stream)) concessions.push("json-mode");
    const keepsRaw = request.includeRaw && !stream;
    let prepared = prepare(wire, request, { defaults, stream, concessions });
    const compose = await endpoint.connect();

    for (let retries = 0; ; ) {
      const { body, output, warnings } = prepared;
      const exchange = new Exchange(endpoint, key, signal);
      const deltas = new Deltas(output);
      let response: ModelResponse | undefined;
      let failure: KeelsonError | undefined;
      let hasYielded = false;
      let rawBody = "";
      try {
        const reader = wire.reader(deltas);
        const parser = new BodyParser(reader);
        while (!response && !failure) {
          try {
            if (!exchange.isOpen) await exchange.open(compose, body, stream);
            const piece = await exchange.read();
            if (keepsRaw) rawBody += piece ?? "";
            if (piece === undefined) parser.end();
            else parser.feed(piece);
            if (piece === undefined || parser.done) {
              const reply = reader.result(parser.done);
              if (!reply) throw badResponse("its reply ended with no finish reason");
              response = toResponse(reply, output, warnings);
              deltas.complete(response);
            }
          } catch (error) {
            failure = exchange.explain(error);
          }
          // What arrived before a failure is delivered too, so that packet boundaries change nothing.
          const arrived = deltas.take();
          if (!stream) continue;
          for (const delta of arrived) {
            if (signal?.aborted) throw abortError(signal);
            hasYielded = true;
            yield delta;
          }
        }
      } finally {
        exchange.close(response !== undefined);
      }

      if (signal?.aborted) throw abortError(signal);
      if (response) {
        if (request.output && concessions.includes("output-format")) refusedOutputs.add(request.output);
        if (concessions.includes("json-mode")) refusedJsonMode.add(stream);
        if (keepsRaw) response.raw = redactBody(rawBody, endpoint, key);
        yield { type: "finish", response };
        return;
      }
      if (hasYielded && !request.restartable) throw failure;
      const concession = concessionFor(failure, prepared.dispensable());
      if (concession) {
        concessions.push(concession);
        prepared = prepare(wire, request, { defaults, stream, concessions });
      } else await waitToRetry(failure, retries++, endpoint, signal);
      if (hasYielded) yield { type: "restart" };
    }
  }

  return {
    provider: endpoint.provider,
    modelId,
    stream: (request) => call(request, true),
    async generate(request): Promise<ModelResponse> {
      for await (const event of call(request, false)) if (event.type === "finish") return event.response;
      throw new KeelsonError("internal", "A model call ended with no response.");
    },
  };
}
