import { isDeepStrictEqual } from "node:util";
import type { Storage } from "@keelson/contracts";
import { ensure, refuses, same, show } from "./assertions.js";
import { awkwardValues, largeText } from "./samples.js";
import { ALL, keySpaces } from "./storage-views.js";
import type { Checks } from "./suite.js";

/** Stores `values`, and checks each of the four ways to read them. */
async function checkRoundTrip(storage: Storage, values: unknown[]): Promise<void> {
  const keyOf = (index: number): string => String(index).padStart(4, "0");
  for (const [index, value] of values.entries()) await storage.put(keyOf(index), value);
  await storage.append("log", values);
  const results = {
    get: await Promise.all(values.map((_, index) => storage.get(keyOf(index)))),
    list: await storage.list("", ALL),
    read: await storage.read("log", ALL),
    tail: await storage.tail("log", values.length),
  };
  for (const [method, items] of Object.entries(results)) {
    for (const [index, value] of values.entries()) {
      const json = JSON.stringify(value);
      const got = items[index]?.value;
      // The second test is for the order of an object's keys.
      if (isDeepStrictEqual(got, JSON.parse(json)) && JSON.stringify(got) === json) continue;
      ensure(false, `${method} must give ${show(JSON.parse(json))}, but gave ${show(got)}.`);
    }
  }
}

export const valueChecks: Checks<Storage> = {
  "values: awkward JSON comes back unchanged": (storage) => checkRoundTrip(storage, awkwardValues()),

  "values: what is not plain JSON comes back as JSON.parse gives it": (storage) =>
    checkRoundTrip(storage, [
      new Date(0),
      { absent: undefined, list: [undefined], nan: Number.NaN, zero: -0 },
      Buffer.from("bytes"),
      { toJSON: () => "replaced" },
    ]),

  "values: 5 MB fit": (storage) => checkRoundTrip(storage, [{ text: largeText() }]),

  "values: what JSON cannot hold is refused, and nothing is lost": async (storage) => {
    const cycle: unknown[] = [];
    cycle.push(cycle);
    for (const space of keySpaces(storage)) {
      await space.write("k", "kept");
      for (const value of [undefined, 1n, cycle]) {
        await refuses("invalid_input", () => space.write("k", value), `A write of ${show(value)}`);
      }
      same(await space.read("k"), "kept", "The value after refused writes");
    }
  },

  "values: changing what was written or read changes nothing stored": async (storage) => {
    for (const space of keySpaces(storage)) {
      const value = { list: [1] };
      await space.write("k", value);
      value.list.push(2);
      ((await space.read("k")) as typeof value).list.push(3);
    }
    for (const { value } of [...(await storage.list("", ALL)), ...(await storage.read("k", ALL))]) {
      (value as { list: number[] }).list.push(4);
    }
    for (const space of keySpaces(storage)) same(await space.read("k"), { list: [1] }, "The stored value");
  },
};
