import { bindApiKey, KeelsonError, type Runnable } from "@keelson/contracts";
import type { Agent } from "@keelson/core";
import { readJsonBody } from "../http/json-body.js";
import { closeSignal } from "../http/sse.js";
import { describeUnknownName } from "../unknown-name.js";
import type { Call } from "./call.js";
import { messageView } from "./views.js";

type Manager = NonNullable<Agent["memory"]>;
type Remembering = Runnable & { memory: Manager };

const MAX_RESULTS = 100;

export async function listMemories(call: Call): Promise<void> {
  const { memory, userId } = open(call);
  const kind = textParameter(call, "kind") as Parameters<Manager["list"]>[0]["kind"];
  const superseded = textParameter(call, "superseded") === "true";
  const page = { cursor: textParameter(call, "cursor"), limit: countParameter(call, "limit") };
  call.response.json(await memory.list({ userId, kind, superseded, ...page }));
}

export async function searchMemories(call: Call): Promise<void> {
  const { memory, userId, runnable } = open(call);
  const query = textParameter(call, "q");
  if (!query) throw new KeelsonError("invalid_input", "Give the words to search for as ?q=.");
  const keys = bindApiKey(runnable.provider, await call.service.keysOf(call.request, runnable));
  const options = { userId, topK: countParameter(call, "topK"), keys, signal: closeSignal(call.response) };
  call.response.json({ results: await memory.recall(query, options) });
}

export async function addMemory(call: Call): Promise<void> {
  const { memory, userId } = open(call);
  const details = { kind: "fact", ...(await readObject(call)) } as Parameters<Manager["remember"]>[0];
  call.response.status(201).json(await memory.remember(details, { userId }));
}

export async function correctMemory(call: Call): Promise<void> {
  const { memory, userId } = open(call);
  call.response.json(await memory.correct(call.target, await readObject(call), { userId }));
}

export async function deleteMemory(call: Call): Promise<void> {
  const { memory, userId } = open(call);
  if (!(await memory.forget({ userId, factId: call.target }))) {
    throw new KeelsonError("not_found", "There is no memory with this id.");
  }
  call.response.status(204).end();
}

export async function exportMemories(call: Call): Promise<void> {
  const { memory, userId } = open(call);
  const { memories, sessions } = await memory.export({ userId });
  for (const session of sessions)
    session.messages = session.messages.map((message) => ({ ...message, ...messageView(message) }));
  call.response.json({ userId, memories, sessions });
}

/** It reaches every agent's memory, whichever one the request names. */
export async function forgetUser(call: Call): Promise<void> {
  // A client that builds the path from an empty id, or adds a filter, means one memory and not all.
  if (!/^\/memories$/i.test(call.request.url)) {
    throw new KeelsonError(
      "invalid_input",
      "To delete everything, send no trailing slash and no query. For one memory, add its id.",
    );
  }
  const userId = identityOf(call);
  const runnables = call.service.registry.list();
  await call.runs.deleteAll();
  for (const memory of new Set(runnables.filter(remembers).map(({ memory }) => memory)))
    await memory.forget({ userId });
  for (const history of new Set(
    runnables.flatMap((runnable) => (remembers(runnable) ? [] : (runnable.history ?? []))),
  )) {
    if (!history.clear)
      throw new KeelsonError("conflict", "Sessions may remain, in a memory that has no `clear` method.");
    await history.clear(undefined, { userId });
  }
  call.response.status(204).end();
}

/** The memory of the agent that `?agent=` names, or of the first that has one. */
function open(call: Call): { memory: Manager; userId: string; runnable: Runnable } {
  const userId = identityOf(call);
  const name = textParameter(call, "agent");
  const candidates = call.service.registry.list().filter(remembers);
  const runnable = candidates.find((candidate) => candidate.name === (name ?? candidate.name));
  if (runnable) return { memory: runnable.memory, userId, runnable };
  const known = candidates.map((candidate) => candidate.name);
  throw new KeelsonError(
    "not_found",
    name && known.length > 0 ? describeUnknownName("agent", name, known) : "No agent has long-term memory.",
  );
}

function remembers(runnable: Runnable): runnable is Remembering {
  return typeof (runnable as Partial<Remembering>).memory?.recall === "function";
}

function identityOf({ userId }: Call): string {
  if (userId !== undefined) return userId;
  throw new KeelsonError("forbidden", "A caller with no identity has no memories.");
}

async function readObject({ request, response, service }: Call): Promise<Record<string, unknown>> {
  const body = await readJsonBody(request, response, service.limits);
  if (typeof body === "object" && body !== null && !Array.isArray(body))
    return body as Record<string, unknown>;
  throw new KeelsonError(
    "invalid_input",
    'The request body must be a JSON object, such as { "content": "…" }.',
  );
}

function textParameter({ request }: Call, name: string): string | undefined {
  const value = request.query[name] ?? "";
  if (typeof value === "string") return value || undefined;
  throw new KeelsonError("invalid_input", `Give ?${name}= once.`);
}

function countParameter(call: Call, name: string): number | undefined {
  const text = textParameter(call, name);
  if (text === undefined) return undefined;
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_RESULTS) return Number(text);
  throw new KeelsonError("invalid_input", `${name} must be a whole number from 1 to ${MAX_RESULTS}.`);
}
