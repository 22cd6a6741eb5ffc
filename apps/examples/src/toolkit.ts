import { Agent } from "@keelson/core";
import { openai } from "@keelson/llm";
import { CalculatorToolkit, FileSystemToolkit } from "@keelson/tools";

const agent = new Agent({
  name: "bookkeeper",
  model: openai("gpt-4o"),
  tools: [new FileSystemToolkit({ root: "./receipts", writes: "off" }), new CalculatorToolkit()],
});

const { text } = await agent.run("What did I spend in March?");
console.log(text);
