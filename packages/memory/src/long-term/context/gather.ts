import { type GraphStore, type Message, ownerSegment, textOf } from "@keelson/contracts";
import { shorten } from "../../history/transcript.js";
import { splitRepeats } from "../../ranking/repeats.js";
import type { MemoryItem, MemoryKind } from "../items/memory-item.js";
import { STORE_OPTIONS } from "../options.js";
import type { Recall, Search } from "../recall/recall.js";
import type { Call, Hit } from "../recall/vector-source.js";
import type { Document } from "../user-index/documents.js";
import type { UserIndex } from "../user-index/user-index.js";
import type { ContextLines } from "./budget.js";

export interface ContextSources {
  recall: Recall;
  graph: GraphStore | undefined;
  /** The kinds of memory to show. */
  kinds: readonly MemoryKind[];
  showsTurns: boolean;
}

export interface ContextRequest extends Call {
  input: string;
  sessionId: string | undefined;
  /** How many of the session's messages come before those that the prompt has anyway. */
  windowStart: number;
  /** A client's own copy of the conversation, whose turns may be stored under other sessions. */
  priorMessages?: readonly Message[];
}

const TURNS = 10;
const RELEVANT_MEMORIES = 40;
const MAX_LINE = 2000;
const MAX_TURN = 800;
const EDGES_A_NODE = 10;
const START_NODES = 6;

// How many that don't match the input are shown too. What is known of the user matters to any question.
const ALSO_SHOWN: Record<MemoryKind, number> = {
  profile: 50,
  fact: 50,
  decision: 5,
  entity: 0,
  learning: 0,
  relation: 0,
  procedure: 0,
};
const SHOWN_WITH_NO_INPUT = 10;

/** What is worth telling the model about a user, before any budget is applied. */
export async function gatherContext(
  index: UserIndex,
  sources: ContextSources,
  request: ContextRequest,
): Promise<ContextLines> {
  const { recall, graph, kinds, showsTurns } = sources;
  const { input, sessionId, windowStart, priorMessages = [] } = request;
  const shown = new Set(priorMessages.map(({ content }) => textOf(content).trim()));
  const present = kinds.filter((kind) => index.documents.current(kind).length > 0);
  const isShown = ({ text }: Document): boolean => shown.size > 0 && shown.has(text.trim());
  const isOlderTurn = (doc: Document): boolean =>
    !doc.item && (doc.offset < windowStart || doc.thread !== sessionId) && !isShown(doc);
  const searches: Search[] = [];
  if (showsTurns) searches.push({ topK: TURNS, filter: isOlderTurn });
  if (present.length > 0) {
    searches.push({
      topK: RELEVANT_MEMORIES,
      filter: ({ item }): boolean => item !== undefined && kinds.includes(item.kind),
    });
  }
  const hits = searches.length > 0 ? (await recall.run(index, input, searches, request)).flat() : [];

  const relevant = hits.flatMap(({ doc }) => doc.item ?? []);
  if (graph && present.includes("relation")) relevant.push(...(await neighbours(index, graph, relevant)));
  const lines: ContextLines = { recall: splitRepeats(hits).firsts.flatMap(describeTurn) };
  for (const kind of present) {
    const others = index.documents
      .current(kind)
      .slice(0, Math.max(ALSO_SHOWN[kind], input.trim() ? 0 : SHOWN_WITH_NO_INPUT));
    const items = new Set([...relevant.filter((item) => item.kind === kind), ...others]);
    lines[STORE_OPTIONS[kind]] = [...items].map(describeItem);
  }
  return lines;
}

/** One step further through the graph, from the things that the input touches. */
async function neighbours(
  index: UserIndex,
  graph: GraphStore,
  relevant: MemoryItem[],
): Promise<MemoryItem[]> {
  const names = relevant.flatMap((item) => {
    if (item.kind === "relation") return [item.from, item.to];
    return item.kind === "entity" ? [item.name] : [];
  });
  const nodes = [...new Set(names)].slice(0, START_NODES);
  const edges = await Promise.all(
    nodes.map((node) => graph.edgesOf(ownerSegment(index.user), node, EDGES_A_NODE)),
  );
  return edges.flat().flatMap(({ id }) => index.documents.get(id)?.item ?? []);
}

function describeTurn({ doc }: Hit): string[] {
  return doc.item ? [] : [`[${dayOf(doc.at)}] ${doc.speaker ?? doc.role}: ${shorten(doc.text, MAX_TURN)}`];
}

/** Dates let the model weigh a fact against what was said before or since. */
function describeItem({ kind, content, updatedAt }: MemoryItem): string {
  return (
    shorten(content, MAX_LINE) + (kind === "fact" || kind === "decision" ? ` [${dayOf(updatedAt)}]` : "")
  );
}

function dayOf(time: number): string {
  return new Date(time).toISOString().split("T")[0] ?? "";
}
