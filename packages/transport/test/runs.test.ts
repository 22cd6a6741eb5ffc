import { Agent, defineTool, KeelsonError, registry } from "@keelson/core";
import { InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import express from "express";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import * as z from "zod";
import { createA2AServer, createAgentRouter, healthHandler } from "../src/index.js";
import { echoModel, heldModel, listen, runnable, serve } from "./harness.js";

const RUN = "/api/agents/assistant/run";

describe("running an agent", () => {
  it("answers after a tool call, and gives the same state by id", async () => {
    const model = scriptedModel([{ toolCalls: [{ name: "double", args: { n: 21 } }] }, "It is 42."]);
    const parameters = z.object({ n: z.number() });
    const tools = [defineTool({ name: "double", description: "", parameters, execute: ({ n }) => n * 2 })];
    const { post, get } = await serve({ model, agent: { tools } });
    const { status, body } = await post(RUN, { input: "Double 21", sessionId: "s" });
    expect(status).toBe(200);
    expect(body).toMatchObject({ sessionId: "s", status: "completed", text: "It is 42." });
    expect(body.usage.totalTokens).toBeGreaterThan(0);
    expect(model.requests[1].messages.at(-1).content[0].content).toBe("42");
    expect((await get(`/api/runs/${body.runId}`)).body).toEqual(body);
  });

  it("returns structured output", async () => {
    const agent = { output: z.object({ n: z.number() }) };
    const { post } = await serve({ model: scriptedModel(['{"n":1}']), agent });
    expect((await post(RUN, { input: "x", sessionId: null })).body.output).toEqual({ n: 1 });
  });

  it("answers a background run at once", async () => {
    const { model, release } = heldModel();
    const { post, get, runs } = await serve({ model });
    const { status, body, headers } = await post(RUN, { input: "x", background: true });
    expect(status).toBe(202);
    expect(body).toEqual({ runId: expect.any(String), sessionId: expect.any(String), status: "queued" });
    release();
    await runs.for(undefined).wait(body.runId);
    expect((await get(headers.get("location"))).body.text).toBe("At last.");
  });

  it("cancels a run, stops its model, and tells the caller who waits", async () => {
    const { model, called } = heldModel();
    let runId = "";
    const instructions = (run) => (runId = run.runId);
    const { post } = await serve({ model, agent: { instructions } });
    const waiting = post(RUN, { input: "x" });
    await called();
    expect(await post(`/api/runs/${runId}/cancel`)).toMatchObject({
      status: 200,
      body: { status: "canceled" },
    });
    expect(model.requests[0].signal.aborted).toBe(true);
    expect(await waiting).toMatchObject({
      status: 409,
      body: { status: "canceled", error: { code: "aborted" } },
    });
  });

  it("leaves a finished run as it is when asked to cancel it", async () => {
    const { post } = await serve();
    const { body } = await post(RUN, { input: "x" });
    expect((await post(`/api/runs/${body.runId}/cancel`)).body).toEqual(body);
  });

  it("serves teams and workflows alike, and names that need escaping", async () => {
    const { post, get, registry } = await serve({ agent: { description: "Helps", instructions: "Secret" } });
    const steps = async function* () {
      yield { type: "text.delta", text: "done" };
      return "done";
    };
    for (const kind of ["team", "workflow"]) {
      registry.add(runnable("équipe 1", steps, kind));
      expect((await post(`/api/${kind}s/équipe 1/run`, { input: "x" })).body).toMatchObject({
        kind,
        text: "done",
      });
      expect((await post(`/api/${kind}s/équipe 1/stream`, { input: "x" })).text).toContain("run.completed");
      expect((await get(`/api/${kind}s`)).body).toEqual({ [`${kind}s`]: [{ name: "équipe 1" }] });
    }
    expect((await get("/api/agents")).body).toEqual({
      agents: [{ name: "assistant", description: "Helps", provider: "scripted" }],
    });
  });

  it("with no options serves the default registry live, and shares its runs with A2A", async () => {
    const app = express().use(express.json()).use("/api", createAgentRouter());
    createA2AServer(app);
    const { post, rpc } = await listen(app);
    expect((await post(RUN, { input: "x" })).status).toBe(404);
    new Agent({ name: "assistant", model: echoModel() });
    onTestFinished(() => registry.clear());
    const { body } = await post(RUN, { input: "x" });
    expect((await rpc("tasks/get", { id: body.runId })).body.result.status.state).toBe("completed");
  });
});

describe("a run that fails", () => {
  it.each([
    ["missing_api_key", 400],
    ["provider_auth", 424],
    ["provider_quota", 424],
    ["provider_rejected", 424],
    ["provider_rate_limit", 429],
    ["provider_unavailable", 502],
    ["context_length", 422],
    ["timeout", 504],
    ["unauthorized", 424],
    ["forbidden", 424],
    ["not_found", 424],
    ["a_later_code", 500],
  ])("with %s answers %i, and 200 when it is looked up", async (code, expected) => {
    const { post, get } = await serve({ model: scriptedModel([new KeelsonError(code, "The cause.")]) });
    const { status, body, headers } = await post(RUN, { input: "x", sessionId: "s" });
    expect(status).toBe(expected);
    expect(headers.has("retry-after")).toBe(expected === 429);
    expect(body).toMatchObject({ sessionId: "s", status: "failed", error: { code, message: "The cause." } });
    expect(await get(`/api/runs/${body.runId}`)).toMatchObject({ status: 200, body });
  });

  it("withholds the message of an unexpected error", async () => {
    const { post } = await serve({ model: scriptedModel([new Error("password=hunter2")]) });
    const { status, text } = await post(RUN, { input: "x" });
    expect(status).toBe(500);
    expect(text).not.toContain("hunter2");
  });
});

describe("load and health", () => {
  it("refuses one run too many with 429 and Retry-After", async () => {
    const { post } = await serve({ model: heldModel().model, runsOptions: { maxInFlight: 1 } });
    await post(RUN, { input: "x", background: true });
    for (const path of [RUN, "/api/agents/assistant/stream"]) {
      const { status, headers, body } = await post(path, { input: "x" });
      expect([status, headers.get("retry-after")]).toEqual([429, "1"]);
      expect(body.error).toEqual({ code: "overloaded", message: expect.stringContaining("limit of 1 runs") });
    }
  });

  it("is healthy only while the storage answers and the server takes work", async () => {
    const storage = new InMemoryStorage();
    const { get, runs } = await serve({ runsOptions: { storage } });
    const root = await listen(express().get("/health", healthHandler({ runs })));
    expect(await root.get("/health")).toMatchObject({ status: 200, body: { status: "ok" } });
    vi.spyOn(storage, "get").mockRejectedValueOnce(new KeelsonError("storage_unavailable", "Down."));
    expect(await get("/api/health")).toMatchObject({ status: 503, body: { error: { message: "Down." } } });
    expect((await get("/api/health")).status).toBe(200);
    await runs.close();
    expect(await root.get("/health")).toMatchObject({
      status: 503,
      body: { error: { code: "interrupted" } },
    });
  });
});
