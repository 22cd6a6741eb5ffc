import {
  KeelsonError,
  type Message,
  type ModelRequest,
  type Part,
  partsOf,
  type ToolResultPart,
  textOf,
  toJsonSchema,
} from "@keelson/contracts";
import { describeTool, protocolText, RULES } from "../protocol/instructions.js";
import type { ToolResponse } from "../protocol/types.js";

// With no `finalAnswer` in it, a model writes its answer once, in the field that streams.
const SCHEMA = {
  type: "NAS_OUTPUT",
  content: "what you say to the user",
  scratchpad: "your private notes",
  toolRequest: { name: "the tool's name", args: {} },
};

const TOOL_RESULTS =
  'For several tools at once, make "toolRequest" a list. The results come in the "toolResponses" of the next NAS_PROMPT.';

/** The conversation for a model that knows no tools: a system prompt, then prompts and outputs in turn. */
export function toNASMessages(request: ModelRequest, scratchpad: string): Message[] {
  // Neighbours are joined, because the chat templates of such models refuse two messages of one role.
  const sides: { isModel: boolean; messages: Message[] }[] = [];
  for (const message of request.messages) {
    if (message.role === "system") continue;
    const isModel = message.role === "assistant";
    const side = sides.at(-1);
    if (side?.isModel === isModel) side.messages.push(message);
    else sides.push({ isModel, messages: [message] });
  }
  if (sides.at(-1)?.isModel !== false) sides.push({ isModel: false, messages: [] });
  const conversation = sides.map(({ isModel, messages }, index) =>
    isModel ? toOutput(messages) : toPrompt(messages, index === sides.length - 1 ? scratchpad : undefined),
  );
  return [{ role: "system", content: systemPrompt(request) }, ...conversation];
}

export function checkRequest({ messages, tools = [], toolChoice }: ModelRequest): void {
  if (!Array.isArray(messages) || !messages.every(isMessage)) {
    throw new KeelsonError("invalid_input", "A request needs `messages`, a list of { role, content }.");
  }
  const isForced = toolChoice === "required" || typeof toolChoice === "object";
  if (isForced && !tools.some(({ name }) => toolChoice === "required" || name === toolChoice.name)) {
    throw new KeelsonError("invalid_input", "`toolChoice` asks for a tool that is not in `tools`.");
  }
}

function isMessage(message: Message): boolean {
  return typeof message?.content === "string" || Array.isArray(message?.content);
}

/** What `toolChoice` demands of the next reply, in words for the model. */
export function choiceRule({ toolChoice }: ModelRequest): string | undefined {
  if (toolChoice === "none") return 'This reply must request no tool: set "toolRequest" to null.';
  if (toolChoice === "required") return "This reply must request a tool.";
  return typeof toolChoice === "object"
    ? `This reply must request the tool "${toolChoice.name}", and no other.`
    : undefined;
}

function systemPrompt(request: ModelRequest): string {
  const { messages, tools = [], output } = request;
  const outputRule =
    output &&
    'When you need no more tools, add "finalAnswer": a JSON value, not quoted as a string, that fits this ' +
      `JSON Schema: ${JSON.stringify(toJsonSchema(output, "the output"))}`;
  const { jsonOnly, fields, scratchpad, data } = RULES;
  const rules = [
    jsonOnly,
    fields,
    scratchpad,
    RULES.tools,
    TOOL_RESULTS,
    data,
    choiceRule(request),
    outputRule,
  ];
  return [
    ...messages.flatMap(({ role, content }) => (role === "system" ? textOf(content) : [])),
    protocolText(
      SCHEMA,
      rules.filter((rule) => rule !== undefined),
    ),
    `System Context:\n${JSON.stringify({ tools: tools.map(describeTool) })}`,
  ].join("\n\n");
}

function toOutput(messages: readonly Message[]): Message {
  const calls = allParts(messages).flatMap((part) =>
    part.type === "tool-call" ? { id: part.id, name: part.name, args: part.args } : [],
  );
  const toolRequest = calls.length > 1 ? calls : (calls[0] ?? null);
  return {
    role: "assistant",
    content: JSON.stringify({ type: "NAS_OUTPUT", content: allText(messages), toolRequest }),
  };
}

function toPrompt(messages: readonly Message[], scratchpad: string | undefined): Message {
  const parts = allParts(messages);
  const results = parts.filter((part) => part.type === "tool-result");
  const text = JSON.stringify({
    type: "NAS_PROMPT",
    toolResponses: results.length > 0 ? results.map(toToolResponse) : undefined,
    user: allText(messages) || undefined,
    scratchpad: scratchpad === undefined ? undefined : { active: true, content: scratchpad },
  });
  const media = parts
    .flatMap((part) => (part.type === "tool-result" ? partsOf(part.content) : part))
    .filter(({ type }) => type === "image" || type === "file");
  return { role: "user", content: media.length > 0 ? [{ type: "text", text }, ...media] : text };
}

function toToolResponse({ callId, name, content, isError }: ToolResultPart): ToolResponse {
  const text = partsOf(content)
    .map((part) => (part.type === "text" ? part.text : "(an attached image)"))
    .join("\n");
  return { id: callId, name, ...(isError ? { error: text } : { result: text }) };
}

function allParts(messages: readonly Message[]): Part[] {
  return messages.flatMap(({ content }) => partsOf(content));
}

function allText(messages: readonly Message[]): string {
  return messages.flatMap(({ content }) => textOf(content) || []).join("\n\n");
}
