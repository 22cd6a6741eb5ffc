import { isKeelsonError, type JsonSchema, toolJsonSchema, type UserRef } from "@keelson/contracts";
import type { Allowances } from "./allowances.js";
import { type Change, ConfigStore, type Revision } from "./config-store.js";
import {
  describeTool,
  findTool,
  listToolSets,
  listTools,
  type ToolInfo,
  type ToolSetInfo,
} from "./discovery.js";
import { type Author, type Edit, Editor, notFound } from "./editor.js";
import { type Issue, issuesOf, parse, refusal } from "./errors.js";
import { mergePatch } from "./fields.js";
import { type Definition, type EntityName, type Kind, keyOf, nameOf } from "./kinds.js";
import { nameOfKey } from "./live/assembly.js";
import type { Library } from "./live/build.js";
import { Follower, type HistoryListener } from "./live/follower.js";
import { isReadOnly } from "./live/ownership.js";
import {
  named,
  readBody,
  revisionsQuerySchema,
  rollbackSchema,
  toDefinition,
  usersQuerySchema,
  versionSchema,
} from "./requests.js";
import { unmasked } from "./secrets/masks.js";
import { type AdminOptions, type Problem, type Settings, toSettings } from "./settings.js";
import { listUsers } from "./users.js";
import { type Entity, Views } from "./views.js";

export interface HydrationCounts {
  agents: number;
  teams: number;
  workflows: number;
}

export interface AdminStatus {
  canStoreSecrets: boolean;
  allow: Allowances;
  problems: Problem[];
}

export type ChangeNotice = EntityName & Pick<Revision, "action" | "version" | "by" | "byOrgId" | "at">;

const VERDICTS = ["invalid_input", "forbidden", "conflict", "limit_exceeded"];

/** All that the admin API does. It trusts its caller to be an admin, and `by` names them in the history. */
export class AdminService {
  readonly #settings: Settings;
  readonly #store: ConfigStore;
  readonly #follower: Follower;
  readonly #editor: Editor;

  constructor(options: AdminOptions) {
    this.#settings = toSettings(options);
    this.#store = new ConfigStore(options);
    this.#follower = new Follower(this.#store, this.#settings);
    this.#editor = new Editor(this.#store, this.#follower, this.#settings);
  }

  /** Brings what is stored to life, and counts what is live. The rest goes to `onProblem`. */
  async hydrate(): Promise<HydrationCounts> {
    await this.#store.reseal();
    const { assembly } = await this.#follower.refresh({ rebuild: true });
    const count = (kind: Kind): number =>
      [...assembly.runnables.values()].filter(({ value }) => value.kind === kind).length;
    return { agents: count("agent"), teams: count("team"), workflows: count("workflow") };
  }

  /** Resolves once every change that any replica acknowledged before this call is in the registry. */
  async refresh(): Promise<void> {
    await this.#follower.refresh();
  }

  /** Stops following other replicas. The storage stays open. */
  close(): Promise<void> {
    return this.#follower.close();
  }

  /** Hears of each change, made here or elsewhere, once it is live. It returns what ends that. */
  onChange(listener: (notice: ChangeNotice, entity: Entity | undefined) => void): () => void {
    const relay: HistoryListener = (history, snapshot): void => {
      const { kind, name, action, version, by, byOrgId, at, blueprint } = history.latest;
      const entity = blueprint && new Views(snapshot, this.#settings).stored(history);
      listener({ kind, name, action, version, by, ...(byOrgId && { byOrgId }), at }, entity);
    };
    this.#follower.listeners.add(relay);
    return (): void => void this.#follower.listeners.delete(relay);
  }

  async list(kind: Kind): Promise<Entity[]> {
    return new Views(await this.#follower.refresh(), this.#settings).list(kind);
  }

  async get(target: EntityName): Promise<Entity> {
    const entity = new Views(await this.#follower.refresh(), this.#settings).find(target);
    if (entity) return entity;
    throw notFound(target);
  }

  async create(kind: Kind, blueprint: unknown, by?: Author): Promise<Entity> {
    return this.#editor.apply({ ...creation(kind, blueprint), by });
  }

  async update(target: EntityName, blueprint: unknown, by?: Author): Promise<Entity> {
    return this.#editor.apply({ ...replacement(target, blueprint), by });
  }

  async patch(target: EntityName, changes: unknown, by?: Author): Promise<Entity> {
    const { fields, version } = readBody(changes);
    // Merged into the masked blueprint, so that a secret is kept on the same terms as in an update.
    const next: Edit["next"] = (history, current): Definition =>
      unmasked(
        toDefinition(target.kind, mergePatch(history?.latest.blueprint, named(target, fields))),
        current,
      );
    return this.#editor.apply({ target, intent: "update", version, by, next });
  }

  async delete(target: EntityName, options: { version?: unknown } = {}, by?: Author): Promise<void> {
    await this.#editor.apply({ target, intent: "delete", ...parse(versionSchema, options), by });
  }

  /** Tries a blueprint out, as a new entity or in place of the one called `name`. */
  async validate(
    kind: Kind,
    blueprint: unknown,
    name?: string,
  ): Promise<{ valid: boolean; issues: Issue[] }> {
    try {
      await this.#editor.plan(
        name === undefined ? creation(kind, blueprint) : replacement({ kind, name }, blueprint),
      );
      return { valid: true, issues: [] };
    } catch (error) {
      if (!isKeelsonError(error) || !VERDICTS.includes(error.code)) throw error;
      return { valid: false, issues: issuesOf(error) };
    }
  }

  async revisions(target: EntityName, page: { before?: unknown; limit?: unknown } = {}): Promise<Revision[]> {
    const { before, limit } = parse(revisionsQuerySchema, page);
    const history = (await this.#follower.refresh()).histories.get(keyOf(target));
    if (!history && !isReadOnly(this.#settings, target)) throw notFound(target);
    const positions = history?.positions.slice(0, before && before - 1).slice(-limit) ?? [];
    const changes = await Promise.all(positions.reverse().map((position) => this.#store.at(position)));
    return changes.flatMap((change) => (change ? toRevision(change) : []));
  }

  async rollback(target: EntityName, options: unknown, by?: Author): Promise<Entity> {
    const { to, version } = parse(rollbackSchema, options);
    const unusable = (message: string): Error => refusal("invalid_input", [{ path: ["to"], message }]);
    const next: Edit["next"] = async (history): Promise<Definition> => {
      const position = history?.positions[to - 1];
      const change = position === undefined ? undefined : await this.#store.at(position);
      if (!change?.blueprint)
        throw unusable(
          change ? `Version ${to} is a delete. Choose one before it.` : `There is no version ${to}.`,
        );
      return this.#store.open(change).catch((error: unknown) => {
        throw isKeelsonError(error, "invalid_config") ? unusable(error.message) : error;
      });
    };
    return this.#editor.apply({ target, intent: "rollback", version, by, rolledBackTo: to, next });
  }

  async tools(): Promise<ToolInfo[]> {
    return listTools(await this.#library());
  }

  async tool(name: string): Promise<ToolInfo> {
    return describeTool(name, findTool(await this.#library(), name));
  }

  async toolSchema(name: string): Promise<JsonSchema> {
    return toolJsonSchema(findTool(await this.#library(), name));
  }

  async toolSets(): Promise<ToolSetInfo[]> {
    return listToolSets(await this.#library());
  }

  async status(): Promise<AdminStatus> {
    const { problems } = (await this.#follower.refresh()).assembly;
    return {
      canStoreSecrets: await this.#store.canSeal(),
      allow: structuredClone(this.#settings.allow),
      problems: [...problems].map(([key, { message }]) => ({ ...nameOfKey(key), message })),
    };
  }

  async users(page: { after?: unknown; afterOrgId?: unknown; limit?: unknown } = {}): Promise<UserRef[]> {
    return listUsers(this.#settings.storage, parse(usersQuerySchema, page));
  }

  async #library(): Promise<Library> {
    return (await this.#follower.refresh()).assembly.library;
  }
}

function creation(kind: Kind, body: unknown): Edit {
  const definition = toDefinition(kind, readBody(body).fields);
  return { target: nameOf(definition), intent: "create", next: () => unmasked(definition, undefined) };
}

function replacement(target: EntityName, body: unknown): Edit {
  const { fields, version } = readBody(body);
  const next: Edit["next"] = (_history, current): Definition =>
    unmasked(toDefinition(target.kind, named(target, fields)), current);
  return { target, intent: "update", version, next };
}

function toRevision({
  version,
  action,
  by,
  byOrgId,
  at,
  changes,
  blueprint,
  rolledBackTo,
}: Change): Revision {
  return { version, action, by, ...(byOrgId && { byOrgId }), at, changes, blueprint, rolledBackTo };
}
