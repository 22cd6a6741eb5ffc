import { inspect } from "node:util";
import { expect, test, vi } from "vitest";
import { GitHubToolkit } from "../src/index.js";
import { call, failure, serve } from "./setup.js";

const token = "ghp_marker0123456789";
const repo = { owner: "acme", repo: "shop" };
const issue = {
  id: 9,
  number: 7,
  title: "Crash",
  state: "open",
  html_url: "https://git.test/7",
  user: { login: "bot", id: 1 },
  labels: [{ name: "bug", color: "f00" }],
  body: "It fails",
  closed_at: null,
};
const shortIssue = {
  number: 7,
  title: "Crash",
  state: "open",
  html_url: "https://git.test/7",
  user: "bot",
  labels: ["bug"],
};

async function setUp(answer, options) {
  const { url, requests } = await serve(answer);
  const toolkit = new GitHubToolkit({ token, baseURL: `${url}/api/v3/`, ...options });
  return {
    requests,
    github: (name, args, signal) => call(toolkit, `github_${name}`, { ...repo, number: 7, ...args }, signal),
  };
}

test("an issue comes back compact, through an enterprise base URL", async () => {
  const { github, requests } = await setUp(() => ({ json: issue }));
  expect(await github("get_issue")).toEqual({ ...shortIssue, text: "It fails" });
  expect(requests).toMatchObject([
    {
      url: "/api/v3/repos/acme/shop/issues/7",
      headers: { authorization: `Bearer ${token}`, "x-github-api-version": "2022-11-28" },
    },
  ]);
});

test("lists follow the Link header", async () => {
  const { github, requests } = await setUp(({ query }) =>
    query.page
      ? {
          json: [{ ...issue, user: null, pull_request: { url: "x" } }],
          headers: { link: '<https://git.test/?page=1>; rel="prev"' },
        }
      : { json: [issue], headers: { link: '<https://git.test/?page=2>; rel="next"' } },
  );
  expect(await github("list_issues", { labels: ["bug", "a&b"] })).toEqual({
    items: [shortIssue],
    nextPage: 2,
  });
  expect(await github("list_issues", { page: 2 })).toEqual({
    items: [{ ...shortIssue, user: undefined, pull_request: true }],
  });
  expect(requests[0].query).toEqual({ per_page: "30", labels: "bug,a&b" });
});

test.each([
  ["list_comments", "body", {}],
  ["list_pull_request_files", "patch", { filename: "a", status: "added" }],
])("%s comes 15 a page, with each %s cut", async (name, field, item) => {
  const { github, requests } = await setUp(() => ({ json: [{ ...item, [field]: "x".repeat(4002) }] }));
  const { items } = await github(name, { page: 2 });
  expect(items[0][field]).toBe(`${"x".repeat(4000)}… [2 more characters]`);
  expect(requests[0].query).toEqual({ per_page: "15", page: "2" });
});

test("repositories are listed for an organization, a user or the token's owner", async () => {
  const { github, requests } = await setUp(({ path }) =>
    path.includes("/orgs/solo/")
      ? { status: 404, json: { message: "Not Found" } }
      : { json: [{ full_name: "x/y", description: null, forks_url: "…" }] },
  );
  for (const owner of ["acme", "solo", undefined])
    expect(await github("list_repos", { owner })).toEqual({ items: [{ full_name: "x/y" }] });
  expect(requests.map(({ path }) => path.slice(7))).toEqual([
    "/orgs/acme/repos",
    "/orgs/solo/repos",
    "/users/solo/repos",
    "/user/repos",
  ]);
});

test("a search names its kind, and says when it is incomplete", async () => {
  const { github, requests } = await setUp(() => ({
    json: { total_count: 1, incomplete_results: true, items: [issue] },
  }));
  expect(await github("search_issues", { query: "repo:a/b {x} &page=9#" })).toEqual({
    items: [shortIssue],
    total: 1,
    incomplete: true,
  });
  await github("search_issues", { query: "is:pr x" });
  expect(requests.map(({ query }) => query)).toEqual([
    { per_page: "30", q: "repo:a/b {x} &page=9# is:issue" },
    { per_page: "30", q: "is:pr x" },
  ]);
});

test.each([
  [
    "get_repo",
    "",
    { full_name: "acme/shop", default_branch: "main", id: 1 },
    { full_name: "acme/shop", default_branch: "main" },
  ],
  [
    "list_comments",
    "/issues/7/comments",
    [{ id: 1, user: { login: "bot" }, body: "Hi" }],
    { items: [{ user: "bot", body: "Hi" }] },
  ],
  [
    "list_pull_requests",
    "/pulls",
    [{ ...issue, head: { ref: "fix", sha: "1", repo: {} } }],
    { items: [{ ...shortIssue, head: { ref: "fix", sha: "1" } }] },
  ],
  [
    "get_pull_request",
    "/pulls/7",
    { ...issue, body: null, mergeable: null, additions: 2 },
    { ...shortIssue, additions: 2, text: "" },
  ],
  [
    "list_pull_request_files",
    "/pulls/7/files",
    [{ filename: "a", status: "added", patch: "+".repeat(4005) }],
    { items: [{ filename: "a", status: "added", patch: `${"+".repeat(4000)}… [5 more characters]` }] },
  ],
  [
    "get_file",
    "/contents",
    [
      { name: "src", type: "dir" },
      { name: "a", type: "file" },
    ],
    { type: "folder", text: "src/\na" },
  ],
])("%s reads its route", async (name, path, json, result) => {
  const { github, requests } = await setUp(() => ({ json }));
  expect(await github(name)).toEqual(result);
  expect(requests).toMatchObject([{ method: "GET", path: `/api/v3/repos/acme/shop${path}` }]);
});

test.each([
  ["create_issue", { title: "T", labels: ["bug"] }, "POST /issues", { title: "T", labels: ["bug"] }],
  ["update_issue", { state: "closed" }, "PATCH /issues/7", { state: "closed" }],
  ["add_comment", { body: "Hé" }, "POST /issues/7/comments", { body: "Hé" }],
  [
    "create_pull_request",
    { title: "T", head: "fix", base: "main" },
    "POST /pulls",
    { title: "T", head: "fix", base: "main" },
  ],
  [
    "create_branch",
    { branch: "fix/a", from: "release/1" },
    "POST /git/refs",
    { ref: "refs/heads/fix/a", sha: "abc" },
  ],
  [
    "write_file",
    { path: "a/b.md", content: "é", message: "M", branch: "fix", sha: "1" },
    "PUT /contents/a/b.md",
    { content: "w6k=", message: "M", branch: "fix", sha: "1" },
  ],
])("%s sends its change", async (name, args, line, body) => {
  const { github, requests } = await setUp(() => ({
    status: 201,
    json: { ...issue, ref: "r", object: { sha: "abc" }, commit: { sha: "c" } },
  }));
  await github(name, args);
  const sent = requests.at(-1);
  expect(`${sent.method} ${sent.url.replace("/api/v3/repos/acme/shop", "")}`).toBe(line);
  expect(JSON.parse(sent.body)).toEqual(body);
});

test("a model's argument stays in its place in the route", async () => {
  const { github, requests } = await setUp(() => ({
    json: { type: "file", sha: "1", size: 3, encoding: "base64", content: "aMOp\n" },
  }));
  for (const args of [
    { owner: ".." },
    { repo: "." },
    { repo: "a/b" },
    { repo: "%2e%2e" },
    { path: "a/../../issues" },
  ]) {
    await expect(github("get_file", args)).rejects.toMatchObject({ code: "invalid_input" });
  }
  await expect(github("create_branch", { branch: "a", from: "../../x" })).rejects.toMatchObject({
    code: "invalid_input",
  });
  expect(requests).toEqual([]);
  expect(await github("get_file", { path: "/%2e%2e/..\\a b?#{x}:id", ref: "x&y" })).toEqual({
    type: "file",
    sha: "1",
    text: "hé",
  });
  expect(requests[0].url).toBe(
    "/api/v3/repos/acme/shop/contents/%252e%252e/..%5Ca%20b%3F%23%7Bx%7D%3Aid?ref=x%26y",
  );
});

test("a file that GitHub sends without its content is not taken for an empty one", async () => {
  const { github } = await setUp(() => ({
    json: { type: "file", sha: "1", size: 2e6, encoding: "none", content: "" },
  }));
  await expect(github("get_file", { path: "big" })).rejects.toThrow("up to 1 MB");
});

test.each([
  [
    { status: 401, json: { message: `Bad credentials ${token}` } },
    "provider_auth",
    "Bad credentials [redacted]",
  ],
  [
    { status: 403, json: { message: "No" }, headers: { "x-accepted-github-permissions": "issues=write" } },
    "forbidden",
    "needs issues=write",
  ],
  [{ status: 404, json: { message: "Not Found" } }, "not_found", "may not see"],
  [
    {
      status: 422,
      json: {
        message: "Validation Failed",
        errors: [{ resource: "Issue", field: "title", code: "missing_field" }, "x"],
      },
    },
    "provider_rejected",
    "Validation Failed; title missing_field; x",
  ],
  [{ status: 301, headers: { location: "/elsewhere" } }, "provider_rejected", "nothing was changed"],
  [{ status: 502, body: "<html>" }, "provider_unavailable", "may have been made"],
  [{ body: "<html>" }, "provider_bad_response", "baseURL"],
  [{ body: "x".repeat(11e6) }, "limit_exceeded", "10 MB"],
])("failure %# is explained, is not retried, and holds no token", async (reply, code, words) => {
  const { github, requests } = await setUp(() => reply);
  const error = await failure(github("create_issue", { title: "T" }));
  expect(error).toMatchObject({ code, message: expect.stringContaining(words) });
  expect(inspect(error, { depth: 20 })).not.toContain(token);
  expect(requests).toHaveLength(1);
});

test.each([
  [
    403,
    { "x-ratelimit-remaining": "0", "x-ratelimit-reset": "1000600", date: new Date(1e9).toUTCString() },
    "API rate limit exceeded",
    600,
  ],
  [429, { "retry-after": "90" }, "Too many", 90],
  [403, {}, "You have exceeded a secondary rate limit", 60],
])(
  "rate limit %# gives its wait, and nothing is sent until it ends",
  async (status, headers, message, seconds) => {
    vi.useFakeTimers({ toFake: ["Date"] });
    try {
      const { github, requests } = await setUp((_, __, count) =>
        count === 1 ? { status, headers, json: { message } } : { json: issue },
      );
      await expect(github("get_issue")).rejects.toThrow(`for ${seconds} s`);
      await expect(github("list_issues")).rejects.toMatchObject({ code: "provider_rate_limit" });
      expect(requests).toHaveLength(1);
      vi.advanceTimersByTime(seconds * 1000);
      expect((await github("get_issue")).number).toBe(7);
    } finally {
      vi.useRealTimers();
    }
  },
);

test("a read follows a move, and the token stays at its own origin", async () => {
  const other = await serve(() => ({ json: issue }));
  const { github } = await setUp(() => ({ status: 301, headers: { location: other.url } }));
  expect((await github("get_issue")).number).toBe(7);
  expect(other.requests[0].headers.authorization).toBeUndefined();
});

test("a call ends on abort, on its time limit and on a dropped connection", async () => {
  const { github, requests } = await setUp(() => {});
  const controller = new AbortController();
  const pending = failure(github("get_issue", {}, controller.signal));
  await vi.waitUntil(() => requests.length, 10_000);
  controller.abort();
  expect((await pending).code).toBe("aborted");
  await requests[0].closed;
  await expect((await setUp(() => {}, { timeoutMs: 50 })).github("get_issue")).rejects.toMatchObject({
    code: "timeout",
  });
  await expect(
    (await setUp((_, response) => void response.destroy())).github("get_issue"),
  ).rejects.toMatchObject({ code: "provider_unavailable" });
});
