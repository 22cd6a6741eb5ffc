import { defineTool } from "@keelson/core";
import { scriptedModel } from "@keelson/testing";
import express from "express";
import { vi } from "vitest";
import * as z from "zod";
import { listen } from "./harness.js";

/** Options for `serve`: an agent that asks to pay `amounts` in one step, or a list of such steps, and then answers. */
export function payments(amounts, answer = "Done.") {
  const paid = [];
  const pay = defineTool({
    name: "pay",
    description: "Pays",
    parameters: z.object({ euros: z.number() }),
    needsApproval: true,
    execute: ({ euros }) => paid.push(euros),
  });
  const steps = (Array.isArray(amounts[0]) ? amounts : [amounts]).map((step) => ({
    toolCalls: step.map((euros) => ({ name: "pay", args: { euros } })),
  }));
  return { paid, model: scriptedModel([...steps, answer]), agent: { tools: [pay] } };
}

/** A server that records what is posted to it. `answer` may reply in place of its 200. */
export async function receiver(answer = (_count, response) => response.end()) {
  const requests = [];
  const app = express().use(express.json({ type: () => true, limit: "10mb" }), (request, response) => {
    requests.push({ path: request.path, headers: request.headers, body: request.body });
    answer(requests.length, response);
  });
  const { url } = await listen(app);
  const received = async (count) => {
    await vi.waitUntil(() => requests.length >= count, { timeout: 10_000 });
    return requests;
  };
  return { url, port: new URL(url).port, requests, received };
}

/** Every byte of an in-process storage. */
export async function dump(storage) {
  const page = { limit: 1000 };
  const logs = await Promise.all(
    (await storage.listLogs("", page)).map(({ key }) => storage.read(key, page)),
  );
  return JSON.stringify([await storage.list("", page), logs]);
}
