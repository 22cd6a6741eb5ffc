import { KeelsonError, type Message, partsOf, type RunInput, textOf } from "@keelson/contracts";
import { digest } from "@keelson/core/authoring";
import type { Prompt } from "../backend.js";

export function promptOf(input: RunInput): Prompt {
  const prompt: Prompt = { text: "", files: [] };
  for (const part of partsOf(input)) {
    if (part.type === "text") prompt.text += prompt.text ? `\n\n${part.text}` : part.text;
    if (part.type !== "image" && part.type !== "file") continue;
    // The program would fetch it from inside the server's network.
    if (part.data === undefined)
      throw new KeelsonError(
        "invalid_input",
        "Give this agent a file as `data` in base64, and not as a `url`.",
      );
    prompt.files.push(part);
  }
  return prompt;
}

/** Tells the program of the conversation that it had no part in. */
export function withPast(prompt: Prompt, missed: readonly Message[]): Prompt {
  const lines = missed.flatMap(({ role, content }) => {
    const text = role === "user" || role === "assistant" ? textOf(content) : "";
    return text ? `${role}: ${text}` : [];
  });
  if (lines.length === 0) return prompt;
  return {
    ...prompt,
    text: `The conversation so far:\n${lines.join("\n")}\n\nThe new message:\n${prompt.text}`,
  };
}

/** Two, since the new turn does not enter the history if it fails. */
export function marksOf(past: readonly Message[], input: RunInput): string[] {
  const before = past.findLast(({ role }) => role === "user");
  return [...(before ? [markOf(before.content)] : []), markOf(input)];
}

/** Finds a turn in the history again, without a copy of its words. */
function markOf(input: Message["content"]): string {
  return digest(textOf(input)).slice(0, 16);
}

/** The turns after the marked ones, such as those that another agent took in this session. */
export function turnsAfter(marks: readonly string[], past: readonly Message[]): readonly Message[] {
  const marked = past.findLastIndex(
    ({ role, content }) => role === "user" && marks.includes(markOf(content)),
  );
  const next = past.findIndex(({ role }, index) => index > marked && role === "user");
  return next < 0 ? [] : past.slice(next);
}
