export { CopilotAgent } from "./copilot-agent.js";
export type { CopilotAgentOptions, CopilotProvider } from "./options.js";
