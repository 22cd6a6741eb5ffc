import {
  checkRunInput,
  errorMessage,
  type InputPart,
  KeelsonError,
  type MediaSource,
  type Message,
  type RunInput,
  textOf,
} from "@keelson/contracts";
import type * as z from "zod";
import type { chatCompletionRequestSchema } from "../schemas/openai.js";

type ChatMessage = z.output<typeof chatCompletionRequestSchema>["messages"][number];
type ChatPart = Exclude<ChatMessage["content"], string | null | undefined>[number];

/**
 * The last user message as the run's input, and the rest as what came before. Tool calls and results are
 * left out: only the server's own records can say that a tool ran, or was approved.
 */
export function toConversation(messages: readonly ChatMessage[]): {
  input: RunInput;
  priorMessages: Message[];
} {
  // Some front ends put a system message after the user's.
  const last = messages.findLastIndex(({ role }) => role !== "system" && role !== "developer");
  if (messages[last]?.role !== "user") {
    throw new KeelsonError(
      "invalid_input",
      "messages: The conversation must end with a user message. An agent runs its own tools, and continues no answer.",
    );
  }
  const priorMessages: Message[] = [];
  let input: RunInput | undefined;
  for (const [index, { role, content }] of messages.entries()) {
    const said = role === "tool" || role === "function" ? undefined : contentOf(content ?? "", index);
    if (said === undefined) continue;
    if (index === last) input = said;
    else if (role === "user") priorMessages.push({ role, content: said });
    else priorMessages.push({ role: role === "assistant" ? role : "system", content: textOf(said) });
  }
  if (input === undefined) throw new KeelsonError("invalid_input", `messages[${last}].content: It is empty.`);
  return { input, priorMessages };
}

/** Nothing for a message that is blank, as one is whose answer was stopped at once. */
function contentOf(content: string | ChatPart[], index: number): RunInput | undefined {
  if (typeof content === "string") return content.trim() ? content : undefined;
  try {
    const parts = content.map(toPart);
    return parts.some((part) => part.type !== "text" || part.text.trim()) ? checkRunInput(parts) : undefined;
  } catch (error) {
    const message = errorMessage(error).replace(/(?<=^|; )input(?=[[:])/g, `messages[${index}].content`);
    throw new KeelsonError("invalid_input", message);
  }
}

function toPart(part: ChatPart, index: number): InputPart {
  if (part.type === "text") return part;
  if (part.type === "refusal") return { type: "text", text: part.refusal };
  if (part.type === "image_url") {
    const url = typeof part.image_url === "string" ? part.image_url : part.image_url.url;
    return { type: "image", ...(/^data:/i.test(url) ? fromDataUrl(url, index) : { url }) };
  }
  const { file_data: data, filename } = part.file;
  // OpenAI also takes bare base64, and there takes only PDFs.
  const isBarePdf = data.startsWith("JVBER");
  const source = isBarePdf ? { data, mediaType: "application/pdf" } : fromDataUrl(data, index);
  return { type: "file", ...(filename && { name: filename }), ...source };
}

function fromDataUrl(url: string, index: number): MediaSource {
  const [head, mediaType] = /^data:([^;,]{1,200})[^,]{0,200};base64,/i.exec(url) ?? [];
  // The base64 command breaks its lines.
  if (head && mediaType) return { data: url.slice(head.length).replace(/[\r\n]/g, ""), mediaType };
  throw new KeelsonError("invalid_input", `input[${index}]: Expected a URL like data:image/png;base64,….`);
}
