export { canRun, hasServer, type ServerName } from "./binaries.js";
export { type MongoDBOptions, startMongoDB } from "./mongodb.js";
export { type PostgresOptions, startPgBouncer, startPgvector, startPostgres } from "./postgres.js";
export { startProxy, type TestProxy } from "./proxy.js";
export { contendedWrites, race } from "./race.js";
export { type RedisCluster, type RedisOptions, startRedis, startRedisCluster } from "./redis.js";
export { runScript, type Script } from "./script.js";
export type { TestServer } from "./server.js";
