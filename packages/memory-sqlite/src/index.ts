export type { SqliteOptions } from "./connection.js";
export { SqliteStorage } from "./sqlite-storage.js";
export { SqliteVectorStore } from "./sqlite-vector-store.js";
