import { defineKeyFamily, type KeyFamily } from "@keelson/contracts";

export const ADMIN_CHANGES: KeyFamily = defineKeyFamily({
  pattern: "admin-changes/",
  kind: "log",
  holds: "Every change to a blueprint, with its secrets masked",
});

export const ADMIN_SECRETS: KeyFamily = defineKeyFamily({
  pattern: "admin-secrets/<kind>/<name>/<change>/",
  kind: "record",
  holds: "The secrets of one change, encrypted",
});
