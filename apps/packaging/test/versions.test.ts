import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { bumpVersions, CHECKOUT, publicFolders, readJson, repositoryOf, sourceFiles } from "./scratch.js";

/** A copy of the manifests as the next release will leave them. */
async function released() {
  const copy = await repositoryOf(
    sourceFiles().filter((file) => /(^|\/)package\.json$|^\.changeset\/|^pnpm-workspace/.test(file)),
  );
  symlinkSync(join(CHECKOUT, "node_modules"), join(copy, "node_modules"));
  await bumpVersions(copy);
  return copy;
}

const versionsIn = (copy) =>
  Object.fromEntries(
    publicFolders.map((path) => [basename(path), readJson(copy, path, "package.json").version]),
  );

test("no package is released below 1.0, where a caret range refuses the next minor version", async () => {
  const versions = Object.entries(versionsIn(await released()));
  expect(versions.filter(([, version]) => version.startsWith("0."))).toEqual([]);
});

test.each([
  ["memory-redis", "patch", { "memory-redis": "patch" }],
  ["memory-redis", "minor", { "memory-redis": "minor" }],
  // The server is its only dependent, and needs a release only when its range no longer fits.
  ["memory-redis", "major", { "memory-redis": "major", server: "patch" }],
  ["contracts", "minor", { contracts: "minor" }],
])("a changeset for %s (%s) bumps %j and nothing else", async (name, bump, expected) => {
  const copy = await released();
  const before = versionsIn(copy);
  writeFileSync(join(copy, ".changeset/next.md"), `---\n"@keelson/${name}": ${bump}\n---\n\nA change.\n`);
  await bumpVersions(copy);

  const bumps = Object.entries(versionsIn(copy)).flatMap(([name, version]) => {
    const changed = version.split(".").findIndex((part, index) => part !== before[name].split(".")[index]);
    return changed < 0 ? [] : [[name, ["major", "minor", "patch"][changed]]];
  });
  expect(Object.fromEntries(bumps)).toEqual(expected);
});

test("the docs give backends the range of contracts that the next release is in", async () => {
  const [major] = versionsIn(await released()).contracts.split(".");
  for (const page of ["docs/storage.md", "packages/contracts/README.md"])
    expect(readFileSync(join(CHECKOUT, page), "utf8")).toContain(`"@keelson/contracts": "^${major}.0.0"`);
});
