import { checkFormat, describeIssues, KeelsonError } from "@keelson/contracts";
import type { DataLine } from "@keelson/memory";
import { type EntryLine, EXPORT_FORMAT, type Line, lineSchema } from "./format.js";
import { splitLines } from "./split-lines.js";

/** The data of an export, each with its length as text. It throws where the export stops being whole. */
export async function* readExport(
  chunks: AsyncIterable<Buffer>,
  source: string,
): AsyncGenerator<{ line: DataLine; length: number }> {
  const counts = { record: 0, entry: 0 };
  let stage: "header" | "data" | "end" = "header";
  let previous: EntryLine | undefined;
  let number = 0;
  const fault = (problem: string): KeelsonError =>
    new KeelsonError("invalid_input", `${source}, line ${number}: ${problem}`);

  for await (const text of splitLines(chunks, source)) {
    number++;
    if (!text.trim()) continue;
    const line = parseLine(text.trim());
    if (stage === "end") throw fault("there is more after the end of the export.");
    if (stage === "header") {
      if (typeof line === "string" || line.type !== "keelson-export")
        throw fault(
          "this is not a Keelson export, which has one JSON object on each line, and its header first.",
        );
      checkFormat(line, EXPORT_FORMAT, source);
      stage = "data";
    } else if (typeof line === "string") throw fault(line);
    else if (line.type === "keelson-export") throw fault("a second export begins inside the first.");
    else if (line.type === "end") {
      if (line.records !== counts.record || line.entries !== counts.entry) {
        throw fault(
          `the export had ${line.records} records and ${line.entries} entries, and this copy has ${counts.record} and ${counts.entry}.`,
        );
      }
      stage = "end";
    } else {
      if (line.type === "entry") {
        const due = line.key === previous?.key ? previous.position + 1 : line.position;
        if (line.position !== due) throw fault(`entry ${due} of this log is missing or out of order.`);
        previous = line;
      }
      counts[line.type]++;
      yield { line, length: text.length };
    }
  }
  if (stage === "header") throw new KeelsonError("invalid_input", `${source} is empty.`);
  if (stage === "data") throw fault("the export was cut short, and has no end.");
}

/** The line, or what is wrong with it. The parser's own message is not used, as it quotes users' text. */
function parseLine(text: string): Line | string {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    return "this is not JSON. The export may have been cut short or edited.";
  }
  const { data, error } = lineSchema.safeParse(json);
  return data ?? describeIssues(error.issues);
}
