// What core keeps of a user is declared in `contracts`, where `forget` finds it without this package.
import { defineKeyFamily, type KeyFamily } from "@keelson/contracts";

export const WORKERS: KeyFamily = defineKeyFamily({
  pattern: "workers/<id>/",
  kind: "lease",
  holds: "A process's presence",
});

export const SWEEP: KeyFamily = defineKeyFamily({
  pattern: "sweep/",
  kind: "lease",
  holds: "That a process is looking through the open runs",
});

export const RETENTION: KeyFamily = defineKeyFamily({
  pattern: "retention/<family>/",
  kind: "record",
  holds: "The retention that was last applied, or 0 if it is due again",
  exported: false,
});
