import type { CodingAgentOptions } from "@keelson/coding-agent";

/** A model API of one's own, in place of GitHub's. */
export interface CopilotProvider {
  /** "openai" by default, which also stands for any compatible server. */
  type?: "openai" | "azure" | "anthropic";
  baseUrl: string;
  apiKey?: string;
  bearerToken?: string;
  wireApi?: "completions" | "responses";
  azure?: { apiVersion?: string };
}

export interface CopilotAgentOptions extends CodingAgentOptions {
  /** A running `copilot --headless`, such as "localhost:4321". Without it, the SDK's own runtime is started. */
  cliUrl?: string;
  /** By default GITHUB_TOKEN, and without that the login of `gh` or `copilot`. */
  githubToken?: string;
  provider?: CopilotProvider;
  /** "gpt-4.1" by default. */
  model?: string;
  /** `false` gives each step's text in one piece. */
  streaming?: boolean;
  /** By default ./workspace or, if nothing has to be written, the folder of the CLI at `cliUrl`. */
  workspace?: string;
}
