export { startMockProvider } from "./mock-provider/server.js";
export type * from "./mock-provider/types.js";
export * from "./scripted-model.js";
export type { ScriptedReply, ScriptedToolCall } from "./scripted-reply.js";
