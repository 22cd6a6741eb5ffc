import { isObject, type Part } from "@keelson/contracts";
import { addMessage, callPart, checkChosenTool, mediaPart, OpenCalls, resultPart } from "./conversation.js";
import { checkModelParameters, readFormat, readFunction } from "./openai-rules.js";
import {
  checkFields,
  checkPattern,
  isSet,
  objectAt,
  objectsAt,
  Refusal,
  refuseIf,
  stringAt,
  type WireObject,
} from "./refusal.js";
import { isSigned } from "./signatures.js";
import type { MockProviderName, MockRequest } from "./types.js";

const CALL_IDS: Partial<Record<MockProviderName, RegExp>> = {
  openai: /^.{1,40}$/s,
  mistral: /^[a-zA-Z0-9]{9}$/,
};
const GROQ_MESSAGE_FIELDS = "role content name reasoning tool_calls tool_call_id function_call".split(" ");

export function readChatRequest(request: MockRequest): void {
  const { body } = request;
  request.model = checkPattern(body.model, /./, "model");
  request.stream = body.stream === true;
  readMessages(request);
  request.tools = objectsAt(body.tools, "tools").map(([tool, path]) =>
    readFunction(request, objectAt(tool.function, `${path}.function`), `${path}.function`),
  );
  if (isObject(body.tool_choice) && body.tool_choice.type === "function") {
    checkChosenTool(request, objectAt(body.tool_choice.function, "tool_choice.function").name);
  }
  if (isObject(body.response_format) && body.response_format.type === "json_schema") {
    const path = "response_format.json_schema";
    request.output = readFormat(request, objectAt(body.response_format.json_schema, path), path);
  }
  checkParameters(request);
}

function checkParameters(request: MockRequest): void {
  const { provider, body, tools } = request;
  if (provider !== "openai" && provider !== "groq") return;
  refuseIf(tools.length > 128, `tools: at most 128 are allowed, and there are ${tools.length}.`);
  if (provider === "groq") {
    refuseIf((body.n ?? 1) !== 1, "n: must be 1.");
    const hasBoth = isSet(body.reasoning_format) && isSet(body.include_reasoning);
    refuseIf(hasBoth, "'reasoning_format' and 'include_reasoning' cannot both be set.");
    const wantsJson = isObject(body.response_format) && body.response_format.type !== "text";
    refuseIf(
      wantsJson && tools.length > 0,
      "response_format: JSON mode cannot be combined with tool calling.",
    );
    return;
  }
  checkModelParameters(request, body.reasoning_effort);
  refuseIf(isSet(body.stream_options) && !request.stream, "'stream_options' is only allowed with 'stream'.");
  for (const parameter of ["tool_choice", "parallel_tool_calls"]) {
    refuseIf(isSet(body[parameter]) && !isSet(body.tools), `'${parameter}' is only allowed with 'tools'.`);
  }
}

function readMessages(request: MockRequest): void {
  const messages = objectsAt(request.body.messages, "messages");
  refuseIf(messages.length === 0, "messages: at least one is required.");
  const open = new OpenCalls();
  for (const [message, path] of messages) {
    if (request.provider === "groq") checkFields(message, GROQ_MESSAGE_FIELDS, path);
    const role = checkPattern(message.role, /^(system|developer|user|assistant|tool)$/, `${path}.role`);
    const mayBeEmpty = role === "assistant" && (isSet(message.tool_calls) || isSet(message.refusal));
    refuseIf(!isSet(message.content) && !mayBeEmpty, `${path}.content: expected a string or an array.`);
    const parts = readContent(message.content, `${path}.content`);
    const hasMedia = parts.some(({ type }) => type !== "text");
    refuseIf(
      hasMedia && role !== "user" && request.provider === "openai",
      `${path}: images and files are only allowed in messages with role 'user'.`,
    );
    if (role === "tool") {
      addMessage(request, "tool", [resultPart(open.answer(message.tool_call_id, path), parts)]);
      continue;
    }
    open.checkAllAnswered();
    if (role !== "assistant") addMessage(request, role === "user" ? "user" : "system", parts);
    else {
      const calls = readCalls(request, message, path, open);
      addMessage(request, "assistant", [...readReasoning(request, message, path), ...parts, ...calls]);
    }
  }
  open.checkAllAnswered();
}

function readContent(content: unknown, path: string): Part[] {
  if (typeof content === "string") return content ? [{ type: "text", text: content }] : [];
  return objectsAt(content, path).map(([part, at]): Part => {
    switch (part.type) {
      case "text":
      case "refusal":
        return { type: "text", text: stringAt(part[part.type], `${at}.${part.type}`) };
      case "image_url":
        return mediaPart(
          "image",
          stringAt(objectAt(part.image_url, `${at}.image_url`).url, `${at}.image_url.url`),
        );
      case "file": {
        const file = objectAt(part.file, `${at}.file`);
        return mediaPart("file", stringAt(file.file_data ?? file.file_id, `${at}.file.file_data`));
      }
      case "input_audio": {
        const { data, format } = objectAt(part.input_audio, `${at}.input_audio`);
        return { type: "file", data: stringAt(data, `${at}.input_audio.data`), mediaType: `audio/${format}` };
      }
      default:
        throw new Refusal(`${at}.type: '${part.type}' is not supported.`);
    }
  });
}

function readCalls({ provider }: MockRequest, message: WireObject, path: string, open: OpenCalls): Part[] {
  const calls = objectsAt(message.tool_calls, `${path}.tool_calls`);
  const isEmptyList = isSet(message.tool_calls) && calls.length === 0;
  refuseIf(isEmptyList && provider === "openai", `${path}.tool_calls: must not be an empty array.`);
  return calls.map(([call, at]) => {
    const called = objectAt(call.function, `${at}.function`);
    const part = callPart(
      checkPattern(call.id, CALL_IDS[provider] ?? /^/, `${at}.id`),
      checkPattern(called.name, provider === "openai" ? /^[a-zA-Z0-9_-]+$/ : /^/, `${at}.function.name`),
      stringAt(called.arguments, `${at}.function.arguments`),
    );
    // Local servers parse the arguments to fill in their chat template.
    refuseIf(part.invalidArgs && provider === "compatible", `${at}.function.arguments: not a JSON object.`);
    return open.add(part);
  });
}

function readReasoning({ provider, model, body }: MockRequest, message: WireObject, path: string): Part[] {
  if (provider === "deepseek") {
    const isSent = isSet(message.reasoning_content);
    refuseIf(isSent && /r1/i.test(model), `${path}: this model does not take 'reasoning_content'.`);
    const thinks = /v4/i.test(model) && !(isObject(body.thinking) && body.thinking.type === "disabled");
    refuseIf(
      thinks && !isSent && isSet(message.tool_calls),
      `${path}: 'reasoning_content' must be passed back.`,
    );
  }
  let text = message.reasoning_content ?? message.reasoning;
  if (provider === "openrouter") {
    for (const [detail, at] of objectsAt(message.reasoning_details, `${path}.reasoning_details`)) {
      if (detail.type !== "reasoning.text") continue;
      refuseIf(!isSigned(detail.signature, provider, String(detail.text)), `${at}: invalid signature.`);
      text ??= detail.text;
    }
  }
  return typeof text === "string" && text ? [{ type: "reasoning", text }] : [];
}
