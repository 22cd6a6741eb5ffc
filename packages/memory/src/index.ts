export type {
  MemoryEntry,
  MemoryProvider,
  MemoryReadOptions,
  MemoryWriteOptions,
  Message,
  Storage,
} from "@keelson/contracts";
export { CompositeMemory, type CompositeMemoryConfig } from "./composite/composite-memory.js";
export { InMemoryGraphStore, StoredGraphStore } from "./graph/stored-graph-store.js";
export { BufferMemory, type BufferMemoryOptions } from "./history/buffer-memory.js";
export { StoredMemory, type StoredMemoryOptions } from "./history/stored-memory.js";
export type { TokenCounter, WindowOptions } from "./history/window.js";
export type { ContextBudget } from "./long-term/context/budget.js";
export type { MemoryPage } from "./long-term/items/list-items.js";
export type { MemoryDetails, MemoryItem, MemoryKind, MemorySource } from "./long-term/items/memory-item.js";
export {
  type ContextOptions,
  type ForgetOptions,
  MemoryManager,
  type RecallOptions,
  type RememberOptions,
} from "./long-term/memory-manager.js";
export type { MemoryManagerOptions, Reranker } from "./long-term/options.js";
export type { RecallResult, RecallSource } from "./long-term/recall/results.js";
export type { Transcript, TranscriptMessage } from "./long-term/transcripts.js";
export { InMemoryStorage, type InMemoryStorageOptions } from "./stores/in-memory-storage.js";
export { InMemoryVectorStore, type InMemoryVectorStoreOptions } from "./stores/in-memory-vector-store.js";
export { DynamicMemory, type DynamicMemoryOptions } from "./summary/dynamic-memory.js";
export { SummaryMemory, type SummaryMemoryOptions } from "./summary/summary-memory.js";
export { VectorMemory, type VectorMemoryOptions } from "./vector/vector-memory.js";

// Internal: for Keelson's own packages.

export { keepingOrgsApart } from "./composite/keeping-orgs-apart.js";
export { StoredSessions } from "./history/stored-sessions.js";
export { mutexOf } from "./locks/keyed-mutex.js";
export { lockSession } from "./locks/lock-session.js";
export { leaseSession } from "./locks/session-lease.js";
export { processExtractions } from "./long-term/extraction/queued.js";
export type { FeedMark } from "./long-term/user-index/change-feed.js";
export { analyze } from "./ranking/analyze.js";
export { type DataLine, linesOfLog } from "./user-data/data-lines.js";
export { dropUnusedFeed, eraseDerived, eraseSessions, eraseUser } from "./user-data/erase.js";
export { findKeys, hasOwner, segmentsBelow } from "./user-data/find-keys.js";
export { moveUserData } from "./user-data/move.js";
export { hasExpired, Restore } from "./user-data/restore.js";
