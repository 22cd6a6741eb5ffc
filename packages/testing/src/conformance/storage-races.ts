import type { Storage } from "@keelson/contracts";
import { ensure, orConflict, same } from "./assertions.js";
import { range } from "./samples.js";
import { ALL, entries } from "./storage-views.js";
import type { Checks } from "./suite.js";

const ROUNDS = range(10);

/** Six racers on three connections, so that calls race both within a connection and between them. */
async function racersOf(storage: Storage, connect: () => Promise<Storage>): Promise<Storage[]> {
  const connections = [storage, await connect(), await connect()];
  // One that is still connecting would lose every race.
  await Promise.all(connections.map((connection) => connection.get("warm")));
  return [...connections, ...connections];
}

function onlyWinner(outcomes: unknown[], loss: unknown, subject: string): number {
  same(outcomes.filter((outcome) => outcome !== loss).length, 1, `The number of winners of ${subject}`);
  return outcomes.findIndex((outcome) => outcome !== loss);
}

export const raceChecks: Checks<Storage> = {
  "races: connections may start at once on new data": async (_, { startTogether }) => {
    const fresh = await startTogether(4);
    const positions = await Promise.all(fresh.map((storage) => storage.append("k", [0])));
    same(positions.sort(), [1, 2, 3, 4], "The positions");
  },

  "races: a call sees what another connection has finished": async (storage, { connect }) => {
    const other = await connect();
    const view = async (): Promise<unknown[]> => [
      (await other.get("k"))?.value,
      (await other.list("", ALL))[0]?.value,
      (await other.tail("k", 1))[0]?.value,
      (await other.read("k", ALL)).at(-1)?.value,
      (await other.listLogs("", ALL))[0]?.last,
    ];
    for (const value of [1, 2, 3]) {
      await storage.put("k", value);
      await storage.append("k", [value]);
      same(await view(), Array(5).fill(value), "get, list, tail, read and listLogs on another connection");
    }
    await storage.delete("k");
    await storage.drop("k");
    same(await view(), Array(5).fill(undefined), "The same after delete and drop");
  },

  "races: of puts with one condition, one wins": async (storage, { connect }) => {
    const racers = await racersOf(storage, connect);
    for (const key of ROUNDS.map(String)) {
      let ifVersion: string | null = null;
      for (const subject of ["a race to create", "a race to replace"]) {
        const outcomes: string[] = await Promise.all(
          racers.map((racer, index) => orConflict(racer.put(key, index, { ifVersion }))),
        );
        const value = onlyWinner(outcomes, "conflict", subject);
        ifVersion = outcomes[value] ?? null;
        same(await storage.get(key), { key, value, version: ifVersion }, `The record after ${subject}`);
      }
    }
  },

  "races: puts with no condition all succeed, each with its own version": async (storage, { connect }) => {
    const racers = await racersOf(storage, connect);
    for (const key of ROUNDS.map(String)) {
      const versions = await Promise.all(racers.map((racer, index) => racer.put(key, index)));
      same(new Set(versions).size, racers.length, "The number of different versions");
      const record = await storage.get(key);
      same(record?.version, versions[Number(record?.value)], "The version that goes with the stored value");
    }
  },

  "races: of deletes and puts with one version, one wins": async (storage, { connect }) => {
    const racers = await racersOf(storage, connect);
    for (const round of ROUNDS) {
      const ifVersion = await storage.put("k", "first");
      const puts = (index: number): boolean => index === round;
      const outcomes = await Promise.all(
        racers.map(async (racer, index) =>
          puts(index)
            ? (await orConflict(racer.put("k", "second", { ifVersion }))) !== "conflict"
            : racer.delete("k", { ifVersion }),
        ),
      );
      const winner = onlyWinner(outcomes, false, "a race to delete");
      same((await storage.get("k"))?.value, puts(winner) ? "second" : undefined, "The value afterwards");
    }
  },

  "races: of appends at one position, one wins": async (storage, { connect }) => {
    const racers = await racersOf(storage, connect);
    const expected: number[] = [];
    for (const round of ROUNDS) {
      const outcomes = await Promise.all(
        racers.map((racer, index) => orConflict(racer.append("k", [index, index], { ifLast: round * 2 }))),
      );
      const winner = onlyWinner(outcomes, "conflict", "a race to append");
      expected.push(winner, winner);
    }
    same(await storage.read("k", ALL), entries(expected), "The log");
  },

  "races: appends with no condition all land, and a reader sees no gap or half of one": async (
    storage,
    { connect },
  ) => {
    const racers = await racersOf(storage, connect);
    const expected: string[] = [];
    await Promise.all(
      racers.map(async (racer, index) => {
        for (const round of ROUNDS) {
          const values = range(3).map((part) => `${index}.${round}.${part}`);
          const last = await racer.append("k", values);
          for (const [part, value] of values.entries()) expected[last - 3 + part] = value;
          const seen = (await racer.read("k", ALL)).map(({ position }) => position - 1);
          same(seen, range(seen.length), "The positions, less one, that a reader sees during appends");
          ensure(seen.length % 3 === 0 && seen.length >= last, "A reader saw only a part of an append.");
        }
      }),
    );
    same(expected.length, racers.length * ROUNDS.length * 3, "The last position");
    same(await storage.read("k", ALL), entries(expected), "The log");
  },

  "races: a drop or a trim during appends leaves a whole log": async (storage, { connect }) => {
    const racers = await racersOf(storage, connect);
    for (const round of ROUNDS) {
      const key = `k${round}`;
      await storage.append(key, range(5));
      const remove = (racer: Storage): Promise<void> => (round % 2 ? racer.drop(key) : racer.trim(key, 4));
      await Promise.all(
        racers.map((racer, index) => (index === round % 5 ? remove(racer) : racer.append(key, [0]))),
      );
      const last = (await storage.listLogs(key, ALL))[0]?.last ?? 0;
      if (round % 2 === 0) same(last, 10, "The last position after a trim during five appends");
      const positions = (await storage.read(key, ALL)).map(({ position }) => position);
      same(positions, range(last + 1).slice(round % 2 ? 1 : 4), "The positions that are left");
    }
  },
};
