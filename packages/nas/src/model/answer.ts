import { type JsonSchema, type ModelRequest, parseJson, toJsonSchema } from "@keelson/contracts";
import { asText } from "../protocol/json.js";
import type { NASOutput } from "../protocol/types.js";

// Searching for a longer answer inside the content could take more than linear time.
const MAX_SOUGHT = 200;

/** The text of a response. Without `output` it begins with `content`, which may have streamed already. */
export function answerText(reply: NASOutput, output: ModelRequest["output"]): string {
  const { content, finalAnswer, toolRequest } = reply;
  if (output) return toolRequest ? content : structuredText(reply, toJsonSchema(output, "the output"));
  // Some models use it as a flag.
  const answer = typeof finalAnswer === "boolean" ? "" : asText(finalAnswer);
  if (!content) return answer || asText(finalAnswer);
  if (toolRequest || says(content, answer.trim())) return content;
  return answer.startsWith(content) ? answer : `${content}\n\n${answer}`;
}

function says(content: string, answer: string): boolean {
  if (!answer || content.trim() === answer) return true;
  if (answer.length > MAX_SOUGHT) return content.startsWith(answer) || content.endsWith(answer);
  const literal = answer.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
  return new RegExp(`(?<![\\p{L}\\p{N}])${literal}(?![\\p{L}\\p{N}])`, "u").test(content);
}

function structuredText({ content, finalAnswer }: NASOutput, schema: JsonSchema): string {
  const answer = finalAnswer ?? (content || null);
  if (typeof answer === "string" && schema.type !== "string" && parseJson(answer) !== undefined)
    return answer;
  return JSON.stringify(answer);
}
