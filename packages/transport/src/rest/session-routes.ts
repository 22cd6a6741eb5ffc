import type { Sessions } from "@keelson/core";
import { readJsonBody } from "../http/json-body.js";
import { closeSignal } from "../http/sse.js";
import { parseRequest } from "../schemas/parse.js";
import {
  listSessionsQuerySchema,
  renameSessionRequestSchema,
  sessionQuerySchema,
} from "../schemas/sessions.js";
import { type Call, parseQuery } from "./call.js";

export async function listSessions(call: Call): Promise<void> {
  const { q: query, limit, cursor } = parseQuery(call, listSessionsQuerySchema);
  call.response.json(await sessionsOf(call).list({ query, limit, cursor }));
}

export async function getSession(call: Call): Promise<void> {
  call.response.json(await sessionsOf(call).get(call.target, parseQuery(call, sessionQuerySchema)));
}

export async function renameSession(call: Call): Promise<void> {
  const { service, request, response, target } = call;
  const body = await readJsonBody(request, response, service.limits);
  response.json(await sessionsOf(call).rename(target, parseRequest(renameSessionRequestSchema, body).title));
}

export async function deleteSession(call: Call): Promise<void> {
  await sessionsOf(call).delete(call.target, { signal: closeSignal(call.response) });
  call.response.status(204).end();
}

function sessionsOf({ runs, service }: Call): Sessions {
  return runs.sessionsIn(service.registry);
}
