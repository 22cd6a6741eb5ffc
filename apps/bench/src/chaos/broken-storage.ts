import type { AppendOptions } from "@keelson/contracts";
import { PostgresStorage } from "@keelson/memory-postgres";
import type { Scenario } from "./plan.js";

const JOURNALLED = /"type":"((?:tool|workflow\.step)\.(?:started|acting|completed)|step\.completed)"/g;

/** A `storage.module` that takes one safeguard away, to show that the checker notices. */
export default class BrokenStorage extends PostgresStorage {
  readonly #without: Scenario["without"];

  constructor({ url, without }: { url: string; without: Scenario["without"] }) {
    super(url);
    this.#without = without;
  }

  override append(key: string, values: readonly unknown[], options?: AppendOptions): Promise<number> {
    if (!key.startsWith("runs/") || options?.ifLast === 0) return super.append(key, values, options);
    if (this.#without === "fencing") return super.append(key, values, { ...options, ifLast: undefined });
    // Under a type that no one knows, a step is as good as unrecorded, and the ids stay as they were.
    const disguised = JSON.stringify(values).replace(JOURNALLED, '"type":"forgotten.$1"');
    return super.append(key, JSON.parse(disguised), options);
  }
}
