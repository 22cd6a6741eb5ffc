import type { VectorFilter, VectorStore } from "@keelson/contracts";
import { ensure, refuses, same, show } from "./assertions.js";
import { AWKWARD_STRINGS, awkwardValues, largeText, longestKey, range } from "./samples.js";
import { type Checks, type ConformanceOptions, type ConformanceSuite, defineSuite } from "./suite.js";
import { vectorModelChecks } from "./vector-model.js";
import { checkMatches, cosine, EAST, idsOf, item, SCORE_TOLERANCE, scanAll } from "./vector-views.js";

const searchChecks: Checks<VectorStore> = {
  "query: a new store is empty": async (store) => {
    await store.upsert("o", []);
    await store.delete("o");
    same([await idsOf(store, "o"), await scanAll(store)], [[], []], "query and scan");
  },

  "query: gives the best matches first, scored by cosine": async (store) => {
    const items = [
      item("opposite", [-2, 0, 0]),
      item("long", [90, 90, 0]),
      item("across", [0, 0, 1]),
      item("short", [0.01, 0.001, 0]),
      item("same", [5, 0, 0]),
    ];
    await store.upsert("o", items);
    for (const query of [
      [3, 0, 0],
      [1, 1, 0],
    ]) {
      for (const topK of [1, 3, 9]) checkMatches(await store.query("o", query, { topK }), items, query, topK);
    }
  },

  "query: filters first, and takes topK after": async (store) => {
    await store.upsert(
      "other",
      range(60).map((index) => item(`near ${index}`, EAST, { kind: "far" })),
    );
    await store.upsert(
      "o",
      range(60).map((index) => item(`near ${index}`, EAST, { kind: "near" })),
    );
    const far = [item("far 1", [-1, 1, 0], { kind: "far" }), item("far 2", [-1, 0, 0], { kind: "far" })];
    await store.upsert("o", far);
    checkMatches(await store.query("o", EAST, { topK: 2, labels: { kind: "far" } }), far, EAST, 2);
  },

  "labels: an item must have all of them": async (store) => {
    await store.upsert("o", [
      item("both", EAST, { a: "1", B_2: "2" }),
      item("one", EAST, { a: "1" }),
      item("none"),
    ]);
    same(await idsOf(store, "o", { B_2: "2", a: "1" }), ["both"], "The ids with two labels");
    same(await idsOf(store, "o", { a: "1" }), ["both", "one"], "The ids with one label");
    same(await idsOf(store, "o", {}), ["both", "none", "one"], "The ids with no label asked for");
    for (const [name, value] of [
      ["B_2", ""],
      ["B_2", "1"],
      ["b_2", "2"],
      ["id", "one"],
      ["owner", "o"],
    ] as const) {
      same(await idsOf(store, "o", { [name]: value }), [], `The ids with ${name} = "${value}"`);
    }
  },

  "labels: values match exactly": async (store) => {
    const values = ["", '","tag":"a', ...AWKWARD_STRINGS];
    await store.upsert(
      "o",
      values.map((tag, index) => item(String(index), EAST, { tag })),
    );
    for (const [index, tag] of values.entries()) {
      same(await idsOf(store, "o", { tag }), [String(index)], `The ids with the label ${show(tag)}`);
    }
  },

  "owners: each sees and deletes only its own": async (store) => {
    const owners = [...AWKWARD_STRINGS, longestKey("a"), longestKey("b")];
    for (const owner of owners) await store.upsert(owner, [{ ...item("id"), value: owner }]);
    for (const [index, owner] of owners.entries()) {
      const matches = await store.query(owner, EAST, { topK: 9 });
      same(
        matches.map(({ value }) => value),
        [owner],
        `What ${show(owner)} finds`,
      );
      if (index % 3 < 2) await store.delete(owner, index % 3 ? { ids: ["id"] } : undefined);
    }
    const left = owners.filter((_, index) => index % 3 === 2);
    same((await scanAll(store)).map(({ owner }) => owner).sort(), left.sort(), "The owners that are left");
  },

  "ids: any string will do, and none runs into its owner": async (store) => {
    const ids = [...AWKWARD_STRINGS, longestKey("a"), longestKey("b")].sort();
    await store.upsert(
      "o",
      ids.map((id) => item(id)),
    );
    same(await idsOf(store, "o"), ids, "The ids");
    for (const separator of ["", ":", "/", "|", "\0"]) {
      await store.upsert(`x${separator}y`, [item("z")]);
      await store.upsert("x", [item(`y${separator}z`)]);
      same(await idsOf(store, `x${separator}y`), ["z"], `The ids of an owner with ${show(separator)}`);
    }
  },
};

const writeChecks: Checks<VectorStore> = {
  "upsert: replaces the vector, the value and the labels": async (store) => {
    await store.upsert("o", [{ id: "a", vector: EAST, value: { old: 1 }, labels: { old: "1" } }]);
    const replaced = { id: "a", vector: [0, 1, 0], value: { new: 2 }, labels: { new: "2" } };
    await store.upsert("o", [item("a"), replaced]);
    checkMatches(await store.query("o", EAST, { topK: 9 }), [replaced], EAST, 9);
    same(await idsOf(store, "o", { old: "1" }), [], "The ids with the old label");
    same(await idsOf(store, "o", { new: "2" }), ["a"], "The ids with the new label");
  },

  "upsert: the first write fixes the dimensions": async (store, { connect }) => {
    await store.upsert("o", [item("a")]);
    const other = await connect();
    for (const vector of [
      [1, 0],
      [1, 0, 0, 0],
    ]) {
      await refuses(
        "invalid_input",
        () => other.upsert("p", [item("b", vector)]),
        "upsert of another length",
      );
      await refuses(
        "invalid_input",
        () => other.query("o", vector, { topK: 1 }),
        "A query of another length",
      );
    }
    same((await scanAll(store)).length, 1, "The number of items");
    await store.delete("o");
    await refuses("invalid_input", () => store.upsert("o", [item("c", [1])]), "The same in an emptied store");
  },

  "upsert: a vector that is not finite and a bad label name are refused": async (store) => {
    for (const bad of [
      item("a", [1, Number.NaN, 0]),
      item("a", [1, Infinity, 0]),
      item("a", EAST, { "a.b": "c" }),
    ]) {
      await refuses("invalid_input", () => store.upsert("o", [bad]), `upsert of ${show(bad)}`);
    }
    same(await scanAll(store), [], "scan");
  },

  "arguments: an empty owner or id and a negative topK are refused": async (store) => {
    await store.upsert("o", [item("a"), item("b")]);
    await refuses("invalid_input", () => store.upsert("", [item("a")]), "upsert with an empty owner");
    await refuses("invalid_input", () => store.upsert("o", [item("")]), "upsert with an empty id");
    await refuses("invalid_input", () => store.query("o", EAST, { topK: -1 }), "A query with topK -1");
  },

  "upsert: connections may write at once to a new store": async (_, { startTogether }) => {
    const writers = await startTogether(4);
    await Promise.all(writers.map((writer, index) => writer.upsert("o", [item("all"), item(String(index))])));
    for (const store of writers) same(await idsOf(store, "o"), ["0", "1", "2", "3", "all"], "The ids");
  },

  "values: awkward JSON and 5 MB come back unchanged": async (store) => {
    const values = [...awkwardValues(), largeText()];
    await store.upsert(
      "o",
      values.map((value, index) => ({ ...item(String(index)), value })),
    );
    for (const found of [await store.query("o", EAST, { topK: 200 }), await scanAll(store)]) {
      same(found.length, values.length, "The number of items");
      for (const { id, value } of found) same(value, values[Number(id)], "A value");
    }
  },

  "values: changing what was written or read changes nothing stored": async (store) => {
    const written = { id: "a", vector: [1, 0, 0], value: [1], labels: { tag: "a" } };
    await store.upsert("o", [written]);
    written.vector.reverse();
    written.labels.tag = "b";
    for (const { value } of [
      written,
      ...(await store.query("o", EAST, { topK: 1 })),
      ...(await scanAll(store)),
    ]) {
      (value as number[]).push(2);
    }
    const matches = await store.query("o", EAST, { topK: 1, labels: { tag: "a" } });
    checkMatches(matches, [{ ...item("a"), value: [1] }], EAST, 1);
  },

  "delete: removes what has all of the labels and one of the ids": async (store) => {
    const cases: [VectorFilter | undefined, string[]][] = [
      [{ ids: [] }, ["a", "ab", "c"]],
      [{ ids: ["a", "missing"] }, ["ab", "c"]],
      [{ labels: { tag: "x" } }, ["c"]],
      [{ ids: ["a", "c"], labels: { tag: "x" } }, ["ab", "c"]],
      [{}, []],
      [undefined, []],
    ];
    for (const [filter, left] of cases) {
      await store.upsert("o", [item("a", EAST, { tag: "x" }), item("ab", EAST, { tag: "x" }), item("c")]);
      await store.delete("o", filter);
      same(await idsOf(store, "o"), left, `What a query finds after delete with ${show(filter)}`);
      same((await scanAll(store)).length, left.length, `What scan counts after delete with ${show(filter)}`);
    }
  },

  "scan: gives every item of every owner once, and delete leaves none": async (store) => {
    const items = range(550).map((index) =>
      item(String(index), [1, index, -2], index % 2 ? { odd: "\0" } : undefined),
    );
    for (const owner of ["a", "b"]) await store.upsert(owner, items);
    const scanned = await scanAll(store);
    same(scanned.length, 1100, "The number of items");
    same(new Set(scanned.map(({ owner, id }) => owner + id)).size, 1100, "The number of different items");
    for (const { id, vector, value, labels = {} } of scanned) {
      const written = items[Number(id)];
      same([value, labels], [written?.value, written?.labels ?? {}], `The value and labels of ${id}`);
      const pointsTheSameWay = cosine(vector, written?.vector ?? []) > 1 - SCORE_TOLERANCE;
      ensure(Array.isArray(vector) && pointsTheSameWay, `The vector of ${id} came back as ${show(vector)}.`);
    }
    for (const owner of ["a", "b"]) await store.delete(owner);
    same((await scanAll(store)).length, 0, "The number of items after delete");
  },
};

/** Checks a VectorStore against its contract, with vectors of three dimensions. */
export const testVectorStore: ConformanceSuite<ConformanceOptions<VectorStore>> = defineSuite<
  VectorStore,
  ConformanceOptions<VectorStore>
>("VectorStore", () => ({ ...searchChecks, ...writeChecks, ...vectorModelChecks }));
