import { defineTool } from "@keelson/core";
import { scriptedModel } from "@keelson/testing";
import { vi } from "vitest";
import * as z from "zod";

/** Options for an agent that says "One moment.", calls `pay`, and then says "Done". */
export function payingAgent({ needsApproval = true, result = "Paid" } = {}) {
  const execute = vi.fn(() => result);
  const pay = defineTool({
    name: "pay",
    description: "Pays",
    parameters: z.object({}),
    needsApproval,
    execute,
  });
  const model = scriptedModel(({ messages }) =>
    messages.at(-1).role === "tool" ? "Done" : { text: "One moment.", toolCalls: [{ name: "pay" }] },
  );
  return { model, agent: { tools: [pay] }, execute };
}
