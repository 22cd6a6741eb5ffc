import { randomUUID } from "node:crypto";
import { checkFormat, isKeelsonError, KeelsonError, paginate, type Storage } from "@keelson/contracts";
import type { SecretBox } from "@keelson/core";
import { parse, refusal } from "./errors.js";
import type { Fields } from "./fields.js";
import { ADMIN_CHANGES, ADMIN_SECRETS } from "./key-families.js";
import { type Definition, type EntityName, SCHEMAS } from "./kinds.js";
import { masked, secretsOf, withSecrets } from "./secrets/masks.js";
import { openSecretBox, type SecretKeyOptions } from "./secrets/secret-key.js";

export interface Revision {
  version: number;
  action: "created" | "updated" | "deleted";
  by: string | null;
  /** The organisation of that user, if they have one. */
  byOrgId?: string;
  at: string;
  changes: string[];
  /** With its secrets masked. Absent after a delete. */
  blueprint?: Fields;
  rolledBackTo?: number;
}

export interface Change extends EntityName, Revision {
  id: string;
  position: number;
  hasSecrets: boolean;
}

export interface ConfigStoreOptions extends Omit<SecretKeyOptions, "env"> {
  /** Seals the secrets. By default, what `openSecretBox` finds. */
  secrets?: SecretBox;
}

const FORMAT = 1;
const CHANGES = ADMIN_CHANGES.key();
const PAGE = 100;

/**
 * Blueprints in any Storage. One log holds every change, and so is the state, the revision history and the
 * feed that replicas follow. Secrets are in records beside it, because a log's entries cannot be sealed anew.
 */
export class ConfigStore {
  readonly #storage: Storage;
  readonly #options: ConfigStoreOptions;
  #box: SecretBox | undefined;

  constructor(options: ConfigStoreOptions) {
    this.#storage = options.storage;
    this.#options = options;
    this.#box = options.secrets;
  }

  /** Oldest first. */
  async *changes(after = 0): AsyncGenerator<Change> {
    for (let last = after; ; ) {
      const entries = await this.#storage.read(CHANGES, { after: last, limit: PAGE });
      yield* entries.map(toChange);
      if (entries.length < PAGE) return;
      last = entries.at(-1)?.position ?? last;
    }
  }

  async newest(): Promise<Change | undefined> {
    return (await this.#storage.tail(CHANGES, 1)).map(toChange)[0];
  }

  async at(position: number): Promise<Change | undefined> {
    return (await this.#storage.read(CHANGES, { after: position - 1, limit: 1 })).map(toChange)[0];
  }

  /** Resolves to nothing if another change followed position `after` first. */
  async append(
    facts: EntityName & Omit<Revision, "blueprint">,
    definition: Definition | undefined,
    after: number,
  ): Promise<Change | undefined> {
    const secrets = (definition ? secretsOf(definition) : []).map(({ path, value }) => ({ path, value }));
    const blueprint = definition && masked(definition);
    const change = { ...facts, id: randomUUID(), hasSecrets: secrets.length > 0, blueprint };
    const key = secretsKey(change);
    if (change.hasSecrets) {
      const sealed = (await this.#requireBox()).seal(JSON.stringify(secrets), key);
      await this.#storage.put(key, { v: FORMAT, sealed });
    }
    try {
      const position = await this.#storage.append(CHANGES, [{ v: FORMAT, ...change }], { ifLast: after });
      return { ...change, position };
    } catch (error) {
      // After any other failure the entry may be there, and then it needs its secrets.
      if (!isKeelsonError(error, "conflict")) throw error;
      if (change.hasSecrets) await this.#storage.delete(key);
      return undefined;
    }
  }

  /** The blueprint of a change, with its secrets in the clear. */
  async open(change: Change): Promise<Definition> {
    const blueprint = parse<unknown>(SCHEMAS[change.kind], change.blueprint);
    const definition = { kind: change.kind, blueprint } as Definition;
    if (!change.hasSecrets) return definition;
    const key = secretsKey(change);
    const record = await this.#storage.get(key);
    if (!record)
      throw new KeelsonError("invalid_config", "Its secrets are not in the storage. Enter them again.");
    return withSecrets(definition, JSON.parse((await this.#requireBox()).open(sealedOf(record.value), key)));
  }

  /** Throws, naming the fields, if `definition` has secrets and there is no key to seal them with. */
  async checkSealable(definition: Definition): Promise<void> {
    const secrets = secretsOf(definition);
    if (secrets.length === 0 || (await this.canSeal())) return;
    throw refusal(
      "invalid_input",
      secrets.map(({ path }) => ({ path, message: NO_KEY })),
    );
  }

  async canSeal(): Promise<boolean> {
    this.#box ??= await openSecretBox(this.#options);
    return this.#box !== undefined;
  }

  /** Seals with the current key whatever a previous one sealed, in old revisions too. */
  async reseal(): Promise<void> {
    for await (const { key, value, version } of paginate((page) =>
      this.#storage.list(ADMIN_SECRETS.key(), page),
    )) {
      try {
        const box = await this.#requireBox();
        if (box.isCurrent(sealedOf(value))) continue;
        const sealed = box.seal(box.open(sealedOf(value), key), key);
        await this.#storage.put(key, { v: FORMAT, sealed }, { ifVersion: version });
      } catch (error) {
        // One that cannot be opened is reported where it is used, and a conflict is another replica at this work.
        if (!isKeelsonError(error) || error.code === "storage_unavailable") throw error;
      }
    }
  }

  async #requireBox(): Promise<SecretBox> {
    if ((await this.canSeal()) && this.#box) return this.#box;
    throw new KeelsonError("invalid_config", NO_KEY);
  }
}

const NO_KEY =
  "Secrets are stored encrypted, and this server has no key. " +
  "Set KEELSON_SECRET_KEY to the same 64 hex digits on every replica (openssl rand -hex 32).";

function secretsKey({ kind, name, id }: Pick<Change, "kind" | "name" | "id">): string {
  return ADMIN_SECRETS.key(kind, name, id);
}

function sealedOf(value: unknown): string {
  return checkFormat<{ v: number; sealed: string }>(value, FORMAT, "A stored secret").sealed;
}

function toChange({ position, value }: { position: number; value: unknown }): Change {
  const { v: _format, ...change } = checkFormat<Change & { v: number }>(value, FORMAT, "An admin's change");
  return { ...change, position };
}
