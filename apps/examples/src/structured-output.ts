import { Agent } from "@keelson/core";
import { anthropic, fallback, openai } from "@keelson/llm";
import * as z from "zod";

const triage = new Agent({
  name: "triage",
  model: fallback([anthropic("claude-haiku-4-5"), openai("gpt-4o")]),
  instructions: "Classify the support ticket.",
  output: z.object({ team: z.enum(["billing", "shipping"]), urgent: z.boolean() }),
});

const { output } = await triage.run("I was charged twice!");
console.log(output.team.toUpperCase(), output.urgent);
