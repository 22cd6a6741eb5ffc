/** By the name of its file in peers/src/contenders. */
export const CONTENDERS: Readonly<Record<string, string>> = {
  keelson: "Keelson",
  "ai-sdk": "Vercel AI SDK",
  "openai-agents": "OpenAI Agents",
  langgraph: "LangGraph",
  mastra: "Mastra",
  "bare-sdk": "Bare SDK",
};

/** The loop on the bare SDK is there for scale, and is no framework. */
export const PEERS = ["ai-sdk", "openai-agents", "langgraph", "mastra"];

export interface Measure {
  id: string;
  title: string;
  unit: string;
  digits: number;
  /** The most that Keelson may take, as a share of what the best peer takes. */
  target?: number;
}

export const MEASURES: readonly Measure[] = [
  { id: "run", title: "CPU for a run with one tool call", unit: "ms", digits: 2, target: 0.7 },
  { id: "chunk", title: "CPU for each streamed chunk", unit: "µs", digits: 1, target: 0.5 },
  { id: "session", title: "CPU for a turn with a SQLite session", unit: "ms", digits: 2, target: 0.3 },
  { id: "heap", title: "Heap for each of 1,000 open streams", unit: "KiB", digits: 0, target: 0.75 },
  { id: "import", title: "Cold import", unit: "ms", digits: 0, target: 0.6 },
  { id: "firstReply", title: "Time to the first reply", unit: "ms", digits: 0 },
];

/** By measure, and then by contender. */
export type Figures = Record<string, Record<string, number>>;
