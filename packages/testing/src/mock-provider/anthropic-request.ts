import { isObject, type Part, type Role } from "@keelson/contracts";
import { checkAnthropicParameters, readAnthropicSchemas } from "./anthropic-rules.js";
import { addMessage, OpenCalls, resultPart } from "./conversation.js";
import {
  checkFields,
  checkPattern,
  objectAt,
  objectsAt,
  Refusal,
  refuseIf,
  stringAt,
  type WireObject,
} from "./refusal.js";
import { idCameWithReasoning, isSigned } from "./signatures.js";
import type { MockRequest } from "./types.js";

export function readAnthropicRequest(request: MockRequest): void {
  const { body, headers } = request;
  request.model = checkPattern(body.model, /./, "model");
  request.stream = body.stream === true;
  refuseIf(!headers["anthropic-version"], "anthropic-version: header is required.");
  refuseIf(hasLoneSurrogate(body), "The request body is not valid JSON: a string holds a lone surrogate.");
  const system = blocksAt(body.system, "system").map(([block, path]) => readInput(block, path));
  if (system.length > 0) addMessage(request, "system", system);
  readMessages(request);
  readAnthropicSchemas(request);
  checkAnthropicParameters(request);
}

function hasLoneSurrogate(value: unknown): boolean {
  if (typeof value === "string") return /\p{Surrogate}/u.test(value);
  return typeof value === "object" && value !== null && Object.values(value).some(hasLoneSurrogate);
}

function blocksAt(content: unknown, path: string): [block: WireObject, path: string][] {
  if (typeof content !== "string") return objectsAt(content, path);
  return content ? [[{ type: "text", text: content }, path]] : [];
}

function readMessages(request: MockRequest): void {
  const messages = objectsAt(request.body.messages, "messages");
  refuseIf(messages.length === 0, "messages: at least one is required.");
  const open = new OpenCalls();
  const usedIds = new Set<string>();
  for (const [index, [message, path]] of messages.entries()) {
    checkFields(message, ["role", "content"], path);
    const roles = index === 0 ? /^(user|assistant)$/ : /^(user|assistant|system)$/;
    const role = checkPattern(message.role, roles, `${path}.role`) as Role;
    const blocks = blocksAt(message.content, `${path}.content`);
    const isPrefill = role === "assistant" && index === messages.length - 1;
    refuseIf(blocks.length === 0 && !isPrefill, `${path}: all messages must have non-empty content.`);
    if (role !== "assistant") {
      addMessage(request, role, readUserBlocks(blocks, open));
      open.checkAllAnswered();
      continue;
    }
    open.checkAllAnswered();
    checkThinking(request, blocks, path, index === messages.length - 2);
    const parts = blocks.flatMap(([block, at]): Part[] => {
      if (block.type === "redacted_thinking") return [];
      if (block.type === "thinking") return [{ type: "reasoning", text: String(block.thinking) }];
      if (block.type !== "tool_use") return [readInput(block, at)];
      const id = checkPattern(block.id, /^[a-zA-Z0-9_-]{1,64}$/, `${at}.id`);
      refuseIf(usedIds.has(id), `${at}: tool_use ids must be unique.`);
      usedIds.add(id);
      const name = checkPattern(block.name, /./, `${at}.name`);
      return [open.add({ type: "tool-call", id, name, args: objectAt(block.input, `${at}.input`) })];
    });
    addMessage(request, role, parts);
  }
  open.checkAllAnswered();
}

function readUserBlocks(blocks: [WireObject, string][], open: OpenCalls): Part[] {
  return blocks.map(([block, path]) => {
    if (block.type !== "tool_result") {
      // Results come first in their message.
      open.checkAllAnswered();
      return readInput(block, path);
    }
    const content = blocksAt(block.content, `${path}.content`);
    refuseIf(block.is_error && content.length === 0, `${path}: content cannot be empty if is_error is true.`);
    const parts = content.map(
      ([inner, at]): Part =>
        typeof block.content === "string" ? { type: "text", text: block.content } : readInput(inner, at),
    );
    const result = resultPart(open.answer(block.tool_use_id, path), parts);
    return block.is_error ? { ...result, isError: true } : result;
  });
}

function checkThinking(
  { body }: MockRequest,
  blocks: [WireObject, string][],
  path: string,
  isLatest: boolean,
): void {
  const thoughts = blocks.filter(([{ type }]) => type === "thinking" || type === "redacted_thinking");
  for (const [block, at] of thoughts) {
    const isValid =
      block.type === "thinking"
        ? isSigned(block.signature, "anthropic", stringAt(block.thinking, `${at}.thinking`))
        : isSigned(block.data, "anthropic redacted");
    refuseIf(!isValid, `${at}: invalid signature in a ${block.type} block.`);
  }
  const thinks = isObject(body.thinking) && body.thinking.type === "enabled";
  const cameWithThinking = blocks.some(([{ id }]) => idCameWithReasoning(id));
  refuseIf(
    (thoughts.length > 0 || (thinks && isLatest && cameWithThinking)) && thoughts[0] !== blocks[0],
    `${path}: the message must start with the thinking block that it came with.`,
  );
}

function readInput(block: WireObject, path: string): Part {
  if (block.type === "text") {
    const text = stringAt(block.text, `${path}.text`);
    refuseIf(!text.trim(), `${path}: text content blocks must contain non-whitespace text.`);
    return { type: "text", text };
  }
  if (block.type !== "image" && block.type !== "document") {
    throw new Refusal(`${path}.type: '${block.type}' is not supported here.`);
  }
  const type = block.type === "image" ? "image" : "file";
  const source = objectAt(block.source, `${path}.source`);
  if (source.type !== "base64" && source.type !== "text") {
    return { type, url: stringAt(source.url ?? source.file_id, `${path}.source.url`) };
  }
  const data = stringAt(source.data, `${path}.source.data`);
  if (source.type === "text")
    return { type, mediaType: "text/plain", data: Buffer.from(data).toString("base64") };
  const mediaTypes = type === "image" ? /^image\/(jpeg|png|gif|webp)$/ : /^application\/pdf$/;
  return { type, mediaType: checkPattern(source.media_type, mediaTypes, `${path}.source.media_type`), data };
}
