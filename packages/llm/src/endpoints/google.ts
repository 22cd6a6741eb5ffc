import type { GoogleGenAI, GoogleGenAIOptions, HttpOptions } from "@google/genai";
import { errorMessage, loadPeer } from "@keelson/contracts";
import {
  type Compose,
  type Connection,
  createEndpoint,
  type Endpoint,
  fromEnvironment,
  given,
  type Outgoing,
} from "../http/endpoint.js";
import { Failure } from "../http/failure.js";
import { PLACEHOLDER_KEY } from "../http/sdk.js";
import type { HttpRequest } from "../http/transfer.js";
import { withExtras } from "../json.js";
import type { ConnectionOptions } from "../options.js";

/** Makes one SDK call, with `httpOptions` in its config. Its result is not used. */
export type GoogleCall<Body> = (
  client: GoogleGenAI,
  body: Body,
  httpOptions: HttpOptions,
  stream: boolean,
) => Promise<unknown>;

export interface VertexAccess {
  project?: string;
  location?: string;
  googleAuthOptions?: object;
}

export function geminiEndpoint<Body>(options: ConnectionOptions, call: GoogleCall<Body>): Endpoint<Body> {
  const baseURL =
    given(options.baseURL) ??
    fromEnvironment("GOOGLE_GEMINI_BASE_URL") ??
    "https://generativelanguage.googleapis.com";
  // In the SDK's order, which its warning about having both states.
  const service = { provider: "google", baseURL, keyVariables: ["GOOGLE_API_KEY", "GEMINI_API_KEY"] };
  return createEndpoint(service, options, (connection) =>
    connect(connection, call, () => ({
      vertexai: false,
      apiKey: PLACEHOLDER_KEY,
      httpOptions: { baseUrl: baseURL },
    })),
  );
}

export function vertexEndpoint<Body>(
  options: ConnectionOptions & VertexAccess,
  call: GoogleCall<Body>,
): Endpoint<Body> {
  const baseUrl = given(options.baseURL) ?? fromEnvironment("GOOGLE_VERTEX_BASE_URL");
  const project = given(options.project) ?? fromEnvironment("GOOGLE_CLOUD_PROJECT");
  const location = given(options.location) ?? fromEnvironment("GOOGLE_CLOUD_LOCATION") ?? "global";
  const service = {
    provider: "google",
    baseURL: baseUrl ?? "https://aiplatform.googleapis.com",
    // As in the SDK, a project wins over a key in the environment.
    keyVariables: project ? [] : ["GOOGLE_API_KEY"],
    keyOptional: project !== undefined,
    keyAlternative: " To use Google Cloud credentials, set GOOGLE_CLOUD_PROJECT or pass `project`.",
  };
  return createEndpoint(service, options, (connection) =>
    connect(connection, call, (hasKey) => ({
      vertexai: true,
      httpOptions: baseUrl ? { baseUrl } : {},
      ...(hasKey ? { apiKey: PLACEHOLDER_KEY } : { googleAuthOptions: { ...options.googleAuthOptions } }),
      ...((!hasKey || given(options.project)) && { project, location }),
    })),
  );
}

async function connect<Body>(
  connection: Connection,
  call: GoogleCall<Body>,
  clientOptions: (hasKey: boolean) => GoogleGenAIOptions,
): Promise<Compose<Body>> {
  const { GoogleGenAI } = await loadPeer("This provider", "@google/genai", import("@google/genai"));
  const clients = new Map<boolean, GoogleGenAI>();
  return async (body, outgoing) => {
    const hasKey = outgoing.key !== undefined;
    const client = clients.get(hasKey) ?? new GoogleGenAI(clientOptions(hasKey));
    clients.set(hasKey, client);
    return capture(connection, outgoing, (httpOptions) => call(client, body, httpOptions, outgoing.stream));
  };
}

/** This SDK cannot just build a request. So its `fetch` keeps the one that it sends, and hands back an empty reply. */
async function capture(
  { headers, extraBody }: Connection,
  { key }: Outgoing,
  call: (httpOptions: HttpOptions) => Promise<unknown>,
): Promise<HttpRequest> {
  let request: HttpRequest | undefined;
  try {
    await call({
      headers: key ? { "x-goog-api-key": key, ...headers } : headers,
      async fetch(input, init): Promise<Response> {
        const built = String(init?.body);
        const body = extraBody ? JSON.stringify(withExtras(JSON.parse(built), extraBody)) : built;
        request = { url: String(input), headers: new Headers(init?.headers), body };
        return new Response("{}");
      },
    });
  } catch (error) {
    if (!request) throw unsent(error, key);
  }
  return request ?? Promise.reject(unsent("the SDK sent no request", key));
}

function unsent(error: unknown, key: string | undefined): Failure {
  const problem = errorMessage(error);
  return key
    ? new Failure("provider_rejected", `its SDK refused the request (${problem})`, { retryable: false })
    : new Failure("provider_auth", `Google Cloud credentials could not be used (${problem})`, {
        retryable: false,
      });
}
