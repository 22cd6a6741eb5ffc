import {
  KeelsonError,
  type RunEvent,
  type RunResult,
  type StepResult,
  type ToolCallResult,
  textOf,
} from "@keelson/contracts";
import { unanswerable } from "./suspension.js";
import { toolCallsOf } from "./turn.js";

/** Reads `events` to their end. */
export async function resultOf<Output>(events: AsyncIterable<RunEvent<Output>>): Promise<RunResult<Output>> {
  const steps: StepResult[] = [];
  const toolCalls: ToolCallResult[] = [];
  // Children work side by side, so each one's results belong to its own latest step.
  const latest = new Map<string, StepResult>();
  for await (const outer of events) {
    if (outer.type === "run.suspended") throw unanswerable(outer);
    if (outer.type === "run.completed") {
      const { type: _type, ...result } = outer;
      return Object.assign(result, { steps, toolCalls });
    }
    const child = outer.type === "child.event" ? outer : undefined;
    const [event, writer] = child ? [child.event, child.path.join("\n")] : [outer, ""];
    if (event.type === "step.completed") {
      const { message, usage, finishReason } = event;
      const step = { text: textOf(message.content), toolCalls: toolCallsOf(message), usage, finishReason };
      steps.push(child ? { name: child.name, ...step } : step);
      toolCalls.push(...step.toolCalls);
      latest.set(writer, step);
    } else if (event.type === "tool.completed") {
      const { callId, content, isError } = event.result;
      const call = latest.get(writer)?.toolCalls.find(({ id }) => id === callId);
      if (call) call.result = content;
      if (call && isError) call.isError = true;
    }
  }
  throw new KeelsonError("internal", "The run ended without a result.");
}
