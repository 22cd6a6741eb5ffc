import type { Tool } from "@keelson/contracts";
import { offerTools, type PrefixOption, type WritesOption } from "../offer-tools.js";
import { parseOptions } from "../options.js";
import { Toolkit } from "../toolkit.js";
import { GitHubApi } from "./api.js";
import { issueTools } from "./issues.js";
import { gitHubOptions } from "./options.js";
import { pullRequestTools } from "./pull-requests.js";
import { repositoryTools } from "./repositories.js";

export interface GitHubToolkitOptions extends PrefixOption, WritesOption {
  /** Without one, only what is public can be read. The environment is never consulted. */
  token?: string;
  /** For GitHub Enterprise Server, https://HOST/api/v3. */
  baseURL?: string;
  timeoutMs?: number;
}

/** Repositories, issues, pull requests and files. Needs `@octokit/request`. */
export class GitHubToolkit extends Toolkit {
  readonly name: string = "github";
  readonly #tools: Tool[];

  constructor(options?: GitHubToolkitOptions) {
    super();
    const settings = parseOptions(this.name, gitHubOptions, options);
    const api = new GitHubApi(settings);
    const groups = [repositoryTools(api), issueTools(api), pullRequestTools(api)];
    this.#tools = offerTools(
      settings,
      groups.flatMap(({ reading }) => reading),
      groups.flatMap(({ writing }) => writing),
    );
  }

  getTools(): Tool[] {
    return [...this.#tools];
  }
}
