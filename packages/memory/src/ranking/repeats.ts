import type { RankedDocument } from "./entry.js";

/** A repeat is a turn whose speaker has the same text in `copies` earlier hits. Memories are merged when they are stored. */
export function splitRepeats<Hit extends { readonly doc: RankedDocument }>(
  hits: readonly Hit[],
  copies = 1,
): { firsts: Hit[]; repeats: Hit[] } {
  const firsts: Hit[] = [];
  const repeats: Hit[] = [];
  const voicesOf = new Map<string, (string | undefined)[]>();
  for (const hit of hits) {
    const { text, thread, speaker, role } = hit.doc;
    const voice = speaker || role;
    const voices = thread === undefined ? [] : voicesOf.get(text);
    if (voices && voices.filter((other) => other === voice).length >= copies) repeats.push(hit);
    else {
      firsts.push(hit);
      if (voices) voices.push(voice);
      else voicesOf.set(text, [voice]);
    }
  }
  return { firsts, repeats };
}

/** Repeats only fill the room that other hits leave. `hits` are best first, and so are the results. */
export function withRepeatsLast<Doc extends RankedDocument>(
  hits: readonly { doc: Doc; score: number }[],
): { doc: Doc; score: number }[] {
  const { firsts, repeats } = splitRepeats(hits);
  const lowest = firsts.at(-1)?.score ?? 0;
  return [...firsts, ...repeats.map(({ doc, score }) => ({ doc, score: Math.min(score, lowest) }))];
}
