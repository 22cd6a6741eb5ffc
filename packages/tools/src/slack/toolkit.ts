import type { Tool } from "@keelson/contracts";
import { offerTools, type PrefixOption, type WritesOption } from "../offer-tools.js";
import { parseOptions } from "../options.js";
import { Toolkit } from "../toolkit.js";
import { slackApi } from "./api.js";
import { slackOptions } from "./options.js";
import { readingTools, writingTools } from "./tools.js";

export interface SlackToolkitOptions extends PrefixOption, WritesOption {
  /** `undefined` is refused at once. The type allows it so that a value from `process.env` fits. */
  token: string | undefined;
  /** Whether a message may notify people with `<@U…>`, `<!here>` and the like. */
  allowMentions?: boolean;
  baseURL?: string;
  timeoutMs?: number;
}

/** Channels, threads and messages. Needs `@slack/web-api`. */
export class SlackToolkit extends Toolkit {
  readonly name: string = "slack";
  readonly #tools: Tool[];

  constructor(options: SlackToolkitOptions) {
    super();
    const settings = parseOptions(this.name, slackOptions, options);
    const api = slackApi(settings);
    this.#tools = offerTools(settings, readingTools(api), writingTools(api, settings.allowMentions));
  }

  getTools(): Tool[] {
    return [...this.#tools];
  }
}
