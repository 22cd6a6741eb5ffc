import type * as z from "zod";

/** One route, as the OpenAPI document tells of it. */
export interface Operation {
  id: string;
  /** Such as "GET /api/runs/{runId}". */
  route: `${"GET" | "POST" | "PUT" | "PATCH" | "DELETE"} /${string}`;
  summary: string;
  /** It needs no token. */
  isPublic?: boolean;
  query?: z.ZodObject;
  headers?: z.ZodObject;
  /** The example is what Postman sends, so it should work as it is. */
  body?: { schema: z.ZodType; example: object; optional?: boolean };
  /** By status. */
  replies: Readonly<Record<number, Reply>>;
  /** The body of every other status, if it is not the usual error. */
  error?: z.ZodType;
}

export interface Reply {
  description: string;
  json?: z.ZodType;
  /** The data of each server-sent event. */
  events?: z.ZodType;
  markdown?: true;
  html?: true;
  text?: true;
}

/** The routes of one feature. Postman makes a folder of them. */
export interface Section {
  tag: string;
  description: string;
  operations: readonly Operation[];
  /** Schemas that are written once, under these names. */
  schemas?: Readonly<Record<string, z.ZodType>>;
}
