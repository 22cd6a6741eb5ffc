import type { PartialArg } from "@google/genai";
import type { Fields } from "../../json.js";

// One step of a JSON path: .name, [0] or ['name'].
const STEP = /\.([^.[]+)|\[(\d+)\]|\[['"](.*?)['"]\]/g;

/** Applies one piece of the arguments that Vertex AI streams. The pieces of a string are joined. */
export function addPartialArg(args: Fields, piece: PartialArg): void {
  const steps = [...(piece.jsonPath ?? "").matchAll(STEP)].map(([, name, index, quoted]) =>
    index === undefined ? (name ?? quoted ?? "") : Number(index),
  );
  const value =
    piece.stringValue ?? piece.numberValue ?? piece.boolValue ?? ("nullValue" in piece ? null : undefined);
  if (value === undefined || steps.includes("__proto__")) return;

  let parent = args;
  for (const [depth, step] of steps.entries()) {
    const existing = Object.hasOwn(parent, step) ? parent[step] : undefined;
    const next = steps[depth + 1];
    if (next === undefined) parent[step] = typeof existing === "string" ? existing + value : value;
    else {
      parent[step] = existing ?? (typeof next === "number" ? [] : {});
      parent = parent[step] as Fields;
    }
  }
}
