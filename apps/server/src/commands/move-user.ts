import { KeelsonError } from "@keelson/contracts";
import { moveUser } from "@keelson/core";
import type { Flags } from "../arguments.js";
import type { Config } from "../config/resolve.js";
import { loadKeyFamilies } from "../key-families.js";
import { createLog } from "../logging/log.js";
import { openStorage } from "../open-storage.js";
import { openRuntime } from "../runtime.js";

export async function moveUserCommand(
  config: Config,
  { org: orgId }: Flags,
  [userId]: string[],
): Promise<void> {
  if (userId === undefined || orgId === undefined) {
    throw new KeelsonError(
      "invalid_config",
      "Name the user and the organisation: keelson move-user USER --org ORG",
    );
  }
  await loadKeyFamilies();
  // The agents are built for their vector stores, which blueprints in the storage may name too.
  const log = createLog({ ...config, logging: { level: "warn", format: "pretty" } });
  const { storage, label, vectorStores, close } = await openRuntime(config, log, {
    open: (settings) => openStorage(settings, { mustExist: true }),
  });
  try {
    const { moved } = await moveUser(storage, { userId, orgId, vectorStores: vectorStores.opened() });
    const [user, org] = [userId, orgId].map((id) => JSON.stringify(id));
    console.error(
      moved > 0
        ? `Moved ${moved} records and logs of ${user} into ${org}, in ${label}.`
        : `${user} has no data outside an organisation in ${label}, so nothing was moved.`,
    );
  } finally {
    await close();
  }
}
