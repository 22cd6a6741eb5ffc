import { errorMessage, type ModelResponse, type Schema, validate } from "@keelson/contracts";

type ReadOutput = { ok: true; value: unknown } | { ok: false; problem: string; correctable: boolean };

/** Parses and validates a final answer. A fault is `correctable` if asking again could help. */
export async function readOutput(schema: Schema, response: ModelResponse): Promise<ReadOutput> {
  const obstacle = obstacleOf(response);
  if (obstacle) return { ok: false, problem: obstacle, correctable: false };

  let json: unknown;
  try {
    json = JSON.parse(withoutFence(response.text.trim()));
  } catch (error) {
    return { ok: false, problem: `it is not JSON (${errorMessage(error)})`, correctable: true };
  }
  const result = await validate(schema, json);
  return result.ok ? result : { ...result, correctable: true };
}

function obstacleOf({ finishReason, refusal }: ModelResponse): string | undefined {
  if (refusal) return `the model refused: ${refusal}`;
  if (finishReason === "refusal" || finishReason === "content-filter") return "the provider withheld it.";
  if (finishReason === "length") return "it was cut off at the token limit. Raise maxOutputTokens.";
  return undefined;
}

function withoutFence(text: string): string {
  return text.startsWith("```") && text.endsWith("```")
    ? text.slice(0, -3).replace(/^```(json)?/i, "")
    : text;
}
