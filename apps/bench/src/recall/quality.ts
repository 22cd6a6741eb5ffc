import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InMemoryStorage, MemoryManager } from "@keelson/memory";
import { fts5 } from "./bm25.js";
import { CATEGORIES, type Conversation, type Question, readLocomo } from "./locomo.js";

const TARGET = 78;
const TARGET_K = 10;
const KS = [5, TARGET_K, 20];
/** The ranking's weights were chosen on this many conversations, from the first. */
const TUNED_ON = 5;

interface Outcome extends Question {
  isHeldOut: boolean;
  /** The ids that were found, for each k. */
  found: Map<number, string[]>;
}

type Search = (query: string, topK: number) => Promise<string[]>;

/** Turn-level evidence recall on LoCoMo. */
export async function benchQuality(): Promise<boolean> {
  const repository = fileURLToPath(new URL("../../../..", import.meta.url));
  const file = resolve(repository, process.env.KEELSON_DATA_DIR ?? "../shared/data", "locomo/locomo10.json");
  if (!existsSync(file)) {
    console.warn(`\nSkipping evidence recall: ${file} is absent. Set KEELSON_DATA_DIR.`);
    return true;
  }
  const conversations = readLocomo(file);
  const outcomes = await ask(conversations, (conversation) => imported(conversation, "user"));
  const withAssistant = await ask(conversations, (conversation) => imported(conversation, "assistant"));
  assert.deepEqual(withAssistant, outcomes, "The ranking depends on the roles of people with names.");
  const baseline = await ask(conversations, ({ sessions }) => fts5(sessions.flat()));

  const unlabelled = conversations.flatMap(({ questions }) => questions).length - outcomes.length;
  console.log(`\nEvidence recall on LoCoMo, in percent. The target is ${TARGET} over all at k=${TARGET_K}.`);
  console.log(`${unlabelled} questions name no turn of their conversation, and are left out.\n`);
  console.log("| | k | Tuned on | Held out | All |\n|---|---|---|---|---|");
  for (const k of KS) printRow("Keelson", outcomes, k);
  for (const [index, name] of CATEGORIES.entries())
    printRow(
      name,
      outcomes.filter(({ category }) => category === index + 1),
      TARGET_K,
    );
  for (const k of KS) printRow("SQLite FTS5", baseline, k);
  const heldOut = outcomes.filter(({ isHeldOut }) => isHeldOut).length;
  console.log(`| Questions | | ${outcomes.length - heldOut} | ${heldOut} | ${outcomes.length} |`);
  const met = recallAt(TARGET_K, outcomes) >= TARGET;
  if (!met) console.log("\nThe target was missed.");
  return met;
}

async function imported({ sessions }: Conversation, secondRole: "user" | "assistant"): Promise<Search> {
  const manager = new MemoryManager({ storage: new InMemoryStorage() });
  const userId = "user";
  const first = sessions[0]?.[0]?.name;
  for (const [index, turns] of sessions.entries()) {
    const messages = turns.map((turn) => ({ ...turn, role: turn.name === first ? "user" : secondRole }));
    await manager.importTranscript({ userId, sessionId: `session-${index + 1}`, messages });
  }
  return async (query, topK) => (await manager.recall(query, { userId, topK })).map(({ id }) => id);
}

async function ask(
  conversations: readonly Conversation[],
  prepare: (conversation: Conversation) => Promise<Search>,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (const [index, conversation] of conversations.entries()) {
    const search = await prepare(conversation);
    for (const question of conversation.questions.filter(({ evidence }) => evidence.length > 0)) {
      const found = new Map<number, string[]>();
      for (const k of KS) found.set(k, await search(question.text, k));
      outcomes.push({ ...question, isHeldOut: index >= TUNED_ON, found });
    }
  }
  return outcomes;
}

function recallAt(k: number, outcomes: readonly Outcome[]): number {
  const shares = outcomes.map(
    ({ evidence, found }) => evidence.filter((id) => found.get(k)?.includes(id)).length / evidence.length,
  );
  return (100 * shares.reduce((sum, share) => sum + share, 0)) / shares.length;
}

function printRow(name: string, all: readonly Outcome[], k: number): void {
  const parts = [all.filter(({ isHeldOut }) => !isHeldOut), all.filter(({ isHeldOut }) => isHeldOut), all];
  console.log(`| ${name} | ${k} | ${parts.map((part) => recallAt(k, part).toFixed(1)).join(" | ")} |`);
}
