import { setTimeout as sleep } from "node:timers/promises";
import { isKeelsonError, KeelsonError, type OwnerScope } from "@keelson/contracts";
import type { ConfigStore, Revision } from "./config-store.js";
import { AdminError, refusal } from "./errors.js";
import { changedFields } from "./fields.js";
import { type Definition, type EntityName, keyOf, labelOf, nameField } from "./kinds.js";
import { Assembly, nameOfKey } from "./live/assembly.js";
import { extended, type Follower, type History, type Snapshot } from "./live/follower.js";
import { isReadOnly } from "./live/ownership.js";
import type { Settings } from "./settings.js";
import { type Entity, Views } from "./views.js";

/** Who makes a change: a user, or the id of one with no organisation. */
export type Author = string | OwnerScope;

export interface Edit {
  target: EntityName;
  intent: "create" | "update" | "delete" | "rollback";
  /** The version that the caller saw. */
  version?: number;
  by?: Author;
  rolledBackTo?: number;
  /** What the target is to become. It is asked again if another change comes first. */
  next?(history: History | undefined, current: Definition | undefined): Definition | Promise<Definition>;
}

interface Plan {
  snapshot: Snapshot;
  history: History | undefined;
  current: Definition | undefined;
  next: Definition | undefined;
}

const MAX_ATTEMPTS = 50;

/**
 * Checks each change against the whole configuration, and stores it only if that is still as it was.
 * So changes on all replicas have one order, and no two can add up to something that neither would allow.
 */
export class Editor {
  readonly #store: ConfigStore;
  readonly #follower: Follower;
  readonly #settings: Settings;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(store: ConfigStore, follower: Follower, settings: Settings) {
    this.#store = store;
    this.#follower = follower;
    this.#settings = settings;
  }

  /** Resolves once the change is live in this process. */
  apply(edit: Edit): Promise<Entity> {
    const applied = this.#queue.then(() => this.#commit(edit));
    this.#queue = applied.catch(() => {});
    return applied;
  }

  /** Throws what `apply` would, and changes nothing. */
  async plan(edit: Edit): Promise<Plan> {
    const snapshot = await this.#follower.refresh();
    const key = keyOf(edit.target);
    const history = snapshot.histories.get(key);
    this.#checkTarget(edit, history);
    const opened = snapshot.definitions.get(key);
    const current = isKeelsonError(opened) ? undefined : opened;
    const next = await edit.next?.(history, current);
    if (next) await this.#tryOut(key, next, snapshot);
    else this.#checkUnused(edit.target, snapshot);
    return { snapshot, history, current, next };
  }

  async #commit(edit: Edit): Promise<Entity> {
    for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
      const { snapshot, history, current, next } = await this.plan(edit);
      const before = current?.blueprint ?? history?.latest.blueprint;
      const facts = {
        ...edit.target,
        version: (history?.latest.version ?? 0) + 1,
        action: !next ? ("deleted" as const) : before ? ("updated" as const) : ("created" as const),
        ...signedBy(edit.by),
        at: new Date().toISOString(),
        changes: next ? changedFields(before ?? {}, next.blueprint) : [],
        rolledBackTo: edit.rolledBackTo,
      };
      const change = await this.#store.append(facts, next, snapshot.newest?.position ?? 0);
      if (change)
        return new Views(await this.#follower.refresh(), this.#settings).stored(extended(history, change));
      await sleep(Math.random() * 5 * attempt);
    }
    throw new KeelsonError(
      "overloaded",
      "Other admins keep changing things first. Nothing was saved; try again.",
    );
  }

  #checkTarget({ target, intent, version }: Edit, history: History | undefined): void {
    const exists = history?.latest.blueprint !== undefined;
    const taken = (message: string): AdminError =>
      refusal("conflict", [{ path: [nameField(target.kind)], message: `The ${labelOf(target)} ${message}` }]);
    // A stored one that the app's own hides can still be cleared away.
    if (isReadOnly(this.#settings, target) && !(intent === "delete" && exists))
      throw taken("comes from the app's code or config file, and is read-only here.");
    if (intent === "create") {
      if (exists) throw taken("exists already.");
      return;
    }
    if (!history || (!exists && intent !== "rollback")) throw notFound(target);
    const current = history.latest.version;
    if (version !== undefined && version !== current) {
      const message = `The ${labelOf(target)} is at version ${current}, not ${version}. Load it again, and redo your change.`;
      throw new AdminError("conflict", message, { version: current });
    }
  }

  #checkUnused(target: EntityName, snapshot: Snapshot): void {
    if (isReadOnly(this.#settings, target)) return;
    const usedBy = new Views(snapshot, this.#settings)
      .usersOf(target)
      .filter((user) => keyOf(user) !== keyOf(target));
    if (usedBy.length === 0) return;
    const message = `The ${labelOf(target)} is used by ${usedBy.map(labelOf).join(", ")}. Change or delete those first.`;
    throw new AdminError("conflict", message, { usedBy });
  }

  async #tryOut(key: string, next: Definition, { definitions, assembly }: Snapshot): Promise<void> {
    // The app may have changed its own entities since the snapshot, and what that broke is not this change's doing.
    const now = await new Assembly(definitions, this.#settings).build(assembly);
    const others = [...definitions].filter(([other]) => other !== key);
    const then = await new Assembly(new Map([...others, [key, next]]), this.#settings).build(now);
    const problem = then.problems.get(key);
    if (problem) throw problem;
    const broken = [...then.problems].filter(([other]) => !now.problems.has(other));
    if (broken.length > 0) {
      const usedBy = broken.map(([other]) => nameOfKey(other));
      const message = `This would break ${usedBy.map(labelOf).join(", ")}: ${broken[0]?.[1].message}`;
      throw new AdminError("conflict", message, { usedBy });
    }
    await this.#store.checkSealable(next);
  }
}

export function notFound(target: EntityName): KeelsonError {
  return new KeelsonError("not_found", `There is no ${labelOf(target)}.`);
}

function signedBy(author: Author | undefined): Pick<Revision, "by" | "byOrgId"> {
  const { userId = null, orgId } = typeof author === "string" ? { userId: author } : (author ?? {});
  return { by: userId, ...(orgId !== undefined && { byOrgId: orgId }) };
}
