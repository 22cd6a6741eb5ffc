import { defineTool } from "@keelson/contracts";
import * as z from "zod";
import { excerpt, offsetParameter } from "../excerpts.js";
import { type GitHubApi, route } from "./api.js";
import {
  created,
  inRepo,
  LONG_TEXTS_PER_PAGE,
  login,
  longText,
  markdown,
  maybe,
  numbered,
  page,
  stateFilter,
  type ToolGroup,
  ticket,
  ticketDetails,
  title,
} from "./shapes.js";

const issue = ticket.extend({
  comments: maybe(z.number()),
  pull_request: maybe(z.object({}).transform(() => true)),
});

const comment = z.object({
  user: maybe(login),
  created_at: maybe(z.string()),
  html_url: maybe(z.string()),
  body: longText,
});

const names = z.array(z.string()).max(100).optional();

export function issueTools(api: GitHubApi): ToolGroup {
  const reading = [
    defineTool({
      name: "github_list_issues",
      description:
        "List a repository's issues, newest first. Pull requests are among them, marked pull_request.",
      parameters: inRepo.extend({ state: stateFilter, labels: names, page }),
      execute: async ({ owner, repo, state, labels, page }, context): Promise<object> =>
        api.list(
          route`/repos/${owner}/${repo}/issues`,
          { state, labels: labels?.join(","), page },
          issue,
          context,
        ),
    }),
    defineTool({
      name: "github_search_issues",
      description: "Search issues or pull requests. Only the first 1,000 matches can be listed.",
      parameters: z.object({
        query: z
          .string()
          .min(1)
          .max(1000)
          .describe('Such as "crash repo:owner/name is:open". Add is:pr for pull requests.'),
        page,
      }),
      execute: ({ query, page }, context): Promise<object> => {
        // Some kinds of token may not search both at once.
        const q = /\b(is|type):(issue|pr|pull-request)\b/.test(query) ? query : `${query} is:issue`;
        return api.list("/search/issues", { q, page }, issue, context);
      },
    }),
    defineTool({
      name: "github_get_issue",
      description: "Read an issue",
      parameters: numbered.extend({ offset: offsetParameter }),
      async execute({ owner, repo, number, offset }, context): Promise<object> {
        const path = route`/repos/${owner}/${repo}/issues/${number}`;
        const { body = "", ...rest } = await api.get(path, {}, issue.extend(ticketDetails), context);
        return { ...rest, ...excerpt(body, offset) };
      },
    }),
    defineTool({
      name: "github_list_comments",
      description: "Read the comments on an issue or pull request, oldest first",
      parameters: numbered.extend({ page }),
      execute: async ({ owner, repo, number, page }, context): Promise<object> =>
        api.list(
          route`/repos/${owner}/${repo}/issues/${number}/comments`,
          { page, per_page: LONG_TEXTS_PER_PAGE },
          comment,
          context,
        ),
    }),
  ];
  const writing = [
    defineTool({
      name: "github_create_issue",
      description: "Open an issue",
      parameters: inRepo.extend({ title, body: markdown.optional(), labels: names, assignees: names }),
      execute: async ({ owner, repo, ...fields }, context): Promise<object> =>
        api.change("POST", route`/repos/${owner}/${repo}/issues`, fields, created, context),
    }),
    defineTool({
      name: "github_update_issue",
      description:
        "Edit, close or reopen an issue or pull request. Labels and assignees replace the current ones.",
      parameters: numbered.extend({
        title: title.optional(),
        body: markdown.optional(),
        state: z.enum(["open", "closed"]).optional(),
        labels: names,
        assignees: names,
      }),
      execute: async ({ owner, repo, number, ...fields }, context): Promise<object> =>
        api.change("PATCH", route`/repos/${owner}/${repo}/issues/${number}`, fields, created, context),
    }),
    defineTool({
      name: "github_add_comment",
      description: "Comment on an issue or pull request",
      parameters: numbered.extend({ body: markdown.min(1) }),
      async execute({ owner, repo, number, body }, context): Promise<object> {
        const path = route`/repos/${owner}/${repo}/issues/${number}/comments`;
        return api.change("POST", path, { body }, z.object({ html_url: z.string() }), context);
      },
    }),
  ];
  return { reading, writing };
}
