export { OpenCodeAgent } from "./opencode-agent.js";
export type { OpenCodeAgentOptions } from "./options.js";
