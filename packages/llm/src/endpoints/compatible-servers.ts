import { KeelsonError } from "@keelson/contracts";
import { checkBaseURL, fromEnvironment, given, type Service } from "../http/endpoint.js";
import type { DialectName } from "../wire/chat/dialects.js";

interface KnownServer {
  baseURL(): string;
  dialect: DialectName;
  keyOptional?: boolean;
}

const OLLAMA_PORT = "11434";

/** Each takes its key from the variable named after it, such as MISTRAL_API_KEY. */
export const KNOWN_SERVERS: ReadonlyMap<string, KnownServer> = new Map<string, KnownServer>([
  ["ollama", { baseURL: ollamaBaseURL, dialect: "generic", keyOptional: true }],
  [
    "vllm",
    {
      baseURL: () => fromEnvironment("VLLM_BASE_URL") ?? "http://127.0.0.1:8000/v1",
      dialect: "generic",
      keyOptional: true,
    },
  ],
  ["openrouter", { baseURL: () => "https://openrouter.ai/api/v1", dialect: "openrouter" }],
  ["deepseek", { baseURL: () => "https://api.deepseek.com", dialect: "deepseek" }],
  ["mistral", { baseURL: () => "https://api.mistral.ai/v1", dialect: "mistral" }],
]);

export function compatibleServer(options: {
  name?: string;
  baseURL?: string;
}): Service & { dialect: DialectName } {
  const name = given(options.name);
  const known = name ? KNOWN_SERVERS.get(name) : undefined;
  const baseURL = given(options.baseURL) ?? known?.baseURL();
  if (!baseURL) {
    const message = "An OpenAI-compatible server needs `baseURL`, such as http://127.0.0.1:8000/v1.";
    throw new KeelsonError("invalid_config", message);
  }
  const url = checkBaseURL(baseURL, name ?? "an OpenAI-compatible server");
  return {
    provider: name ?? `openai-compatible@${url.host}`,
    // Ollama's address is usually given without the path of its compatible API.
    baseURL: name === "ollama" ? baseURL.replace(/(\/api|\/v1)?\/*$/, "/v1") : baseURL,
    keyVariables: name && known ? [`${name.toUpperCase()}_API_KEY`] : [],
    keyOptional: known ? known.keyOptional : true,
    dialect: known?.dialect ?? dialectOfHost(url.hostname),
  };
}

function dialectOfHost(hostname: string): DialectName {
  if (/(^|\.)openrouter\.ai$/.test(hostname)) return "openrouter";
  if (hostname.endsWith(".deepseek.com")) return "deepseek";
  return hostname.endsWith(".mistral.ai") ? "mistral" : "generic";
}

/** OLLAMA_HOST is also what the server binds, so it may lack a scheme, a port or a host, or be 0.0.0.0. */
function ollamaBaseURL(): string {
  const address = fromEnvironment("OLLAMA_BASE_URL", "OLLAMA_HOST") ?? "";
  const url = address.includes("://") ? address : `http://${withOllamaPort(address)}`;
  return url.replace(/\/\/(0\.0\.0\.0|\[::\])?(?=[:/]|$)/, "//127.0.0.1");
}

function withOllamaPort(address: string): string {
  return address.replace(/^[^/]*/, (host) => (/:\d+$/.test(host) ? host : `${host}:${OLLAMA_PORT}`));
}
