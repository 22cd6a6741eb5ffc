export type { PostgresOptions } from "./options.js";
export { PostgresMemory, type PostgresMemoryOptions } from "./postgres-memory.js";
export { PostgresStorage } from "./postgres-storage.js";
export { PostgresVectorStore } from "./postgres-vector-store.js";
