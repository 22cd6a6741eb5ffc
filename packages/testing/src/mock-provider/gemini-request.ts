import { isObject, type Part, type ToolCallPart } from "@keelson/contracts";
import { addMessage, resultPart } from "./conversation.js";
import { isGemini3OrLater, readGeminiSettings } from "./gemini-rules.js";
import {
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
import type { MockRequest } from "./types.js";

// What Google documents for history that another model wrote. The field holds bytes, so base64 works too.
const PLACEHOLDERS = ["skip_thought_signature_validator", "context_engineering_is_the_way_to_go"].flatMap(
  (placeholder) => [placeholder, btoa(placeholder)],
);

/** What a part's signature is bound to, so that it cannot move to another kind of part or another function. */
export function signedSubject(part: WireObject): string {
  return isObject(part.functionCall) ? `call ${part.functionCall.name}` : "text";
}

export function readGeminiRequest(request: MockRequest): void {
  const { systemInstruction } = request.body;
  if (isSet(systemInstruction)) {
    const parts = objectsAt(
      objectAt(systemInstruction, "systemInstruction").parts,
      "systemInstruction.parts",
    );
    addMessage(
      request,
      "system",
      parts.flatMap(([part, path]) => readPart(part, path)),
    );
  }
  readContents(request);
  readGeminiSettings(request);
}

function readContents(request: MockRequest): void {
  const contents = objectsAt(request.body.contents, "contents");
  refuseIf(contents.length === 0, "contents is not specified.");
  let open: ToolCallPart[] = [];
  let unsignedInThisTurn: string | undefined;
  for (const [content, path] of contents) {
    const role = checkPattern(content.role ?? "user", /^(user|model)$/, `${path}.role`);
    const parts = objectsAt(content.parts, `${path}.parts`);
    refuseIf(parts.length === 0, `${path}.parts must not be empty.`);
    for (const [part, at] of parts) checkSignature(part, at);

    const responses = parts.filter(([part]) => isSet(part.functionResponse)).length;
    refuseIf(
      responses > 0 && open.length === 0,
      `${path}: a function response must come right after a function call turn.`,
    );
    refuseIf(
      responses !== open.length,
      `${path}: the number of function responses (${responses}) must equal that of the function calls (${open.length}).`,
    );
    const neutral = parts.flatMap(([part, at]) =>
      isSet(part.functionResponse) ? readResponse(part.functionResponse, open, at) : readPart(part, at),
    );
    open = neutral.filter((part) => part.type === "tool-call");
    addMessage(request, role === "model" ? "assistant" : "user", neutral);

    const [firstCall, callPath] = parts.find(([part]) => isSet(part.functionCall)) ?? [];
    if (firstCall && !firstCall.thoughtSignature) unsignedInThisTurn ??= callPath;
    if (role === "user" && responses === 0) unsignedInThisTurn = undefined;
  }
  refuseIf(open.length > 0, "A function call turn must be followed by its function responses.");
  refuseIf(
    unsignedInThisTurn && isGemini3OrLater(request.model),
    `${unsignedInThisTurn}: the function call is missing a thought_signature.`,
  );
}

function checkSignature(part: WireObject, path: string): void {
  const signature = part.thoughtSignature;
  if (!signature || PLACEHOLDERS.includes(String(signature))) return;
  refuseIf(!isSigned(signature, "gemini", signedSubject(part)), `${path}: corrupted thought signature.`);
}

/** Takes the answered call out of `open`. */
function readResponse(value: unknown, open: ToolCallPart[], partPath: string): Part {
  const path = `${partPath}.functionResponse`;
  const { id, name, response } = objectAt(value, path);
  const index = open.findIndex((call) => call.name === name && (call.id === "" || call.id === id));
  refuseIf(index < 0, `${path}: no function call has the name '${name}' and the id '${id}'.`);
  const text = JSON.stringify(objectAt(response, `${path}.response`));
  return resultPart(open.splice(index, 1)[0] as ToolCallPart, [{ type: "text", text }]);
}

function readPart(part: WireObject, path: string): Part[] {
  if (typeof part.text === "string") {
    return part.text ? [{ type: part.thought ? "reasoning" : "text", text: part.text }] : [];
  }
  if (isObject(part.functionCall)) {
    const { id = "", name, args = {} } = part.functionCall;
    return [
      {
        type: "tool-call",
        id: String(id),
        name: checkPattern(name, /./, `${path}.functionCall.name`),
        args: objectAt(args, `${path}.functionCall.args`),
      },
    ];
  }
  const media = part.inlineData ?? part.fileData;
  if (isObject(media)) {
    const type = String(media.mimeType).startsWith("image/") ? "image" : "file";
    if (!part.inlineData) return [{ type, url: stringAt(media.fileUri, `${path}.fileData.fileUri`) }];
    const mediaType = stringAt(media.mimeType, `${path}.inlineData.mimeType`);
    return [{ type, mediaType, data: stringAt(media.data, `${path}.inlineData.data`) }];
  }
  if (part.thoughtSignature) return [];
  throw new Refusal(`${path}: a part must have one data field set.`);
}
