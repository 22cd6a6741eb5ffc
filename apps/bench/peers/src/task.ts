/** What every contender does, with one agent that has one tool. */
export interface Contender {
  /** Resolves to the final answer. */
  run(input: string): Promise<string>;
  stream(input: string, onText: (text: string) => void): Promise<void>;
}

/** A turn of one conversation, which is kept in a SQLite file. */
export interface Conversation {
  turn(input: string): Promise<string>;
  /** Resolves once the work that turns have left behind is done. */
  settle?(): Promise<void>;
}

export const MODEL = "gpt-4o";
export const API_KEY = "bench";
export const INSTRUCTIONS = "You are a helpful assistant.";
export const TOOL = { name: "weather", description: "The forecast for a city" };
export const WINDOW = 50;
export const CHUNK = "word ";

export function forecast({ city }: { city: string }): string {
  return `Sunny in ${city}`;
}
