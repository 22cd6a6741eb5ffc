import {
  checkCounts,
  KeelsonError,
  type Message,
  type Model,
  type ModelEvent,
  type ModelRequest,
  type ModelResponse,
  type ProviderConfig,
  textOf,
} from "@keelson/contracts";
import { given } from "./http/endpoint.js";
import { redactorFor } from "./http/redact.js";
import { modelRegistry } from "./registry.js";

export interface ChatLLMConfig extends ProviderConfig {
  /** "groq", "anthropic", "gemini", "openai", or any other name in `modelRegistry`. */
  provider?: string;
  /** The provider's id for the model. A Model needs no `provider`, key or address. */
  model: string | Model;
  /** The same as `apiKey`. The default is the provider's environment variable. */
  api_key?: string;
  /** 0.7 by default. */
  temperature?: number;
  /** 1,024 by default. */
  maxOutputTokens?: number;
  /** For estimating tokens when the provider reports none. 4 by default. */
  estCharsPerToken?: number;
  /** Prints each prompt and reply, with keys masked. */
  verbose?: boolean;
}

export interface ChatInput {
  system?: string;
  user: string;
}

export interface ChatOptions
  extends Pick<ModelRequest, "temperature" | "maxOutputTokens" | "jsonMode" | "signal"> {
  verbose?: boolean;
}

export interface ChatResult {
  text: string;
  /** The provider's total, or else an estimate. */
  tokensUsed: number;
  /** The body of the provider's reply. */
  raw: unknown;
}

/**
 * One prompt in and one text out, on any provider. It is also a Model with these defaults.
 *
 * @example
 * const llm = new ChatLLM({ provider: "groq", model: "llama-3.3-70b-versatile" });
 * const { text, tokensUsed } = await llm.chat({ system: "Be brief.", user: "Hello" });
 */
export class ChatLLM implements Model {
  readonly provider: string;
  readonly modelId: string;
  readonly temperature: number;
  readonly maxOutputTokens: number;
  readonly estCharsPerToken: number;
  readonly verbose: boolean;
  readonly #model: Model;
  readonly #apiKey: string | undefined;

  constructor(config: ChatLLMConfig) {
    this.#apiKey = given(config?.api_key) ?? given(config?.apiKey);
    this.#model = modelOf(config, this.#apiKey);
    this.provider = this.#model.provider;
    this.modelId = this.#model.modelId;
    this.temperature = config.temperature ?? 0.7;
    this.maxOutputTokens = config.maxOutputTokens ?? 1024;
    this.estCharsPerToken = config.estCharsPerToken ?? 4;
    this.verbose = config.verbose ?? false;
    checkCounts("ChatLLM", { maxOutputTokens: this.maxOutputTokens });
    if (!(this.estCharsPerToken > 0)) {
      throw new KeelsonError("invalid_config", "ChatLLM: estCharsPerToken must be a number above 0.");
    }
  }

  async chat(input: ChatInput | string, options: ChatOptions = {}): Promise<ChatResult> {
    const { system, user }: Partial<ChatInput> = typeof input === "string" ? { user: input } : { ...input };
    if (typeof user !== "string" || typeof (system ?? "") !== "string") {
      throw new KeelsonError("invalid_input", "chat() takes { system, user }, which are strings.");
    }
    const { verbose = this.verbose, ...settings } = options ?? {};
    const messages: Message[] = [{ role: "user", content: user }];
    if (system) messages.unshift({ role: "system", content: system });
    const response = await this.#generate({ ...settings, messages, includeRaw: true }, verbose);
    const { text, refusal = "", usage, raw } = response;
    return { text: text || refusal, tokensUsed: usage.totalTokens, raw };
  }

  generate(request: ModelRequest): Promise<ModelResponse> {
    return this.#generate(request, this.verbose);
  }

  async *stream(request: ModelRequest): AsyncGenerator<ModelEvent, void> {
    for await (const event of this.#model.stream(this.#begin(request, this.verbose))) {
      yield event.type === "finish"
        ? { type: "finish", response: this.#finish(request, event.response, this.verbose) }
        : event;
    }
  }

  async #generate(request: ModelRequest, verbose: boolean): Promise<ModelResponse> {
    return this.#finish(request, await this.#model.generate(this.#begin(request, verbose)), verbose);
  }

  #begin(request: ModelRequest, verbose: boolean): ModelRequest {
    if (verbose) for (const { role, content } of request.messages) this.#log(request, role, textOf(content));
    return {
      ...request,
      temperature: request.temperature ?? this.temperature,
      maxOutputTokens: request.maxOutputTokens ?? this.maxOutputTokens,
    };
  }

  #finish(request: ModelRequest, response: ModelResponse, verbose: boolean): ModelResponse {
    let { usage } = response;
    if (usage.totalTokens === 0) {
      const estimate = (text: string): number => Math.ceil(text.length / this.estCharsPerToken);
      const inputTokens = estimate(request.messages.map(({ content }) => textOf(content)).join(""));
      const outputTokens = estimate(response.text);
      usage = { inputTokens, outputTokens, totalTokens: inputTokens + outputTokens };
    }
    if (verbose) this.#log(request, `reply (${usage.totalTokens} tokens)`, response.text);
    // A Model from elsewhere may have no body to show.
    return { ...response, usage, ...(request.includeRaw && { raw: response.raw ?? response }) };
  }

  #log({ apiKey, keys = {} }: ModelRequest, label: string, text: string): void {
    const variables = Object.keys(process.env).filter((name) => name.endsWith("_API_KEY"));
    const secrets = [
      this.#apiKey,
      apiKey,
      ...Object.values(keys),
      ...variables.map((name) => process.env[name]),
    ];
    const masked = redactorFor({ headers: {} }, secrets.map(given))(text);
    console.log(`[ChatLLM ${this.provider}/${this.modelId}] ${label}: ${masked}`);
  }
}

function modelOf(config: ChatLLMConfig, apiKey: string | undefined): Model {
  const { provider, model, baseURL, headers, maxRetries, timeoutMs, api, project, location } = config ?? {};
  if (typeof model === "object" && typeof model?.generate === "function") return model;
  // No provider is assumed, because the key would then go to a company that it was not meant for.
  if (!given(provider) || typeof model !== "string" || !given(model)) {
    throw new KeelsonError(
      "invalid_config",
      'ChatLLM needs a `provider` ("groq", "anthropic", "gemini" or "openai") and the id of its `model`.',
    );
  }
  const providerConfig = { apiKey, baseURL, headers, maxRetries, timeoutMs, api, project, location };
  return modelRegistry.resolve({ provider, model, providerConfig });
}
