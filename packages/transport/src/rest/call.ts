import { type Caller, type Identity, KeelsonError } from "@keelson/contracts";
import type { OwnedRuns } from "@keelson/core";
import type { Request, Response } from "express";
import type * as z from "zod";
import { parseRequest } from "../schemas/parse.js";
import type { Service } from "../service.js";

/** One authenticated request. */
export interface Call {
  service: Service;
  request: Request;
  response: Response;
  identity: Identity;
  /** The identity without its rights: whose runs, sessions and memories these are. */
  caller: Caller;
  runs: OwnedRuns;
  /** The run, session or Runnable that the path names. */
  target: string;
}

/** A blank parameter counts as absent, as forms and API tools send them. */
export function parseQuery<Schema extends z.ZodObject>({ request }: Call, schema: Schema): z.output<Schema> {
  const given = Object.entries(request.query).filter(
    ([name, value]) => Object.hasOwn(schema.shape, name) && value !== "",
  );
  const [repeated] = given.find(([, value]) => typeof value !== "string") ?? [];
  if (repeated) throw new KeelsonError("invalid_input", `Give ?${repeated}= once.`);
  return parseRequest(schema, Object.fromEntries(given));
}
