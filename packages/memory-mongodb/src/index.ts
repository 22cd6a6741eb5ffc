export { MongoDBStorage } from "./mongodb-storage.js";
export type { MongoDBOptions } from "./options.js";
