import { resolve } from "node:path";
import { didYouMean, KeelsonError } from "@keelson/contracts";
import * as z from "zod";
import { CalculatorToolkit } from "./calculator/toolkit.js";
import { duckDuckGoOptions } from "./duckduckgo/options.js";
import { DuckDuckGoToolkit } from "./duckduckgo/toolkit.js";
import { fileSystemOptions } from "./filesystem/options.js";
import { FileSystemToolkit } from "./filesystem/toolkit.js";
import { gitHubConfig } from "./github/options.js";
import { GitHubToolkit } from "./github/toolkit.js";
import { httpConfig } from "./http/options.js";
import { HttpToolkit } from "./http/toolkit.js";
import { type ConfigField, describeFields, parseOptions } from "./options.js";
import { slackOptions } from "./slack/options.js";
import { SlackToolkit } from "./slack/toolkit.js";
import type { Toolkit } from "./toolkit.js";

export interface ToolkitInfo {
  id: string;
  name: string;
  description: string;
  requiresCredentials: boolean;
  configFields: ConfigField[];
}

export interface ToolkitCatalog {
  list(): ToolkitInfo[];
  get(id: string): ToolkitInfo | undefined;
  /** Validates JSON config, and throws `invalid_config`. Relative paths start at `directory`, or else the working directory. */
  create(id: string, config?: unknown, options?: { directory?: string }): Toolkit;
}

interface Entry {
  id: string;
  name: string;
  description: string;
  schema: z.ZodObject;
  create(config: unknown, directory: string): Toolkit;
}

function entry<Schema extends z.ZodObject>(
  about: Pick<Entry, "id" | "name" | "description">,
  schema: Schema,
  build: (options: z.output<Schema>, directory: string) => Toolkit,
): Entry {
  return {
    ...about,
    schema,
    create: (config, directory): Toolkit => build(parseOptions(about.id, schema, config), directory),
  };
}

const ENTRIES: readonly Entry[] = [
  entry(
    { id: "calculator", name: "Calculator", description: "Evaluate math expressions" },
    z.strictObject({}),
    () => new CalculatorToolkit(),
  ),
  entry(
    { id: "duckduckgo", name: "DuckDuckGo", description: "Search the web, with no key" },
    duckDuckGoOptions,
    (options) => new DuckDuckGoToolkit(options),
  ),
  entry(
    { id: "github", name: "GitHub", description: "Work with repositories, issues, pull requests and files" },
    gitHubConfig,
    (options) => new GitHubToolkit(options),
  ),
  entry(
    { id: "slack", name: "Slack", description: "Read channels and threads, and send messages" },
    slackOptions,
    (options) => new SlackToolkit(options),
  ),
  entry(
    { id: "filesystem", name: "File system", description: "Read, search and write the files of one folder" },
    fileSystemOptions,
    (options, directory) => new FileSystemToolkit({ ...options, root: resolve(directory, options.root) }),
  ),
  entry(
    { id: "http", name: "HTTP", description: "Fetch web pages and call HTTP APIs" },
    httpConfig,
    (options) => new HttpToolkit(options),
  ),
];

function describe({ id, name, description, schema }: Entry): ToolkitInfo {
  const configFields = structuredClone(describeFields(schema));
  const requiresCredentials = configFields.some(({ required, secret }) => required && secret);
  return { id, name, description, requiresCredentials, configFields };
}

/** The built-in toolkits as data, for config files and forms. */
export const toolkitCatalog: ToolkitCatalog = {
  list: (): ToolkitInfo[] => ENTRIES.map(describe),

  get: (id): ToolkitInfo | undefined => toolkitCatalog.list().find((info) => info.id === id),

  create(id, config, { directory = "." } = {}): Toolkit {
    const found = ENTRIES.find((candidate) => candidate.id === id);
    if (found) return found.create(config, directory);
    const known = ENTRIES.map((candidate) => candidate.id);
    throw new KeelsonError(
      "invalid_config",
      `There is no toolkit "${id}". The toolkits are: ${known.join(", ")}.${didYouMean(id, known)}`,
    );
  },
};
