import { decodeText, defineTool, isKeelsonError, KeelsonError } from "@keelson/contracts";
import * as z from "zod";
import { excerpt, offsetParameter } from "../excerpts.js";
import { type GitHubApi, route } from "./api.js";
import { inRepo, maybe, name, page, type ToolGroup } from "./shapes.js";

const repository = z.object({
  full_name: z.string(),
  description: maybe(z.string()),
  private: maybe(z.boolean()),
  archived: maybe(z.boolean()),
  language: maybe(z.string()),
  default_branch: maybe(z.string()),
  stargazers_count: maybe(z.number()),
  pushed_at: maybe(z.string()),
});

const contents = z.union([
  z.array(z.object({ name: z.string(), type: z.string() })),
  z.object({
    type: z.string(),
    sha: z.string(),
    size: z.number(),
    encoding: maybe(z.string()),
    content: maybe(z.string()),
  }),
]);

const committed = z.object({
  content: maybe(z.object({ sha: z.string() })),
  commit: z.object({ sha: z.string(), html_url: maybe(z.string()) }),
});

const reference = z.object({ ref: z.string(), object: z.object({ sha: z.string() }) });
const branchName = z.string().min(1).max(255);

function partsOf(path: string): string[] {
  return path.split("/").filter((part) => part !== "" && part !== ".");
}

export function repositoryTools(api: GitHubApi): ToolGroup {
  const reading = [
    defineTool({
      name: "github_list_repos",
      description: "List repositories",
      parameters: z.object({
        owner: name
          .optional()
          .describe("A user or organization. Leave it out for your own, private ones included."),
        page,
      }),
      async execute({ owner, page }, context): Promise<object> {
        const list = (path: string): Promise<object> =>
          api.list(path, { sort: "pushed", page }, repository, context);
        if (!owner) return list("/user/repos");
        // The route for users takes organizations too, but leaves out their private repositories.
        return list(route`/orgs/${owner}/repos`).catch((error: unknown) => {
          if (!isKeelsonError(error, "not_found")) throw error;
          return list(route`/users/${owner}/repos`);
        });
      },
    }),
    defineTool({
      name: "github_get_repo",
      description: "Describe a repository, with its default branch",
      parameters: inRepo,
      execute: async ({ owner, repo }, context): Promise<object> =>
        api.get(route`/repos/${owner}/${repo}`, {}, repository, context),
    }),
    defineTool({
      name: "github_get_file",
      description: "Read a text file, or list a folder",
      parameters: inRepo.extend({
        path: z.string().max(1000).optional().describe("Leave it out for the top folder"),
        ref: branchName.optional().describe("A branch, tag or commit"),
        offset: offsetParameter,
      }),
      async execute({ owner, repo, path = "", ref, offset }, context): Promise<object> {
        const found = await api.get(
          route`/repos/${owner}/${repo}/${["contents", ...partsOf(path)]}`,
          { ref },
          contents,
          context,
        );
        if (Array.isArray(found)) {
          const lines = found.map((entry) => (entry.type === "dir" ? `${entry.name}/` : entry.name));
          const note = found.length >= 1000 && {
            note: "GitHub lists only the first 1,000 entries of a folder.",
          };
          return { type: "folder", ...note, ...excerpt(lines.join("\n"), offset) };
        }
        const { type, sha, size, encoding, content = "" } = found;
        if (type !== "file") return { type, sha };
        if (encoding !== "base64") {
          throw new KeelsonError(
            "limit_exceeded",
            `${path} has ${size} bytes, and only files up to 1 MB can be read.`,
          );
        }
        return { type, sha, ...excerpt(decodeText(Buffer.from(content, "base64"), path), offset) };
      },
    }),
  ];
  const writing = [
    defineTool({
      name: "github_create_branch",
      description: "Create a branch",
      parameters: inRepo.extend({
        branch: branchName,
        from: branchName.describe("The branch to start from"),
      }),
      async execute({ owner, repo, branch, from }, context): Promise<object> {
        const start = await api.get(
          route`/repos/${owner}/${repo}/git/ref/heads/${from.split("/")}`,
          {},
          reference,
          context,
        );
        const body = { ref: `refs/heads/${branch}`, sha: start.object.sha };
        return api.change("POST", route`/repos/${owner}/${repo}/git/refs`, body, reference, context);
      },
    }),
    defineTool({
      name: "github_write_file",
      description: "Commit a new file, or new content for a file",
      parameters: inRepo.extend({
        path: z.string().min(1).max(1000),
        content: z.string().max(1_000_000).describe("The whole file"),
        message: z.string().min(1).describe("The commit message"),
        branch: branchName,
        sha: z.string().optional().describe("To replace a file, the sha that came with it when you read it"),
      }),
      async execute({ owner, repo, path, content, ...fields }, context): Promise<object> {
        const body = { ...fields, content: Buffer.from(content).toString("base64") };
        return api.change(
          "PUT",
          route`/repos/${owner}/${repo}/contents/${partsOf(path)}`,
          body,
          committed,
          context,
        );
      },
    }),
  ];
  return { reading, writing };
}
