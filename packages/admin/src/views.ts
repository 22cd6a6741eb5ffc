import { isKeelsonError } from "@keelson/contracts";
import type { Toolkit } from "@keelson/tools";
import { referencesOf } from "./blueprint-parts.js";
import type { Fields } from "./fields.js";
import { type Definition, type EntityName, type Kind, keyOf, nameOf } from "./kinds.js";
import type { History, Snapshot } from "./live/follower.js";
import { isReadOnly } from "./live/ownership.js";
import { masked } from "./secrets/masks.js";
import type { Settings } from "./settings.js";

/** A blueprint with its secrets masked, and what is known about it. */
export interface Entity extends Fields {
  source: "admin" | "config" | "code";
  readOnly: boolean;
  usedBy: EntityName[];
  version?: number;
  createdAt?: string;
  updatedAt?: string;
  updatedBy?: string | null;
  problem?: string;
  toolNames?: string[];
}

/** The fields of an entity that are no part of its blueprint. */
export const FACTS = [
  "source",
  "readOnly",
  "usedBy",
  "version",
  "createdAt",
  "updatedAt",
  "updatedBy",
  "problem",
  "toolNames",
];

/** How the entities of one snapshot are shown. */
export class Views {
  readonly #snapshot: Snapshot;
  readonly #settings: Settings;
  readonly #users = new Map<string, EntityName[]>();

  constructor(snapshot: Snapshot, settings: Settings) {
    this.#snapshot = snapshot;
    this.#settings = settings;
    const declaredTools = settings.declared
      .map(nameOf)
      .flatMap((name) => this.#toolNames(name)?.map((tool) => [tool, keyOf(name)] as const) ?? []);
    const suppliers = new Map([...declaredTools, ...snapshot.assembly.suppliers]);
    const stored = [...snapshot.definitions.values()].filter(
      (definition): definition is Definition => !isKeelsonError(definition),
    );
    for (const definition of [...settings.declared, ...stored]) {
      const keys = referencesOf(definition).map(({ kind, name }) => {
        if (kind !== "tool") return keyOf({ kind, name });
        return name.startsWith("toolkit:") ? name.replace("toolkit", "toolkit-config") : suppliers.get(name);
      });
      for (const key of new Set(keys))
        if (key) this.#users.set(key, [...(this.#users.get(key) ?? []), nameOf(definition)]);
    }
  }

  list(kind: Kind): Entity[] {
    const { registry, declared } = this.#settings;
    const stored = [...this.#snapshot.histories.values()].map(({ latest }) => latest);
    const own = [...registry.list(), ...declared.map(nameOf)].filter((name) =>
      isReadOnly(this.#settings, name),
    );
    const names = [...own, ...stored].filter((entity) => entity.kind === kind).map(({ name }) => name);
    return [...new Set(names)].flatMap((name) => this.find({ kind, name }) ?? []);
  }

  find(name: EntityName): Entity | undefined {
    if (isReadOnly(this.#settings, name)) return this.#readOnly(name);
    const history = this.#snapshot.histories.get(keyOf(name));
    return history?.latest.blueprint && this.stored(history);
  }

  stored({ latest, createdAt }: History): Entity {
    return {
      ...latest.blueprint,
      source: "admin",
      readOnly: false,
      version: latest.version,
      createdAt,
      updatedAt: latest.at,
      updatedBy: latest.by,
      usedBy: this.usersOf(latest),
      problem: this.#snapshot.assembly.problems.get(keyOf(latest))?.message,
      toolNames: this.#toolNames(latest),
    };
  }

  usersOf(name: EntityName): EntityName[] {
    return this.#users.get(keyOf(name)) ?? [];
  }

  #readOnly(entity: EntityName): Entity {
    const { kind, name } = entity;
    const { registry, declared } = this.#settings;
    const definition = declared.find((other) => keyOf(nameOf(other)) === keyOf(entity));
    const outline =
      kind === "toolkit-config"
        ? { instanceName: name }
        : { name, description: registry.get(kind, name)?.description };
    return {
      ...(definition ? masked(definition) : outline),
      source: definition ? "config" : "code",
      readOnly: true,
      usedBy: this.usersOf(entity),
      toolNames: this.#toolNames(entity),
    };
  }

  #toolNames({ kind, name }: EntityName): string[] | undefined {
    if (kind !== "toolkit-config") return undefined;
    const toolkit = this.#snapshot.assembly.library[`toolkit:${name}`] as Partial<Toolkit> | undefined;
    return toolkit?.getTools?.().map((tool) => tool.name) ?? [];
  }
}
