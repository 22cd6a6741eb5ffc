import { inspect } from "node:util";
import { describe, expect, it, vi } from "vitest";
import {
  anthropic,
  fallback,
  google,
  groq,
  openai,
  openaiCompatible,
  openaiEmbedder,
  vertex,
} from "../src/index.js";
import { adapters, everyAdapter, everySdk, exchange, KEY, startMock } from "./support/adapters.js";
import { drain, failureOf, hello, useCleanEnvironment } from "./support/calls.js";
import { json, raw, serve, sse } from "./support/server.js";

useCleanEnvironment();

const everythingIn = (value) => inspect(value, { depth: null, showHidden: true }) + JSON.stringify(value);

describe.each([
  [adapters.chat, "openai", "OPENAI_API_KEY"],
  [adapters.anthropic, "anthropic", "ANTHROPIC_API_KEY"],
  [adapters.groq, "groq", "GROQ_API_KEY"],
  [adapters.gemini, "google", "GEMINI_API_KEY"],
  [adapters.gemini, "google", "GOOGLE_API_KEY"],
  [adapters.vertex, "google", "GOOGLE_API_KEY"],
  [adapters.openrouter, "openrouter", "OPENROUTER_API_KEY"],
  [adapters.deepseek, "deepseek", "DEEPSEEK_API_KEY"],
  [adapters.mistral, "mistral", "MISTRAL_API_KEY"],
])("provider %# ", (adapter, provider, variable) => {
  it(`takes keys.${provider}, then apiKey, then the option, then ${variable}, and skips blank ones`, async () => {
    vi.stubEnv(variable, "from-env\n");
    const used = async (request, apiKey) =>
      (await exchange(adapter, { ...hello, ...request }, { apiKey })).apiKey;
    expect(await used({ keys: { [provider]: "addressed" }, apiKey: "plain" }, "option")).toBe("addressed");
    expect(await used({ keys: { [provider]: "", other: "theirs" }, apiKey: "plain" }, "option")).toBe(
      "plain",
    );
    expect(await used({ apiKey: " " }, "option")).toBe("option");
    expect(await used({}, "")).toBe("from-env");
  });

  it("says how to give a key when there is none", async () => {
    vi.stubEnv(variable, "");
    const mock = await startMock();
    const error = await failureOf(adapter.create(mock, { apiKey: undefined }).generate(hello));
    expect(error.code).toBe("missing_api_key");
    expect(error.message).toContain(variable);
    expect(error.message).toContain(`x-${provider}-api-key`);
    expect(mock.requests).toEqual([]);
  });
});

describe.each(everyAdapter)("$name", (adapter) => {
  it("keeps the keys of concurrent calls apart, and remembers none", async () => {
    const mock = await startMock("a", "b", "c", "d");
    const model = adapter.create(mock);
    const keys = ["first-caller-key", "second-caller-key", "third-caller-key"];
    await Promise.all(
      keys.map((apiKey) => model.generate({ messages: [{ role: "user", content: apiKey }], apiKey })),
    );
    for (const { apiKey, messages } of mock.requests) expect(apiKey).toBe(messages[0].content);
    await model.generate(hello);
    expect(mock.requests[3].apiKey).toBe(KEY);
    expect(JSON.stringify(mock.requests.map(({ headers }) => headers))).not.toContain("set-per-request");
    expect(everythingIn([model, fallback([model])])).not.toMatch(/caller-key|sk-option/);
  });
});

describe.each(everySdk)("an error from $name", (adapter) => {
  const secret = "sk-live/Abc+123_secret";
  it.each([
    ["a JSON error", json({ error: { message: `Bad key ${secret}` } }, 401)],
    ["a URL", raw(`denied: /?key=${encodeURIComponent(secret)}`, 403)],
    ["a body of no known shape", json({ seen: { secret } }, 400)],
    ["the cut of a long message", json({ error: { message: "x".repeat(1490) + secret } }, 400)],
    ["a stream", sse([{ error: { message: `Bad key ${secret}` } }])],
    ["a 200 reply", raw(`You sent ${secret}`)],
  ])("does not hold a key echoed in %s", async (_where, reply) => {
    const { error } = await drain(adapter.create(await serve(reply)).stream({ ...hello, apiKey: secret }));
    expect(error.message).toContain("[redacted]");
    expect(everythingIn(error)).not.toContain("sk-live");
  });

  it("does not hold a key quoted by fetch, or a secret header", async () => {
    const fetch = async () =>
      Promise.reject(new Error("failed", { cause: new Error(`${secret} gateway-token`) }));
    const options = { fetch, apiKey: secret, headers: { "X-Gateway-Auth": "Bearer gateway-token" } };
    const error = await failureOf(adapter.create(await serve({}), options).generate(hello));
    expect(error.code).toBe("provider_unavailable");
    expect(everythingIn(error)).not.toMatch(/sk-live|gateway-token/);
  });

  it.each(["sk-live\nsecond-line", "sk-live\u200b…"])(
    "does not hold the unsendable key %j",
    async (apiKey) => {
      const server = await serve({});
      const error = await failureOf(adapter.create(server).generate({ ...hello, apiKey }));
      expect(error).toMatchObject({
        code: "provider_auth",
        message: expect.stringContaining("Copy it again"),
      });
      expect(everythingIn(error)).not.toContain("sk-live");
      expect(server.requests).toEqual([]);
    },
  );
});

it("masks a very short key only where it stands alone", async () => {
  const server = await serve(json({ error: { message: "invalid x-api-key: x" } }, 401));
  const error = await failureOf(adapters.anthropic.create(server, { apiKey: "x" }).generate(hello));
  expect(error.message).toContain("invalid x-api-key: [redacted]");
});

describe("a compatible server", () => {
  it("needs no key, and gets nothing of OpenAI's from the environment", async () => {
    const mock = await startMock("ok", "ok");
    for (const name of ["API_KEY", "ADMIN_KEY", "ORG_ID", "PROJECT_ID"])
      vi.stubEnv(`OPENAI_${name}`, "openai-only");
    vi.stubEnv("OPENAI_CUSTOM_HEADERS", "X-Team: openai-only\nAuthorization: Bearer openai-only");
    vi.stubEnv("OPENAI_BASE_URL", mock.baseURL.openai);
    const options = { baseURL: mock.baseURL.compatible, headers: { "X-Own": "kept" } };
    await openaiCompatible("m", options).generate({ ...hello, keys: { openai: "openai-only" } });
    await openaiCompatible("m", { ...options, name: "openai" }).generate(hello);
    await openaiEmbedder("m", { ...options, name: "ollama" }).embed(["a"]);
    expect(mock.requests).toHaveLength(3);
    for (const { provider, headers } of mock.requests) {
      expect([provider, headers.authorization, headers["x-own"]]).toEqual(["compatible", undefined, "kept"]);
      expect(JSON.stringify(headers)).not.toContain("openai-only");
    }
  });

  it("is named after its host, so that it gets no other server's key", async () => {
    const [one, other] = [await startMock("ok"), await startMock("ok")];
    const models = [one, other].map((mock) => adapters.compatible.create(mock, { apiKey: undefined }));
    expect(models[0].provider).toBe(`openai-compatible@${new URL(one.url).host}`);
    for (const model of models) await model.generate({ ...hello, keys: { [models[0].provider]: "mine" } });
    expect([one.requests[0].apiKey, other.requests[0].apiKey]).toEqual(["mine", undefined]);
  });
});

it.each([
  ["OPENAI_BASE_URL", "openai", openai, "chat"],
  ["ANTHROPIC_BASE_URL", "anthropic", anthropic, "messages"],
  ["GROQ_BASE_URL", "groq", groq, "chat"],
  ["GOOGLE_GEMINI_BASE_URL", "google", google, "generate-content"],
  ["GOOGLE_VERTEX_BASE_URL", "vertex", vertex, "generate-content"],
])("%s counts as baseURL", async (variable, provider, factory, api) => {
  const mock = await startMock("ok");
  vi.stubEnv(variable, mock.baseURL[provider]);
  const onlyTheMock = (url, init) =>
    String(url).startsWith(mock.url) ? fetch(url, init) : Promise.reject(new Error(url));
  await factory("model", { apiKey: KEY, fetch: onlyTheMock, maxRetries: 0 }).generate(hello);
  expect(mock.requests[0]).toMatchObject({ provider, api });
});

describe("Vertex AI with a project", () => {
  // A ready client keeps Google's library from searching for default credentials.
  const withClient = (getRequestHeaders) => ({
    apiKey: undefined,
    project: "demo",
    location: "europe-west4",
    googleAuthOptions: { authClient: { getRequestHeaders } },
  });

  it("uses Google Cloud credentials, and not a key from the environment", async () => {
    vi.stubEnv("GEMINI_API_KEY", "for-the-gemini-api");
    const options = withClient(async () => new Headers({ authorization: "Bearer ya29.token" }));
    const { path, apiKey } = await exchange(adapters.vertex, hello, options);
    expect(path).toContain(
      "/projects/demo/locations/europe-west4/publishers/google/models/gemini-2.5-flash:",
    );
    expect(apiKey).toBe("ya29.token");
  });

  it("prefers a caller's key", async () => {
    const options = withClient(() => Promise.reject(new Error("unused")));
    expect((await exchange(adapters.vertex, { ...hello, apiKey: "mine" }, options)).apiKey).toBe("mine");
  });

  it("reports credentials that fail, or never come", async () => {
    const expired = withClient(() => Promise.reject(new Error("invalid_grant")));
    const error = await failureOf(exchange(adapters.vertex, hello, expired));
    expect(error).toMatchObject({ code: "provider_auth", message: expect.stringContaining("invalid_grant") });
    const stalled = { ...withClient(() => new Promise(() => {})), timeoutMs: 20 };
    expect((await failureOf(exchange(adapters.vertex, hello, stalled))).code).toBe("timeout");
  });
});
