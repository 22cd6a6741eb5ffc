import { isObject, type Part } from "@keelson/contracts";
import { addMessage, callPart, checkChosenTool, mediaPart, OpenCalls, resultPart } from "./conversation.js";
import { checkModelParameters, readFormat, readFunction } from "./openai-rules.js";
import {
  checkPattern,
  checkRange,
  isSet,
  objectsAt,
  Refusal,
  refuseIf,
  stringAt,
  type WireObject,
} from "./refusal.js";
import { idCameWithReasoning, isSigned } from "./signatures.js";
import type { MockRequest } from "./types.js";

const CHAT_ONLY = ["messages", "max_tokens", "max_completion_tokens", "response_format", "reasoning_effort"];

export function readResponsesRequest(request: MockRequest): void {
  const { body } = request;
  request.model = checkPattern(body.model, /./, "model");
  request.stream = body.stream === true;
  for (const name of CHAT_ONLY) {
    refuseIf(name in body, `Unknown parameter: '${name}'.`, { code: "unknown_parameter" });
  }
  refuseIf(isSet(body.previous_response_id), "The mock provider keeps no responses. Send the whole input.", {
    code: "previous_response_not_found",
  });
  if (isSet(body.instructions)) {
    addMessage(request, "system", [{ type: "text", text: stringAt(body.instructions, "instructions") }]);
  }
  readInput(request);
  request.tools = objectsAt(body.tools, "tools")
    .filter(([tool]) => tool.type === "function")
    .map(([tool, path]) => readFunction(request, tool, path));
  if (isObject(body.tool_choice) && body.tool_choice.type === "function") {
    checkChosenTool(request, stringAt(body.tool_choice.name, "tool_choice.name"));
  }
  const format = isObject(body.text) ? body.text.format : undefined;
  if (isObject(format) && format.type === "json_schema")
    request.output = readFormat(request, format, "text.format");
  checkRange(body.max_output_tokens, 16, Number.POSITIVE_INFINITY, "max_output_tokens");
  checkModelParameters(request, isObject(body.reasoning) ? body.reasoning.effort : undefined);
}

function readInput(request: MockRequest): void {
  const { input, store } = request.body;
  const items = objectsAt(typeof input === "string" ? [{ role: "user", content: input }] : input, "input");
  refuseIf(items.length === 0, "input: at least one item is required.");
  const open = new OpenCalls();
  // One assistant message is spread over several items.
  let assistant: Part[] = [];
  for (const [index, [item, path]] of items.entries()) {
    if (!isFromAssistant(item)) {
      assistant = [];
      if (item.type === "function_call_output") {
        const output = readContent(item.output, "input_text", `${path}.output`);
        addMessage(request, "tool", [resultPart(open.answer(item.call_id, path), output)]);
      } else {
        refuseIf((item.type ?? "message") !== "message", `${path}.type: '${item.type}' is not supported.`);
        const role = checkPattern(item.role, /^(system|developer|user)$/, `${path}.role`);
        const parts = readContent(item.content, "input_text", `${path}.content`);
        addMessage(request, role === "user" ? "user" : "system", parts);
      }
      continue;
    }
    const lostReasoning = idCameWithReasoning(item.id) && !assistant.some(({ type }) => type === "reasoning");
    refuseIf(
      lostReasoning && store !== false,
      `Item '${item.id}' was provided without its required reasoning item.`,
    );
    if (item.type === "reasoning") {
      checkReasoning(request, item, items[index + 1]?.[0], path);
      const summary = objectsAt(item.summary, `${path}.summary`).map(([{ text }]) => text);
      assistant.push({ type: "reasoning", text: summary.join("\n\n") });
    } else if (item.type === "function_call") {
      if (isSet(item.id)) checkPattern(item.id, /^fc/, `${path}.id`);
      const id = checkPattern(item.call_id, /^.{1,64}$/s, `${path}.call_id`);
      const name = checkPattern(item.name, /^[a-zA-Z0-9_-]+$/, `${path}.name`);
      assistant.push(open.add(callPart(id, name, stringAt(item.arguments, `${path}.arguments`))));
    } else {
      assistant.push(...readContent(item.content, "output_text", `${path}.content`));
    }
    if (!isFromAssistant(items[index + 1]?.[0])) addMessage(request, "assistant", assistant);
  }
  open.checkAllAnswered();
}

function isFromAssistant(item: WireObject | undefined): boolean {
  return item?.type === "reasoning" || item?.type === "function_call" || item?.role === "assistant";
}

function checkReasoning(
  { body }: MockRequest,
  item: WireObject,
  next: WireObject | undefined,
  path: string,
): void {
  refuseIf(!Array.isArray(item.summary), `Missing required parameter: '${path}.summary'.`);
  if (isSet(item.encrypted_content)) {
    const isValid = isSigned(item.encrypted_content, "openai");
    refuseIf(!isValid, `The encrypted content for item ${item.id} could not be verified.`, {
      code: "invalid_encrypted_content",
    });
  } else {
    const message = `Item with id '${item.id}' not found. Items are not kept when 'store' is false.`;
    refuseIf(body.store === false, message, { status: 404 });
  }
  const message = `Item '${item.id}' of type 'reasoning' was provided without its required following item.`;
  refuseIf(!isFromAssistant(next), message);
}

function readContent(content: unknown, textType: "input_text" | "output_text", path: string): Part[] {
  if (typeof content === "string") return [{ type: "text", text: content }];
  refuseIf(!isSet(content), `Missing required parameter: '${path}'.`);
  return objectsAt(content, path).map(([part, at]): Part => {
    if (part.type === textType) return { type: "text", text: stringAt(part.text, `${at}.text`) };
    if (textType === "output_text") {
      if (part.type === "refusal") return { type: "text", text: stringAt(part.refusal, `${at}.refusal`) };
    } else if (part.type === "input_image") {
      return mediaPart("image", stringAt(part.image_url ?? part.file_id, `${at}.image_url`));
    } else if (part.type === "input_file") {
      return mediaPart("file", stringAt(part.file_data ?? part.file_url ?? part.file_id, `${at}.file_data`));
    }
    throw new Refusal(`${at}.type: '${part.type}' is not supported here. Text takes '${textType}'.`);
  });
}
