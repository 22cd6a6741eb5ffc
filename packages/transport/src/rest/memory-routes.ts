import { checkId, KeelsonError, ownerFor, type Runnable, type UserRef } from "@keelson/contracts";
import { type Agent, messageView } from "@keelson/core";
import { readJsonBody } from "../http/json-body.js";
import { closeSignal } from "../http/sse.js";
import {
  listMemoriesQuerySchema,
  memoryContextQuerySchema,
  memoryQuerySchema,
  memoryRequestSchema,
  searchMemoriesQuerySchema,
} from "../schemas/memories.js";
import { parseRequest } from "../schemas/parse.js";
import { describeUnknownName } from "../unknown-name.js";
import { type Call, parseQuery } from "./call.js";

type Manager = NonNullable<Agent["memory"]>;
type Remembering = Runnable & { memory: Manager };

export async function listMemories(call: Call): Promise<void> {
  const { memory, user } = open(call);
  const { kind, superseded, cursor, limit } = parseQuery(call, listMemoriesQuerySchema);
  call.response.json(await memory.list({ ...user, kind, superseded: superseded === "true", cursor, limit }));
}

export async function searchMemories(call: Call): Promise<void> {
  const { memory, user, runnable } = open(call);
  const { q: query, topK } = parseQuery(call, searchMemoriesQuerySchema);
  const keys = await call.service.keysOf(call.request, runnable);
  const options = { ...user, topK, keys, signal: closeSignal(call.response) };
  call.response.json({ results: await memory.recall(query, options) });
}

export async function previewContext(call: Call): Promise<void> {
  const { memory, user, runnable } = open(call);
  const { input, sessionId } = parseQuery(call, memoryContextQuerySchema);
  if (sessionId !== undefined) checkId("sessionId", sessionId);
  const keys = await call.service.keysOf(call.request, runnable);
  const options = { ...user, sessionId, input, keys, signal: closeSignal(call.response) };
  call.response.json({ agent: runnable.name, context: await memory.buildContext(options) });
}

export async function addMemory(call: Call): Promise<void> {
  const { memory, user } = open(call);
  const details = { kind: "fact", ...(await readObject(call)) } as Parameters<Manager["remember"]>[0];
  call.response.status(201).json(await memory.remember(details, user));
}

export async function correctMemory(call: Call): Promise<void> {
  const { memory, user } = open(call);
  call.response.json(await memory.correct(call.target, await readObject(call), user));
}

export async function deleteMemory(call: Call): Promise<void> {
  const { memory, user } = open(call);
  if (!(await memory.forget({ ...user, factId: call.target }))) {
    throw new KeelsonError("not_found", "There is no memory with this id.");
  }
  call.response.status(204).end();
}

export async function exportMemories(call: Call): Promise<void> {
  const { memory, user } = open(call);
  const { memories, sessions } = await memory.export(user);
  for (const session of sessions)
    session.messages = session.messages.map((message) => ({ ...message, ...messageView(message) }));
  call.response.json({ ...user, memories, sessions });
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
  const user = identityOf(call);
  const runnables = call.service.registry.list();
  await call.runs.deleteAll();
  for (const memory of new Set(runnables.filter(remembers).map(({ memory }) => memory)))
    await memory.forget(user);
  for (const history of new Set(
    runnables.flatMap((runnable) => (remembers(runnable) ? [] : (runnable.history ?? []))),
  )) {
    if (!history.clear)
      throw new KeelsonError("conflict", "Sessions may remain, in a memory that has no `clear` method.");
    await history.clear(undefined, ownerFor(history, user));
  }
  // No manager may be on the runs' storage.
  await call.runs.eraseUser();
  call.response.status(204).end();
}

/** The memory of the agent that `?agent=` names, or of the first that has one. */
function open(call: Call): { memory: Manager; user: UserRef; runnable: Runnable } {
  const user = identityOf(call);
  const { agent: name } = parseQuery(call, memoryQuerySchema);
  const candidates = call.service.registry.list().filter(remembers);
  const runnable = candidates.find((candidate) => candidate.name === (name ?? candidate.name));
  if (runnable) return { memory: runnable.memory, user, runnable };
  const known = candidates.map((candidate) => candidate.name);
  throw new KeelsonError(
    "not_found",
    name && known.length > 0 ? describeUnknownName("agent", name, known) : "No agent has long-term memory.",
  );
}

function remembers(runnable: Runnable): runnable is Remembering {
  return typeof (runnable as Partial<Remembering>).memory?.recall === "function";
}

function identityOf({ caller: { userId, orgId } }: Call): UserRef {
  if (userId !== undefined) return orgId === undefined ? { userId } : { userId, orgId };
  throw new KeelsonError("forbidden", "A caller with no identity has no memories.");
}

async function readObject({ request, response, service }: Call): Promise<Record<string, unknown>> {
  return parseRequest(memoryRequestSchema, await readJsonBody(request, response, service.limits));
}
