import { KeelsonError, type ToolSpec } from "@keelson/contracts";
import { type ScratchpadSwitch, usesScratchpad } from "../memory/scratchpad.js";
import type { MemoryContext, Turn } from "../memory/turns.js";
import { describeTool, NAS_SCHEMA, protocolText, RULES } from "../protocol/instructions.js";
import { toJson } from "../protocol/json.js";
import type { ScratchpadState } from "../protocol/types.js";

export interface PromptBuilderConfig extends ScratchpadSwitch {
  systemPrompt?: string;
  /** Descriptors in any shape, by name or in a list. One with a Standard Schema is shown its JSON Schema. */
  tools?: object;
  lastToolResponse?: unknown;
  /** The results before the last one, oldest first, when an answer takes several tool calls. */
  earlierToolResponses?: readonly unknown[];
}

const ANSWER_RULE =
  'When "lastToolResponse" and "earlierToolResponses" hold what you need, do not request those tools again: ' +
  'give your answer in "content" and in "finalAnswer".';

/** Writes the two messages of a NAS call. Its fields may be changed between builds. */
export class PromptBuilder {
  systemPrompt: string;
  useScratchPad: boolean;
  tools: object;
  lastToolResponse: unknown;
  earlierToolResponses: readonly unknown[] | undefined;

  constructor(config: PromptBuilderConfig = {}) {
    this.systemPrompt = config.systemPrompt || "You are a helpful assistant.";
    this.useScratchPad = usesScratchpad(config);
    this.tools = config.tools ?? {};
    this.lastToolResponse = config.lastToolResponse ?? null;
    this.earlierToolResponses = config.earlierToolResponses;
  }

  /** `memoryContext` is what a Memory's `load` or `buildContextMessages` gives. */
  async build(
    userPrompt: string,
    memoryContext?: Partial<MemoryContext> | Turn[] | null,
    scratchpad?: ScratchpadState | string | null,
  ): Promise<{ system: string; user: string }> {
    if (typeof userPrompt !== "string")
      throw new KeelsonError("invalid_input", "The user's prompt must be a string.");
    const { turns = [], summary = "" } = Array.isArray(memoryContext)
      ? { turns: memoryContext }
      : { ...memoryContext };
    const context = {
      tools: describeTools(this.tools),
      earlierToolResponses: this.earlierToolResponses,
      lastToolResponse: this.lastToolResponse,
      memory: { turns, summary },
    };
    const scratchpadRule = this.useScratchPad ? RULES.scratchpad : 'Set "scratchpad" to null.';
    const rules = [
      RULES.jsonOnly,
      RULES.fields,
      scratchpadRule,
      RULES.tools,
      ANSWER_RULE,
      RULES.data,
      this.systemPrompt,
    ];
    const notes = typeof scratchpad === "string" ? { active: true, content: scratchpad } : scratchpad;
    return {
      system: `${protocolText(NAS_SCHEMA, rules)}\nSystem Context:\n${toJson(context)}`,
      user: toJson({
        type: "NAS_PROMPT",
        user: userPrompt,
        scratchpad: (this.useScratchPad && notes) || null,
      }),
    };
  }
}

function describeTools(tools: object): object {
  const describe = (tool: Partial<ToolSpec> | null, name: string): unknown =>
    Object(tool?.parameters)["~standard"] ? describeTool({ name, ...tool } as ToolSpec) : tool;
  return Array.isArray(tools)
    ? tools.map((tool) => describe(tool, ""))
    : Object.fromEntries(Object.entries(tools).map(([name, tool]) => [name, describe(tool, name)]));
}
