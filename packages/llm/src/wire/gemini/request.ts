import type {
  Content,
  FunctionCallingConfig,
  FunctionCallingConfigMode,
  GenerateContentConfig,
  GenerateContentParameters,
  Part,
} from "@google/genai";
import { type InputPart, textOf } from "@keelson/contracts";
import type { AssistantPart, Entry } from "../../model/history.js";
import { unseal } from "../../model/provider-data.js";
import type { Call } from "../../model/wire.js";
import { geminiSchema } from "../../schema/gemini.js";
import { geminiVersion, thinkingConfig } from "./models.js";
import type { PartData } from "./reader.js";

// Google's documented stand-in, for a call that another model made.
const NO_SIGNATURE = "skip_thought_signature_validator";

const MODES = { auto: "AUTO", none: "NONE", required: "ANY" };

const MEDIA_TYPES: Record<string, string> = {
  png: "image/png",
  webp: "image/webp",
  gif: "image/gif",
  heic: "image/heic",
  pdf: "application/pdf",
  txt: "text/plain",
  mp3: "audio/mpeg",
  wav: "audio/wav",
  mp4: "video/mp4",
};

export function geminiBody(modelId: string, call: Call): GenerateContentParameters {
  const { tools, toolChoice, format } = call;
  const config: GenerateContentConfig = {
    systemInstruction: call.system || undefined,
    temperature: call.temperature,
    maxOutputTokens: call.maxOutputTokens,
    thinkingConfig: thinkingConfig(modelId, call),
  };
  if (tools.length > 0) {
    const functionDeclarations = tools.map(({ name, description, schema }) => ({
      name,
      // Gemini requires one.
      description: description ?? name,
      parametersJsonSchema: geminiSchema(schema),
    }));
    config.tools = [{ functionDeclarations }];
  }
  if (toolChoice) config.toolConfig = { functionCallingConfig: toCallingConfig(toolChoice) };
  if (format) config.responseMimeType = "application/json";
  if (format?.type === "schema") config.responseJsonSchema = format.schema;
  return { model: modelId, contents: toContents(call.entries, geminiVersion(modelId) >= 3), config };
}

function toCallingConfig(choice: NonNullable<Call["toolChoice"]>): FunctionCallingConfig {
  if (typeof choice === "string") return { mode: MODES[choice] as FunctionCallingConfigMode };
  return { mode: MODES.required as FunctionCallingConfigMode, allowedFunctionNames: [choice.name] };
}

function toContents(entries: readonly Entry[], needsSignatures: boolean): Content[] {
  let calls: Part[] = [];
  return entries.map(({ role, parts }) => {
    if (role === "user") return { role, parts: parts.map(toInputPart) };
    if (role === "tool") {
      const responses = parts.map(({ name, content, isError }, index) => ({
        functionResponse: {
          id: calls[index]?.functionCall?.id,
          name,
          response: { [isError ? "error" : "output"]: textOf(content) },
        },
      }));
      return { role: "user", parts: responses };
    }
    const converted = parts.map(toModelPart);
    calls = converted.filter(({ functionCall }) => functionCall);
    if (needsSignatures && calls[0]) calls[0].thoughtSignature ??= NO_SIGNATURE;
    return { role: "model", parts: converted };
  });
}

function toModelPart(part: AssistantPart): Part {
  if (part.type === "opaque") return unseal<Part>(part) ?? {};
  const { id, thoughtSignature } = unseal<PartData>(part) ?? {};
  // A call has an id here only if Gemini gave it one.
  if (part.type === "tool-call")
    return { functionCall: { id, name: part.name, args: part.args }, thoughtSignature };
  return { text: part.text, thought: part.type === "reasoning" || undefined, thoughtSignature };
}

function toInputPart(part: InputPart): Part {
  if (part.type === "text") return { text: part.text };
  if (part.data !== undefined) return { inlineData: { mimeType: part.mediaType, data: part.data } };
  const extension = /\.(\w+)(?:[?#]|$)/.exec(part.url)?.[1]?.toLowerCase() ?? "";
  const guess = Object.hasOwn(MEDIA_TYPES, extension) ? MEDIA_TYPES[extension] : undefined;
  const mimeType = part.mediaType ?? guess ?? (part.type === "image" ? "image/jpeg" : undefined);
  return { fileData: { fileUri: part.url, mimeType } };
}
