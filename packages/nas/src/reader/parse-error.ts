import { KeelsonError } from "@keelson/contracts";

/** What is wrong with a reply, and at which offset. */
export interface Fault {
  problem: string;
  at: number;
  cutOff?: boolean;
}

const SNIPPET_REACH = 60;

/** A reply that is not a NAS_OUTPUT. Its message quotes the reply, which may hold the scratchpad. */
export class NASParseError extends KeelsonError {
  override name = "NASParseError";
  /** The cause alone, which quotes nothing. */
  readonly problem: string;
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;
  readonly snippet: string;
  /** The reply ended in the middle. */
  readonly cutOff: boolean;

  constructor(reply: string, { problem, at, cutOff = false }: Fault) {
    const lines = reply.slice(0, at).split(/\r\n?|\n/);
    const column = (lines.at(-1)?.length ?? 0) + 1;
    const snippet = reply.slice(Math.max(at - SNIPPET_REACH, 0), at + SNIPPET_REACH);
    const near = snippet.trim() ? `, near: ${snippet.replace(/[\s\p{Cc}]+/gu, " ").trim()}` : ".";
    super("invalid_output", `Invalid NAS output: ${problem} (line ${lines.length}, column ${column})${near}`);
    this.problem = problem;
    this.line = lines.length;
    this.column = column;
    this.snippet = snippet;
    this.cutOff = cutOff;
  }
}
