export type { RedisClient, RedisOptions } from "./options.js";
export { RedisMemory, type RedisMemoryOptions } from "./redis-memory.js";
export { RedisStorage } from "./redis-storage.js";
