import { KeelsonError, type RunContext, type Runnable, type Tool } from "@keelson/contracts";
import * as z from "zod";
import { digest } from "../ids.js";

/** The loop runs `runnable` as a child, so that its events stream, its usage counts and it can ask for approvals. */
export type RunnableTool = Tool<{ input: string }> & { runnable: Runnable };

export type HandoffTool = Tool<{ note: string }> & { handsOffTo: string };

const task = z.object({
  input: z.string().describe("The whole task. It sees nothing else of this conversation."),
});
const transfer = z.object({
  note: z.string().default("").describe("What they should know that the conversation does not show"),
});

/**
 * A Runnable as a tool. Listing it in an agent's `tools` does the same with the defaults.
 *
 * @example
 * asTool(refunds, { name: "refund_order", needsApproval: true });
 */
export function asTool(
  runnable: Runnable,
  options: Partial<Pick<RunnableTool, "name" | "description" | "needsApproval" | "timeoutMs">> = {},
): Tool<{ input: string }> {
  const {
    name = toolName("ask", runnable.name),
    description = runnable.description ?? `Gives a task to ${runnable.name}`,
  } = options;
  const execute = (): never => {
    throw new KeelsonError("invalid_config", `Tool "${name}" works only in an agent or a workflow.`);
  };
  const tool: RunnableTool = { ...options, name, description, parameters: task, execute, runnable };
  return tool;
}

export function handoffTools(handoffs: NonNullable<RunContext["handoffs"]>): HandoffTool[] {
  return handoffs.map(({ name, description }) => ({
    name: toolName("transfer_to", name),
    description: `Passes the conversation to ${name}, who then answers the user. ${description ?? ""}`.trim(),
    parameters: transfer,
    idempotent: true,
    execute: () => "Transferred.",
    handsOffTo: name,
  }));
}

/** A name that providers would refuse is simplified, and gets a hash so that it stays unlike any other. */
function toolName(verb: string, name: string): string {
  const plain = name.replace(/[^\w-]+/g, "_").slice(0, 40);
  return `${verb}_${plain}${plain === name ? "" : `_${digest(name).slice(0, 4)}`}`;
}
