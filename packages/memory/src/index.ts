export { StoredMemory, type StoredMemoryOptions } from "./history/stored-memory.js";
export type { TokenCounter, WindowOptions } from "./history/window.js";
export { lockSession } from "./locks/lock-session.js";
export { InMemoryStorage, type InMemoryStorageOptions } from "./stores/in-memory-storage.js";
