import { CodingAgent } from "@keelson/coding-agent";
import { CopilotBackend } from "./backend.js";
import type { CopilotAgentOptions } from "./options.js";

/**
 * GitHub Copilot as a Runnable. It runs commands as this process's user, and its workspace is no sandbox.
 *
 * @example
 * const coder = new CopilotAgent({ name: "coder", workspace: "./repo" });
 * const { text } = await coder.run("Why does the build fail?");
 * await coder.close();
 */
export class CopilotAgent extends CodingAgent {
  constructor(options: CopilotAgentOptions) {
    super(options, new CopilotBackend(options), options.workspace);
  }
}
