import { keyFamilies, paginate } from "@keelson/contracts";

/** The same data through another object, as another process has it. `before` is awaited ahead of each call. */
export function replicaOf(storage, before = (_method, _key) => {}) {
  const wrap =
    (name) =>
    async (...args) => {
      await before(name, args[0]);
      return storage[name](...args);
    };
  const methods = "get put delete list append read tail listLogs trim expire drop".split(" ");
  return Object.fromEntries(methods.map((name) => [name, wrap(name)]));
}

/** By key, each record's value and each log's entries, without the leases. */
export async function contentsOf(storage) {
  const leases = keyFamilies().filter(({ kind }) => kind === "lease");
  const contents = {};
  for await (const { key, value } of paginate((page) => storage.list("", page))) {
    if (!leases.some((family) => key.startsWith(family.key()))) contents[key] = value;
  }
  for await (const { key } of paginate((page) => storage.listLogs("", page)))
    contents[key] = await storage.tail(key, Infinity);
  return contents;
}

/** The keys that name `text`, or hold it. */
export async function tracesOf(storage, text) {
  const entries = Object.entries(await contentsOf(storage));
  return entries.filter((entry) => JSON.stringify(entry).includes(text)).map(([key]) => key);
}
