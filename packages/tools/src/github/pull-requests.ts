import { defineTool } from "@keelson/contracts";
import * as z from "zod";
import { excerpt, offsetParameter } from "../excerpts.js";
import { type GitHubApi, route } from "./api.js";
import {
  created,
  inRepo,
  LONG_TEXTS_PER_PAGE,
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

const branch = maybe(z.object({ ref: z.string(), sha: z.string() }));
const count = maybe(z.number());

const pullRequest = ticket.extend({
  draft: maybe(z.boolean()),
  merged_at: maybe(z.string()),
  head: branch,
  base: branch,
});

const wholePullRequest = pullRequest.extend({
  ...ticketDetails,
  mergeable: maybe(z.boolean()),
  comments: count,
  additions: count,
  deletions: count,
  changed_files: count,
});

const changedFile = z.object({
  filename: z.string(),
  previous_filename: maybe(z.string()),
  status: z.string(),
  additions: count,
  deletions: count,
  patch: longText,
});

export function pullRequestTools(api: GitHubApi): ToolGroup {
  const reading = [
    defineTool({
      name: "github_list_pull_requests",
      description: "List a repository's pull requests, newest first",
      parameters: inRepo.extend({ state: stateFilter, page }),
      execute: async ({ owner, repo, state, page }, context): Promise<object> =>
        api.list(route`/repos/${owner}/${repo}/pulls`, { state, page }, pullRequest, context),
    }),
    defineTool({
      name: "github_get_pull_request",
      description: "Read a pull request",
      parameters: numbered.extend({ offset: offsetParameter }),
      async execute({ owner, repo, number, offset }, context): Promise<object> {
        const path = route`/repos/${owner}/${repo}/pulls/${number}`;
        const { body = "", ...rest } = await api.get(path, {}, wholePullRequest, context);
        return { ...rest, ...excerpt(body, offset) };
      },
    }),
    defineTool({
      name: "github_list_pull_request_files",
      description:
        "List the files that a pull request changes, with their diffs. Where a diff is cut, read the file.",
      parameters: numbered.extend({ page }),
      execute: async ({ owner, repo, number, page }, context): Promise<object> =>
        api.list(
          route`/repos/${owner}/${repo}/pulls/${number}/files`,
          { page, per_page: LONG_TEXTS_PER_PAGE },
          changedFile,
          context,
        ),
    }),
  ];
  const writing = [
    defineTool({
      name: "github_create_pull_request",
      description: "Open a pull request",
      parameters: inRepo.extend({
        title,
        head: z.string().min(1).describe('The branch with the changes, or "owner:branch" in a fork'),
        base: z.string().min(1).describe("The branch to merge into"),
        body: markdown.optional(),
        draft: z.boolean().optional(),
      }),
      execute: async ({ owner, repo, ...fields }, context): Promise<object> =>
        api.change("POST", route`/repos/${owner}/${repo}/pulls`, fields, created, context),
    }),
  ];
  return { reading, writing };
}
