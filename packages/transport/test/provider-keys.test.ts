import { inspect } from "node:util";
import { KeelsonError } from "@keelson/core";
import { scriptedModel } from "@keelson/testing";
import { describe, expect, it, vi } from "vitest";
import { extractApiKey } from "../src/index.js";
import { ALICE, echoModel, message, serve, twoUsers, watchConsole } from "./harness.js";

describe("extractApiKey", () => {
  it("takes the provider's header, then the generic one, then the body", () => {
    const body = { apiKey: " body\n" };
    const generic = { "x-api-key": "generic", "x-anthropic-api-key": "other" };
    expect(extractApiKey({ headers: { ...generic, "x-openai-api-key": "own" }, body }, "openai")).toBe("own");
    expect(extractApiKey({ headers: { ...generic, "x-openai-api-key": "" }, body }, "openai")).toBe(
      "generic",
    );
    expect(extractApiKey({ headers: {}, body }, { provider: "openai" })).toBe("body");
  });

  it("never gives a key that was sent for another provider", () => {
    const request = { headers: { "x-anthropic-api-key": "other" } };
    for (const asked of ["openai", "constructor", undefined, {}])
      expect(extractApiKey(request, asked)).toBeUndefined();
  });

  it("knows any provider, and that gemini and vertex mean google", () => {
    expect(extractApiKey({ headers: { "x-my-llm-api-key": "k" } }, "My-LLM")).toBe("k");
    const names = ["google", "gemini", "vertex"];
    for (const sent of names) {
      for (const asked of names)
        expect(extractApiKey({ headers: { [`x-${sent}-api-key`]: "k" } }, asked)).toBe("k");
    }
    expect(
      extractApiKey({ headers: { "x-gemini-api-key": "alias", "x-google-api-key": "k" } }, "google"),
    ).toBe("k");
  });

  it("refuses, without quoting it, a key that no header could carry", () => {
    expect(() => extractApiKey({ headers: {}, body: { apiKey: "sk-a\nb" } })).toThrow(
      /^apiKey must(?!.*sk-)/,
    );
  });
});

describe.each([
  ["REST", "/api/agents/assistant/run", { input: "x", apiKey: "sk-body" }],
  ["SSE", "/api/agents/assistant/stream", { input: "x", apiKey: "sk-body" }],
  ["A2A JSON-RPC", "/", { jsonrpc: "2.0", id: 1, method: "message/send", params: { message: message("x") } }],
  ["A2A REST", "/a2a/rest/message:send", { message: message("x") }],
])("keys sent over %s", (_name, path, body) => {
  const headers = { "x-api-key": "sk-generic", "x-gemini-api-key": "sk-google" };

  it("reach the model each under its own provider, for that request alone", async () => {
    const { post, model } = await serve({ model: echoModel({ provider: "openai" }) });
    await post(path, body, headers);
    await post(path, { ...body, apiKey: undefined });
    expect(model.requests.map(({ keys }) => keys)).toEqual([
      { openai: "sk-generic", google: "sk-google" },
      undefined,
    ]);
    expect(model.requests[0].apiKey).toBeUndefined();
  });

  it("are in no reply, log or stored row, even when the provider quotes them", async () => {
    const printed = watchConsole();
    const heard = [];
    const model = scriptedModel(
      ({ keys }) => new KeelsonError("provider_auth", `Bad: ${Object.values(keys)}`),
    );
    const onError = (...args) => heard.push(args);
    const { post, storage } = await serve({
      model,
      authenticate: twoUsers,
      onError,
      runsOptions: { onError },
    });
    const writes = [vi.spyOn(storage, "append"), vi.spyOn(storage, "put")];
    const { text } = await post(path, body, { ...headers, ...ALICE });
    expect(text).toContain("Bad: [key],[key]");
    const seen = inspect([text, printed, heard, writes.map(({ mock }) => mock.calls)], { depth: null });
    expect(seen).toContain("run.queued");
    expect(seen).not.toMatch(/sk-(body|generic|google)|alice-token/);
  });
});
