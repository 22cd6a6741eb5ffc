export { BrowserAgent } from "./browser-agent.js";
export type { BrowserAgentOptions } from "./options.js";
