import { Agent } from "@keelson/core";
import { openai } from "@keelson/llm";
import { McpClients } from "@keelson/mcp";

const folder = process.argv[2] ?? ".";
const mcp = new McpClients({
  files: {
    command: "npx",
    args: ["-y", "@modelcontextprotocol/server-filesystem", folder],
    tools: ["list_directory", "read_text_file"],
  },
});
await mcp.connect();

const agent = new Agent({ name: "reader", model: openai("gpt-4o"), tools: [mcp] });
try {
  const { text } = await agent.run("What does notes.txt say?");
  console.log(text);
} finally {
  await mcp.close();
}
