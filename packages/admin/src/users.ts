import {
  ownerSegment,
  type PageOptions,
  type Storage,
  splitStorageKey,
  storageKey,
} from "@keelson/contracts";

type Lister = (prefix: string, page: PageOptions<string>) => Promise<{ key: string }[]>;

const USER = "user:";

/** Those who have sessions, runs or memories. It reads one key a user in each, however much they have stored. */
export async function listUsers(storage: Storage, page: PageOptions<string>): Promise<{ userId: string }[]> {
  const logs: Lister = (prefix, options) => storage.listLogs(prefix, options);
  const records: Lister = (prefix, options) => storage.list(prefix, options);
  const found = await Promise.all([
    ownersIn("sessions", logs, page),
    ownersIn("runs", logs, page),
    ownersIn("memories", records, page),
  ]);
  return [...new Set(found.flat())]
    .sort((a, b) => (storageKey(a) < storageKey(b) ? -1 : 1))
    .slice(0, page.limit)
    .map((owner) => ({ userId: owner.slice(USER.length) }));
}

async function ownersIn(
  family: string,
  list: Lister,
  { after, limit }: PageOptions<string>,
): Promise<string[]> {
  const owners: string[] = [];
  let last = after === undefined ? undefined : ownerSegment(after);
  while (owners.length < limit) {
    const pastLast = last && `${storageKey(family, last)}\uffff\uffff`;
    const [first] = await list(storageKey(family) + USER, { after: pastLast, limit: 1 });
    const owner = first && splitStorageKey(first.key)[1];
    if (owner === undefined || owner === last) break;
    owners.push(owner);
    last = owner;
  }
  return owners;
}
