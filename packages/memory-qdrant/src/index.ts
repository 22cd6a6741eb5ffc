export type { QdrantOptions } from "./options.js";
export { qdrant } from "./qdrant-store.js";
