import { CodingAgent } from "@keelson/coding-agent";
import { OpenCodeBackend } from "./backend.js";
import type { OpenCodeAgentOptions } from "./options.js";

/**
 * OpenCode as a Runnable. It runs commands as this process's user, and its workspace is no sandbox.
 *
 * @example
 * const coder = new OpenCodeAgent({ name: "coder", model: "openai/gpt-4.1", directory: "./repo" });
 * const { text } = await coder.run("Why does the build fail?");
 */
export class OpenCodeAgent extends CodingAgent {
  constructor(options: OpenCodeAgentOptions) {
    super(options, new OpenCodeBackend(options), options.directory);
  }
}
