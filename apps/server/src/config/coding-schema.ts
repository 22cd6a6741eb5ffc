import { agentBlueprintSchema } from "@keelson/contracts";
import * as z from "zod";

const text = z.string().trim().min(1);
const count = z.int().positive();
const variable = z.preprocess(
  (value: string) => (["number", "boolean"].includes(typeof value) ? String(value) : value),
  z.string(),
);

const shared = {
  name: agentBlueprintSchema.shape.name.optional(),
  description: text.optional(),
  model: text.optional(),
  systemPrompt: z.string().optional(),
  contextFile: z.union([text, z.literal(false)]).optional(),
  autoApprove: z.boolean().optional(),
  autoAnswer: z.boolean().optional(),
  permissions: z.record(text, z.enum(["allow", "ask", "deny"])).optional(),
  sharedWorkspace: z.boolean().optional(),
  mcp: z.array(text).optional().describe("The names of the MCP servers that it gets. By default, all."),
  env: z.record(text, variable).optional(),
  timeoutMs: count.optional(),
  approvalTimeoutMs: count.optional(),
};

export const openCodeSchema = z.strictObject({
  ...shared,
  baseUrl: text.optional().describe("A running `opencode serve`. Without it, one is started."),
  password: text.optional(),
  command: text.optional(),
  config: z.record(z.string(), z.unknown()).optional().describe("What an opencode.json would hold"),
  agent: text.optional().describe("One of OpenCode's presets"),
  directory: text.optional(),
});

export const copilotSchema = z.strictObject({
  ...shared,
  cliUrl: text
    .optional()
    .describe("A running `copilot --headless`. Without it, the SDK's runtime is started."),
  githubToken: text.optional(),
  provider: z
    .strictObject({
      type: z.enum(["openai", "azure", "anthropic"]).optional(),
      baseUrl: z.url({ protocol: /^https?$/, error: "Expected an http:// or https:// address" }),
      apiKey: text.optional(),
      bearerToken: text.optional(),
      wireApi: z.enum(["completions", "responses"]).optional(),
      azure: z.strictObject({ apiVersion: text.optional() }).optional(),
    })
    .optional(),
  streaming: z.boolean().optional(),
  workspace: text.optional(),
});

export interface CodingSections {
  opencode?: z.output<typeof openCodeSchema>;
  copilot?: z.output<typeof copilotSchema>;
}
