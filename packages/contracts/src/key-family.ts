import { KeelsonError } from "./errors.js";
import type { Storage } from "./storage.js";
import { type OwnerScope, ownerSegment, storageKey } from "./storage-layout.js";

/** What is being erased: one session, all of an owner's data or sessions, or with neither every owner's sessions. */
export interface Erasure {
  storage: Storage;
  owner?: OwnerScope;
  sessionId?: string;
}

export interface KeyFamilyOptions {
  /** Such as `notes/<owner>/<session>/<id>/`. It starts with the name. `<owner>` and `<session>` say whose a key is. */
  pattern: string;
  /** A lease is a record that a live process renews, and that expires seconds later. It is never exported or moved. */
  kind: "record" | "log" | "lease";
  /** What is stored there, in a line. */
  holds: string;
  /** False for what would be untrue of another database. It is not moved to another owner either. */
  exported?: boolean;
  /** The setting that expires it, counted from the `at` of a record's value or of a log's newest entry. */
  retention?: "sessions" | "runs";
  /** Keeps a key that names a session when that session alone is erased. */
  outlivesSession?: boolean;
  /** It is built again when it is missing, so a move to another owner drops it for both. */
  derived?: boolean;
  /** For records whose key does not say whose they are. Finding an owner's then reads the whole family. */
  ownerOf?(value: unknown): OwnerScope & { sessionId?: string };
  /** For records that name their owner in the value: the value once it is `owner`'s, or nothing to leave it out. */
  onMove?(value: unknown, owner: OwnerScope): unknown;
  /** Cleans up outside the storage, before `keys` go. If it throws they stay, and it is called again the next time. */
  onErase?(keys: readonly string[], erasure: Erasure): void | Promise<void>;
}

export interface KeyFamily extends Readonly<KeyFamilyOptions> {
  readonly name: string;
  /** The key with these in place of the pattern's placeholders. Given fewer, it is the prefix of all such keys. */
  key(...parts: readonly (string | OwnerScope)[]): string;
}

// On the global object, so that two installed copies of this package agree.
const REGISTRY = Symbol.for("keelson.key-families");

export function declaredFamilies(): Map<string, KeyFamily> {
  const shared = globalThis as { [REGISTRY]?: Map<string, KeyFamily> };
  shared[REGISTRY] ??= new Map();
  return shared[REGISTRY];
}

/**
 * Declares keys that a package stores, so that exporting, forgetting, moving and retention reach them.
 *
 * @example
 * const notes = defineKeyFamily({ pattern: "notes/<owner>/<id>/", kind: "record", holds: "A note" });
 * await storage.put(notes.key({ userId, orgId }, id), { text });
 */
export function defineKeyFamily(options: KeyFamilyOptions): KeyFamily {
  const [name = "", ...placeholders] = checkOptions(options).split("/");
  const earlier = declaredFamilies().get(name);
  if (earlier && (earlier.pattern !== options.pattern || earlier.kind !== options.kind))
    throw invalid(options, `takes the name of the ${earlier.kind}s under ${earlier.pattern}`);
  const family: KeyFamily = {
    ...options,
    name,
    key: (...parts): string =>
      storageKey(
        name,
        ...parts.map((part, index) =>
          placeholders[index] === "<owner>" ? ownerSegment(part) : String(part),
        ),
      ),
    // Each copy of a package that is installed twice has its own things to clean up.
    onErase: earlier?.onErase
      ? async (keys, erasure): Promise<void> => {
          for (const declared of [earlier, options]) await declared.onErase?.(keys, erasure);
        }
      : options.onErase,
  };
  declaredFamilies().set(name, family);
  return family;
}

function checkOptions(options: KeyFamilyOptions): string {
  const { pattern, kind, retention, ownerOf, onMove } = options;
  if (!/^[\w.-]+\/(<[\w-]+>\/)*$/.test(pattern))
    throw invalid(
      options,
      'must be a name and placeholders, each followed by "/", as in notes/<owner>/<id>/',
    );
  if (!["record", "log", "lease"].includes(kind))
    throw invalid(options, 'needs a `kind`: "record", "log" or "lease"');
  if (retention !== undefined && retention !== "sessions" && retention !== "runs")
    throw invalid(options, 'has a `retention` that is neither "sessions" nor "runs"');
  if (kind !== "record" && (ownerOf || onMove))
    throw invalid(options, "has an `ownerOf` or `onMove`, which are for records");
  if (ownerOf && !onMove) throw invalid(options, "has its owner in its values, and so needs an `onMove`");
  // `forget` would pass the keys over in silence.
  if (!pattern.includes("<owner>") && !ownerOf && /<(session|user)(-?id)?>|<owner/i.test(pattern))
    throw invalid(options, "must say whose its keys are with <owner>");
  return pattern;
}

function invalid({ pattern }: KeyFamilyOptions, problem: string): KeelsonError {
  return new KeelsonError("invalid_config", `The key family ${JSON.stringify(pattern)} ${problem}.`);
}
