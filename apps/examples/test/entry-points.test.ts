import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const root = fileURLToPath(new URL("../../..", import.meta.url));
const read = (file) => readFileSync(join(root, file), "utf8");
const list = (folder, options) => readdirSync(join(root, folder), options).map((name) => join(folder, name));
const exists = (file) => existsSync(join(root, file));

const packages = [...list("packages"), ...list("apps")].filter((folder) => exists(`${folder}/package.json`));
const entryPoints = packages.flatMap((folder) =>
  Object.values(JSON.parse(read(`${folder}/package.json`)).exports ?? {})
    .filter((target) => target.types)
    .map(({ types }) => join(folder, types.replace("dist", "src").replace(".d.ts", ".ts"))),
);

const DECLARATION =
  /(\/\*\*(?:(?!\*\/).)*\*\/\n)?^export (?:abstract |async )?(?:class|const|function\*?|interface|type) (\w+)/gms;
const RE_EXPORT = /^export (?:type )?\{([^}]*)\} from "(\.[^"]*)\.js"/gm;

/** What a file exports of its own package, and whether each declaration has the mark. */
function exportsOf(file) {
  const source = read(file);
  const declared = [...source.matchAll(DECLARATION)].map(([, comment = "", name]) => ({
    name,
    isInternal: comment.includes("@internal"),
  }));
  const passedOn = [...source.matchAll(RE_EXPORT)].flatMap(([, names, from]) =>
    exportsOf(join(dirname(file), `${from}.ts`)).filter(({ name }) => names.split(/\W+/).includes(name)),
  );
  return [...declared, ...passedOn];
}

test("entry points list their exports by name", () => {
  expect(entryPoints).toContain(join("packages/core/src/authoring.ts"));
  expect(entryPoints.filter((file) => /^export (type )?\*/m.test(read(file)))).toEqual([]);
});

test("no doc names an internal export", () => {
  const exported = entryPoints.flatMap(exportsOf);
  const internal = new Set(exported.map(({ name }) => name));
  // Two packages may export the same name, and a doc then means the public one.
  for (const { name, isInternal } of exported) if (!isInternal) internal.delete(name);
  expect(internal).toContain("didYouMean");

  const docs = [...list("docs", { recursive: true }), ...[".", ...packages].map((at) => `${at}/README.md`)];
  const mentions = docs
    .filter((file) => file.endsWith(".md") && exists(file))
    .flatMap((file) => {
      // A name such as `Reply` is also a word, so only code counts, without its strings and comments.
      const code = (read(file).match(/```.*?```|`[^`\n]+`/gs) ?? []).join("\n").replace(/".*?"|\/\/ .*/g, "");
      return code.split(/\W+/).flatMap((word) => (internal.has(word) ? `${file}: ${word}` : []));
    });
  expect(mentions).toEqual([]);
});
