import type { Json, JsonObject } from "@keelson/contracts";

export interface ToolRequest {
  /** Absent if the model gave none. */
  id?: string;
  name: string;
  args: JsonObject;
  mode: "sync" | "async";
  /** The model wrote this address, so it is not to be trusted. */
  callback?: string;
}

/** A reply as `parseNAS` gives it. */
export interface NASOutput {
  type: "NAS_OUTPUT";
  content: string;
  scratchpad: string | (JsonObject & { content?: string }) | null;
  toolRequest: ToolRequest | null;
  /** Present only if the model asked for several tools. `toolRequest` is then the first. */
  toolRequests?: ToolRequest[];
  /** Usually a string. Any other JSON is kept as it was written. */
  finalAnswer: Json;
  meta: JsonObject | null;
}

/** What a tool gave, as the model is shown it. It has either `result` or `error`. */
export interface ToolResponse {
  id: string;
  name: string;
  args?: JsonObject;
  result?: unknown;
  error?: string;
}

export interface ScratchpadState {
  active: boolean;
  content: string;
}

export function requestsOf({ toolRequest, toolRequests }: NASOutput): ToolRequest[] {
  return toolRequests ?? (toolRequest ? [toolRequest] : []);
}
