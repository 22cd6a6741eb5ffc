import type { InputPart, ToolResultPart } from "@keelson/contracts";
import type { Responses } from "openai/resources/responses/responses";
import { type AssistantPart, resultText, soleText } from "../../model/history.js";
import { fileName, mediaUrl } from "../../model/media.js";
import { JSON_INSTRUCTION } from "../../model/output.js";
import { unseal } from "../../model/provider-data.js";
import type { Call } from "../../model/wire.js";
import { neverReasons, openaiSampling } from "../openai-models.js";
import type { ItemData } from "./reader.js";

export type ResponsesBody = Responses.ResponseCreateParams;

const LEAST_OUTPUT_TOKENS = 16;

export function responsesBody(modelId: string, call: Call): ResponsesBody {
  const { tools, toolChoice, format } = call;
  const reasons = !neverReasons(modelId);
  const { temperature, effort } = openaiSampling(modelId, call);
  const body: ResponsesBody = {
    model: modelId,
    instructions: call.system || undefined,
    input: call.entries.flatMap(({ role, parts }): Responses.ResponseInputItem[] => {
      if (role === "assistant") return toOutputItems(parts, reasons);
      if (role === "tool") return parts.map(toCallOutput);
      return [{ role, content: soleText(parts) ?? parts.map(toContent) }];
    }),
    store: false,
    include: reasons ? ["reasoning.encrypted_content"] : undefined,
    temperature,
    reasoning: effort && { effort },
    max_output_tokens: outputLimit(call),
    stream: call.stream || undefined,
  };
  if (tools.length > 0) {
    // Strict is this API's default, and would make every optional argument required.
    body.tools = tools.map(({ name, description, schema }) => ({
      type: "function",
      name,
      description,
      parameters: schema,
      strict: false,
    }));
    body.tool_choice =
      typeof toolChoice === "object" ? { type: "function", name: toolChoice.name } : toolChoice;
  }
  if (format?.type === "json") {
    body.text = { format: { type: "json_object" } };
    // This API looks for the word JSON in the input, and not in the instructions.
    if (Array.isArray(body.input)) body.input.unshift({ role: "developer", content: JSON_INSTRUCTION });
  }
  if (format?.type === "schema") {
    body.text = {
      format: { type: "json_schema", name: "output", schema: format.schema, strict: format.strict },
    };
  }
  return body;
}

function outputLimit({ maxOutputTokens, warnings }: Call): number | undefined {
  if (maxOutputTokens === undefined || maxOutputTokens >= LEAST_OUTPUT_TOKENS) return maxOutputTokens;
  warnings.push(`\`maxOutputTokens\` was raised to ${LEAST_OUTPUT_TOKENS}, the least that this API takes.`);
  return LEAST_OUTPUT_TOKENS;
}

function toOutputItems(parts: AssistantPart[], reasons: boolean): Responses.ResponseInputItem[] {
  // An item's id ties it to the reasoning before it, so either both go back or neither does.
  const keepsIds = reasons && parts.some(({ type }) => type === "reasoning");
  return parts.flatMap((part): Responses.ResponseInputItem | [] => {
    if (part.type === "reasoning" || part.type === "opaque") {
      const isRefused = !keepsIds && (part.type === "reasoning" || !reasons);
      return (!isRefused && unseal<Responses.ResponseInputItem>(part)) || [];
    }
    const { id: itemId, phase } = unseal<ItemData>(part) ?? {};
    const id = keepsIds ? itemId : undefined;
    if (part.type === "tool-call") {
      return {
        type: "function_call",
        id,
        call_id: part.id,
        name: part.name,
        arguments: JSON.stringify(part.args),
      };
    }
    if (!id) return part.text ? { role: "assistant", content: part.text, phase } : [];
    const text = { type: "output_text" as const, text: part.text, annotations: [] };
    return { type: "message", id, role: "assistant", status: "completed", content: [text], phase };
  });
}

function toCallOutput(result: ToolResultPart): Responses.ResponseInputItem {
  const { callId, content, isError } = result;
  const label: InputPart[] = isError ? [{ type: "text", text: "Error:" }] : [];
  const output = typeof content === "string" ? resultText(result) : [...label, ...content].map(toContent);
  return { type: "function_call_output", call_id: callId, output };
}

function toContent(part: InputPart): Responses.ResponseInputContent {
  if (part.type === "text") return { type: "input_text", text: part.text };
  if (part.type === "image") return { type: "input_image", image_url: mediaUrl(part), detail: "auto" };
  if (part.url) return { type: "input_file", file_url: part.url };
  return { type: "input_file", filename: fileName(part), file_data: mediaUrl(part) };
}
