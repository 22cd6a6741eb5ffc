import { didYouMean, isKeelsonError, KeelsonError, type Runnable } from "@keelson/contracts";
import type { Toolkit } from "@keelson/tools";
import { type Reference, referencesOf } from "../blueprint-parts.js";
import { type Issue, refusal } from "../errors.js";
import {
  type Definition,
  type EntityName,
  keyOf,
  labelOf,
  nameOf,
  type RunnableDefinition,
} from "../kinds.js";
import type { Settings } from "../settings.js";
import { buildRunnable, buildToolkit, type Library } from "./build.js";
import { isReadOnly } from "./ownership.js";

/** By key. An error stands for a stored blueprint that could not be read. */
export type Definitions = ReadonlyMap<string, Definition | KeelsonError>;

interface Built<Value> {
  definition: Definition;
  value: Value;
  /** What its references led to. */
  uses: unknown[];
}

/**
 * What a set of definitions comes to. Nothing is put in the registry, so one can be made to try a change out.
 * An entity is built anew only if its blueprint or something that it uses has changed, and is never altered.
 */
export class Assembly {
  readonly runnables = new Map<string, Built<Runnable>>();
  readonly toolkits = new Map<string, Built<Toolkit>>();
  readonly problems = new Map<string, KeelsonError>();
  /** The key of the toolkit config that gives each tool. */
  readonly suppliers = new Map<string, string>();
  library: Library = {};
  readonly #definitions: Definitions;
  readonly #settings: Settings;
  readonly #circles = new Map<string, string[]>();

  constructor(definitions: Definitions, settings: Settings) {
    this.#definitions = definitions;
    this.#settings = settings;
  }

  /** Builds each after those that it uses. Of two toolkits whose tools collide, the later is at fault. */
  async build(previous?: Assembly): Promise<this> {
    for (const [key, definition] of this.#definitions) {
      if (isKeelsonError(definition)) this.problems.set(key, definition);
      else if (isReadOnly(this.#settings, nameOf(definition))) this.problems.set(key, hidden());
      else if (definition.kind === "toolkit-config")
        await this.#attempt(key, () => this.#addToolkit(key, definition, previous));
    }
    const { toolkitTools, toolLibrary } = this.#settings;
    this.library = { ...toolkitTools, ...this.library, ...toolLibrary };
    for (const key of this.#definitions.keys()) await this.#visit(key, [], previous);
    return this;
  }

  #addToolkit(key: string, definition: Definition & { kind: "toolkit-config" }, previous?: Assembly): void {
    const earlier = previous?.toolkits.get(key);
    const value =
      earlier?.definition === definition ? earlier.value : buildToolkit(definition, this.#settings);
    const { enabled, instanceName } = definition.blueprint;
    const tools = enabled ? value.getTools() : [];
    const taken = tools.find(({ name }) => this.suppliers.has(name))?.name;
    if (taken) {
      const message = `The ${labelOfKey(this.suppliers.get(taken) ?? "")} has a tool named "${taken}" too. Give this one a prefix.`;
      throw refusal("conflict", [{ path: ["config", "prefix"], message }]);
    }
    this.toolkits.set(key, { definition, value, uses: [] });
    if (!enabled) return;
    for (const { name } of tools) this.suppliers.set(name, key);
    const entries = tools.map((tool) => [tool.name, tool]);
    this.library = { ...this.library, ...Object.fromEntries(entries), [`toolkit:${instanceName}`]: value };
  }

  async #visit(key: string, trail: string[], previous?: Assembly): Promise<void> {
    const definition = this.#definitions.get(key);
    if (!definition || isKeelsonError(definition) || definition.kind === "toolkit-config") return;
    if (this.runnables.has(key) || this.problems.has(key)) return;
    if (trail.includes(key)) {
      const circle = [...trail.slice(trail.indexOf(key)), key];
      for (const member of circle) this.#circles.set(member, circle);
      return;
    }
    for (const { kind, name } of referencesOf(definition))
      if (kind !== "tool") await this.#visit(keyOf({ kind, name }), [...trail, key], previous);
    await this.#attempt(key, () => this.#addRunnable(key, definition, previous));
  }

  async #addRunnable(key: string, definition: RunnableDefinition, previous?: Assembly): Promise<void> {
    const references = referencesOf(definition);
    const uses = references.map((reference) => this.#resolve(reference));
    const earlier = previous?.runnables.get(key);
    if (earlier?.definition === definition && uses.every((used, index) => used === earlier.uses[index])) {
      this.runnables.set(key, earlier);
      return;
    }
    const parts = {
      library: this.library,
      members: uses.filter((used, index) => used && references[index]?.kind !== "tool") as Runnable[],
      unresolved: references.flatMap((reference, index) =>
        uses[index] ? [] : this.#explain(reference, key),
      ),
    };
    this.runnables.set(key, {
      definition,
      uses,
      value: await buildRunnable(definition, parts, this.#settings),
    });
  }

  #resolve({ kind, name }: Reference): unknown {
    if (kind === "tool") return Object.hasOwn(this.library, name) ? this.library[name] : undefined;
    return isReadOnly(this.#settings, { kind, name })
      ? this.#settings.registry.get(kind, name)
      : this.runnables.get(keyOf({ kind, name }))?.value;
  }

  #explain({ path, kind, name }: Reference, user: string): Issue {
    if (kind === "tool") {
      const hint = didYouMean(name, Object.keys(this.library));
      return { path, message: `There is no tool named "${name.slice(0, 80)}".${hint}` };
    }
    const key = keyOf({ kind, name });
    const circle = this.#circles.get(user);
    if (circle?.includes(key))
      return { path, message: `These use each other in a circle: ${circle.map(labelOfKey).join(" → ")}.` };
    if (this.#definitions.has(key)) return { path, message: `The ${labelOfKey(key)} is not live.` };
    const known = this.#settings.registry
      .list()
      .map((other) => (other.kind === "agent" ? other.name : keyOf(other)));
    return { path, message: `There is no ${labelOfKey(key)}.${didYouMean(name, known)}` };
  }

  async #attempt(key: string, add: () => unknown): Promise<void> {
    try {
      await add();
    } catch (error) {
      if (!isKeelsonError(error)) throw error;
      this.problems.set(key, error);
    }
  }
}

export function nameOfKey(key: string): EntityName {
  const colon = key.indexOf(":");
  return { kind: key.slice(0, colon) as EntityName["kind"], name: key.slice(colon + 1) };
}

function labelOfKey(key: string): string {
  return labelOf(nameOfKey(key));
}

function hidden(): KeelsonError {
  return new KeelsonError("conflict", "The app's code or config has one of this name, which comes first.");
}
