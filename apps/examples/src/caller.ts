import { Agent, defineTool, type RunInfo } from "@keelson/core";
import { openai } from "@keelson/llm";
import * as z from "zod";

const customer = z.object({ company: z.string(), plan: z.enum(["free", "pro"]) });

const openTicket = defineTool({
  name: "open_ticket",
  description: "Opens a support ticket",
  parameters: z.object({ subject: z.string() }),
  execute: ({ subject }, { orgId, locals }: RunInfo<z.infer<typeof customer>>): string =>
    `Opened "${subject}" for ${orgId}, with ${locals.plan === "pro" ? "high" : "normal"} priority.`,
});

const agent = new Agent({
  model: openai("gpt-4o"),
  localsSchema: customer,
  instructions: ({ locals }): string => `You are the support desk of ${locals.company}.`,
  tools: [openTicket],
});

const { toolCalls } = await agent.run("The export is broken.", {
  userId: "user-42",
  orgId: "acme",
  roles: ["member"],
  locals: { company: "Acme", plan: "pro" },
});
console.log(toolCalls?.[0]?.result);
