import { Agent, Workflow } from "@keelson/core";
import { openai } from "@keelson/llm";

const writer = new Agent({ name: "writer", model: openai("gpt-4o") });

const slogan = new Workflow({
  name: "slogan",
  initialState: { draft: "", words: 0 },
  retry: { maxRetries: 2 },
  steps: [
    {
      name: "polish",
      loop: [
        {
          name: "write",
          agent: writer,
          inputFrom: (_state, { previous }): string => `Shorten: ${previous}`,
          saveAs: "draft",
        },
        { name: "count", run: ({ draft }): { words: number } => ({ words: draft.split(" ").length }) },
      ],
      until: ({ words }): boolean => words <= 3,
      maxIterations: 5,
    },
  ],
});

const { output } = await slogan.run("Our tea is the freshest that you can buy");
console.log(output.draft, output.words);
