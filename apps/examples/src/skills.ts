import { Agent } from "@keelson/core";
import { openai } from "@keelson/llm";
import { loadInstructions, loadSkills } from "@keelson/tools";

const agent = new Agent({
  name: "reviewer",
  model: openai("gpt-4o"),
  instructions: await loadInstructions("./instructions.md"),
  tools: [await loadSkills(["./skills"])],
});

const { text } = await agent.run("Review this: const x = eval(input)");
console.log(text);
