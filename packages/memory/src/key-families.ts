import { defineKeyFamily, type KeyFamily } from "@keelson/contracts";

export const SESSIONS: KeyFamily = defineKeyFamily({
  pattern: "sessions/<owner>/<session>/",
  kind: "log",
  holds: "An entry for each turn or summary",
  retention: "sessions",
});

export const SESSION_LOCKS: KeyFamily = defineKeyFamily({
  pattern: "session-locks/<owner>/<session>/",
  kind: "lease",
  holds: "The turn in progress",
});

export const MEMORIES: KeyFamily = defineKeyFamily({
  pattern: "memories/<owner>/<id>/",
  kind: "record",
  holds: "One memory",
});

export const GRAPH: KeyFamily = defineKeyFamily({
  pattern: "graph/<owner>/<node>/<id>/",
  kind: "record",
  holds: "A relation, under a hash of each of its ends",
});

export const MEMORY_CHANGES: KeyFamily = defineKeyFamily({
  pattern: "memory-changes/<owner>/",
  kind: "log",
  holds: "The ids of the user's latest changes, from which processes refresh their indexes",
  exported: false,
});

export const EXTRACTION_LOCKS: KeyFamily = defineKeyFamily({
  pattern: "extraction-locks/<owner>/",
  kind: "lease",
  holds: "With a queue, the user's extraction in progress",
});
