import type { JsonSchema, ModelRequest, ModelSettings } from "@keelson/contracts";
import type { BodyReader } from "../http/body-parser.js";
import type { Deltas } from "./deltas.js";
import type { History, HistoryRules } from "./history.js";
import type { OutputFormat, OutputSupport } from "./output.js";
import type { RawReply } from "./reply.js";

export interface WireTool {
  name: string;
  description: string | undefined;
  /** Has a plain object at its root. */
  schema: JsonSchema;
}

/** A request that has been checked and repaired. */
export interface Call extends History, ModelSettings {
  tools: WireTool[];
  /** Absent when there are no tools. */
  toolChoice: ModelRequest["toolChoice"];
  format: OutputFormat | undefined;
  stream: boolean;
  /** A wire adds to these when it drops or changes a setting. */
  warnings: string[];
}

export interface ReplyReader extends BodyReader {
  /** The reply so far, or `undefined` if the provider has not said that it is finished. */
  result(wasClosedProperly: boolean): RawReply | undefined;
}

/** One model's view of one wire format: pure conversions, with no input or output. */
export interface Wire<Body> {
  history: HistoryRules;
  outputSupport(hasTools: boolean): OutputSupport;
  body(call: Call): Body;
  reader(deltas: Deltas): ReplyReader;
}

export function warnDropped(call: Call, setting: keyof ModelSettings, reason: string): undefined {
  if (call[setting] !== undefined) call.warnings.push(`\`${setting}\` was left out: ${reason}.`);
  return undefined;
}

export function warnAlwaysReasons(call: Call): void {
  call.warnings.push("This model cannot stop reasoning, so it was asked to reason as little as it can.");
}
