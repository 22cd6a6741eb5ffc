import { KeelsonError, type Message, type Role, textOf } from "@keelson/contracts";
import { asText } from "../protocol/json.js";

/** One message. */
export interface Turn {
  role: Role;
  content: string;
}

export type Turns = Turn | readonly Turn[];

export interface MemoryContext {
  turns: Turn[];
  summary: string;
}

export interface MemoryUsage {
  /** What a summary cost, or 0 if none was written. */
  actualTokensUsed: number;
  /** Dynamic memory only: the size of the history with the new turns, before any summary. */
  estimatedTokensUsed?: number;
}

export interface LoadOptions {
  /** The input about to be answered, by which vector memory chooses older turns. */
  query?: string;
  signal?: AbortSignal;
}

/** One way to keep conversations. One object serves every client and agent. */
export interface MemoryStrategy {
  load(clientId: string, agentId: string, options?: LoadOptions): Promise<MemoryContext>;
  save(
    clientId: string,
    agentId: string,
    turns: Turns,
    options?: { signal?: AbortSignal },
  ): Promise<MemoryUsage>;
}

export function estimateTokens(text: string, estCharsPerToken = 4): number {
  return Math.ceil(asText(text).length / estCharsPerToken);
}

export function checkTurns(turns: Turns | undefined): Turn[] {
  return [turns ?? []].flat().map((turn, index) => {
    if (["system", "user", "assistant", "tool"].includes(turn?.role) && turn.content !== undefined) {
      return { role: turn.role, content: asText(turn.content) };
    }
    const message = `Turn ${index} needs a \`role\` (system, user, assistant or tool) and a \`content\`.`;
    throw new KeelsonError("invalid_input", message);
  });
}

export function toContext(messages: readonly Message[], summary = ""): MemoryContext {
  return { turns: messages.map(({ role, content }) => ({ role, content: textOf(content) })), summary };
}

export function toMessages({ turns, summary }: MemoryContext): Turn[] {
  return summary ? [{ role: "system", content: summary }, ...turns] : turns;
}
