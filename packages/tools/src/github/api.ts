import { KeelsonError, loadPeer, type ToolContext } from "@keelson/contracts";
import * as z from "zod";
import { Service } from "../services/service.js";
import { refusal } from "./refusal.js";

type Query = Record<string, string | number | undefined>;

interface Connection {
  token?: string;
  baseURL: string;
  timeoutMs: number;
}

export interface Page<Item> {
  items: Item[];
  nextPage?: number;
}

/** A route whose values each stay one path segment. A list gives several. */
export function route(parts: TemplateStringsArray, ...values: (string | number | string[])[]): string {
  return String.raw(parts, ...values.map((value) => [value].flat().map(segment).join("/")));
}

function segment(value: string | number): string {
  // URLs resolve these even when they are percent-encoded.
  if (!/^\.{0,2}$/.test(String(value))) return encodeURIComponent(value);
  throw new KeelsonError("invalid_input", 'A name or path cannot have an empty, "." or ".." part.');
}

export class GitHubApi {
  readonly #connection: Connection;
  readonly #service: Service;

  constructor(connection: Connection) {
    const { token, timeoutMs } = connection;
    this.#connection = connection;
    this.#service = new Service({ name: "GitHub", token, timeoutMs, refusal });
  }

  async get<Result>(
    path: string,
    query: Query,
    schema: z.ZodType<Result>,
    context: ToolContext,
  ): Promise<Result> {
    const { data } = await this.#send("GET", withQuery(path, query), undefined, context);
    return this.#service.parse(schema, data);
  }

  async list<Item>(
    path: string,
    query: Query & { page?: number },
    item: z.ZodType<Item>,
    context: ToolContext,
  ): Promise<Page<Item> & { total?: number; incomplete?: boolean }> {
    const { data, link } = await this.#send(
      "GET",
      withQuery(path, { per_page: 30, ...query }),
      undefined,
      context,
    );
    const next = link?.includes('rel="next"') ? { nextPage: (query.page ?? 1) + 1 } : {};
    if (!path.startsWith("/search/")) return { items: this.#service.parse(z.array(item), data), ...next };
    const found = z.object({
      items: z.array(item),
      total_count: z.number(),
      incomplete_results: z.boolean(),
    });
    const { items, total_count, incomplete_results } = this.#service.parse(found, data);
    return { items, total: total_count, ...(incomplete_results && { incomplete: true }), ...next };
  }

  async change<Result>(
    method: "POST" | "PUT" | "PATCH",
    path: string,
    body: object,
    schema: z.ZodType<Result>,
    context: ToolContext,
  ): Promise<Result> {
    return this.#service.parse(schema, (await this.#send(method, path, body, context)).data);
  }

  async #send(
    method: string,
    url: string,
    data: object | undefined,
    { signal }: ToolContext,
  ): Promise<{ data: unknown; link?: string }> {
    const { request } = await loadPeer("This toolkit", "@octokit/request", import("@octokit/request"));
    const { token, baseURL } = this.#connection;
    const changes = method !== "GET";
    const bucket = url.startsWith("/search/") ? "search" : "core";
    const response = await this.#service.call({ signal, bucket, changes }, (fetch) =>
      request({
        method,
        baseUrl: baseURL.replace(/\/+$/, ""),
        url,
        headers: {
          accept: "application/vnd.github+json",
          "x-github-api-version": "2022-11-28",
          ...(token && { authorization: `Bearer ${token}` }),
        },
        ...(data && { data }),
        // A change was approved for one repository, and a 301 would turn it into a read that seems to succeed.
        request: { fetch, redirect: changes ? "manual" : "follow" },
      }),
    );
    return { data: response.data, link: response.headers.link };
  }
}

function withQuery(path: string, query: Query): string {
  const pairs = Object.entries(query).flatMap(([name, value]): [string, string][] =>
    value === undefined || value === "" ? [] : [[name, String(value)]],
  );
  return pairs.length ? `${path}?${new URLSearchParams(pairs)}` : path;
}
