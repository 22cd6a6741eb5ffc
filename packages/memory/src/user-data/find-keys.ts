import {
  type Erasure,
  type KeyFamily,
  type LogInfo,
  ownerSegment,
  paginate,
  type Storage,
  type StoredRecord,
  splitStorageKey,
  storageKey,
} from "@keelson/contracts";

/** @internal */
export function hasOwner({ pattern, ownerOf }: KeyFamily): boolean {
  return pattern.includes("<owner>") || ownerOf !== undefined;
}

/**
 * The keys of `family` that are this owner's and this session's. Either may be left out, to mean all.
 * @internal
 */
export async function* findKeys(
  family: KeyFamily,
  { storage, owner, sessionId }: Erasure,
): AsyncGenerator<StoredRecord | LogInfo> {
  const parts = family.pattern.split("/").slice(0, -1);
  const segment = owner && ownerSegment(owner);
  const given: Record<string, string | undefined> = { "<owner>": segment, "<session>": sessionId };
  const wanted = parts.map((part, index) => (index === 0 ? part : given[part]));

  async function* below(known: string[]): AsyncGenerator<StoredRecord | LogInfo> {
    const prefix = storageKey(...known);
    const [next, ...later] = wanted.slice(known.length);
    if (next !== undefined) yield* below([...known, next]);
    else if (later.every((part) => part === undefined))
      yield* paginate((page) => listOf(storage, family, prefix, page));
    else for await (const value of segmentsBelow(storage, family, prefix)) yield* below([...known, value]);
  }

  for await (const item of below([])) {
    const whose = "value" in item ? family.ownerOf?.(item.value) : undefined;
    const isMeant = !whose || (segment ?? ownerSegment(whose)) === ownerSegment(whose);
    if (isMeant && (!whose || (sessionId ?? whose.sessionId) === whose.sessionId)) yield item;
  }
}

/**
 * Each segment that follows `prefix` in the family's keys, in order and for one read, however many keys are below it.
 * @internal
 */
export async function* segmentsBelow(
  storage: Storage,
  family: KeyFamily,
  prefix: string,
  after?: string,
): AsyncGenerator<string> {
  for (let last = after; ; ) {
    // No key lies between those that start with "a/" and "a0", since "0" follows "/".
    const past = last === undefined ? undefined : `${prefix}${storageKey(last).slice(0, -1)}0`;
    const [first] = await listOf(storage, family, prefix, { after: past, limit: 1 });
    [last] = first ? splitStorageKey(first.key.slice(prefix.length)) : [];
    if (last === undefined) return;
    yield last;
  }
}

function listOf(
  storage: Storage,
  { kind }: KeyFamily,
  ...args: Parameters<Storage["list"]>
): Promise<(StoredRecord | LogInfo)[]> {
  return kind === "log" ? storage.listLogs(...args) : storage.list(...args);
}
