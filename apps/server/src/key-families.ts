import { defineKeyFamily, type KeyFamily } from "@keelson/contracts";

export const ADMIN_TOKEN: KeyFamily = defineKeyFamily({
  pattern: "admin-token/",
  kind: "record",
  holds: "The server's generated admin token, encrypted",
  exported: false,
});

/** For a command that works on the data without building the agents. A package declares its families as it loads. */
export async function loadKeyFamilies(): Promise<void> {
  await Promise.all([
    import("@keelson/core"),
    import("@keelson/admin/headless"),
    import("@keelson/opencode"),
  ]);
}
