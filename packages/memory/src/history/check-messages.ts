import { KeelsonError, type Message } from "@keelson/contracts";

const ROLES: readonly unknown[] = ["system", "user", "assistant", "tool"];

/** One malformed message would break every later turn of its session, so none is let in. */
export function checkMessages(messages: readonly Message[]): void {
  if (!Array.isArray(messages)) throw new KeelsonError("invalid_input", "messages must be a list.");
  const index = messages.findIndex(
    (message) => !ROLES.includes(message?.role) || !isContent(message.content),
  );
  if (index < 0) return;
  throw new KeelsonError(
    "invalid_input",
    `messages[${index}] needs a role (${ROLES.join(", ")}) and a content that is a string or a list of parts.`,
  );
}

function isContent(content: unknown): boolean {
  if (!Array.isArray(content)) return typeof content === "string";
  return content.every((part: { type?: unknown } | null) => typeof part?.type === "string");
}
