export type { JobQueue } from "@keelson/contracts";
export { type JobCounts, RedisQueue, type RedisQueueOptions } from "./redis-queue.js";
