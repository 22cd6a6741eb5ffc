// Checks that packages depend only on lower layers, and import only what they declare.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

const LAYERS = [
  ["contracts"],
  ["llm", "memory", "tools", "mcp", "testing", "test-servers"],
  ["memory-sqlite", "memory-redis", "memory-postgres", "memory-mongodb", "memory-qdrant"],
  ["core", "nas"],
  ["coding-agent"],
  ["transport", "admin", "queue", "opencode", "copilot", "voice", "browser"],
  ["server", "console"],
  ["examples", "bench", "packaging"],
];

// Everyone installs these, so what they bring from outside is listed in full.
const OUTSIDE_DEPENDENCIES = {
  contracts: ["zod"],
  memory: ["porter2", "zod"],
  core: ["zod"],
  llm: ["eventsource-parser"],
};

const IMPORT = /(?:^(?:import|export|\})[^"\n]*\bfrom |^import |\bimport\()"([^"]+)"/gm;

const root = resolve(process.argv[2] ?? fileURLToPath(new URL("..", import.meta.url)));
const folders = ["packages", "apps"]
  .filter((parent) => existsSync(join(root, parent)))
  .flatMap((parent) => readdirSync(join(root, parent)).map((name) => join(root, parent, name)))
  .filter((folder) => existsSync(join(folder, "package.json")));
const problems = folders.flatMap(checkPackage);

for (const problem of problems) console.error(problem);
console.log(`Checked the layers of ${folders.length} packages: ${problems.length} problems.`);
process.exitCode = problems.length > 0 ? 1 : 0;

function layerOf(name) {
  return LAYERS.findIndex((layer) => layer.includes(name.replace("@keelson/", "")));
}

function checkPackage(folder) {
  const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const { name, dependencies, optionalDependencies, peerDependencies } = manifest;
  if (layerOf(name) < 0) return [`${name} is in no layer. Add it to .ci/check-layers.js.`];

  const installed = Object.keys({ ...dependencies, ...optionalDependencies });
  const declared = [...installed, ...Object.keys(peerDependencies ?? {})];
  const isOurs = (dependency) => dependency.startsWith("@keelson/");
  const allowed = OUTSIDE_DEPENDENCIES[name.replace("@keelson/", "")];
  return [
    ...declared
      .filter((dependency) => isOurs(dependency) && layerOf(dependency) >= layerOf(name))
      .map((dependency) => `${name} depends on ${dependency}, which is not in a lower layer.`),
    ...installed
      .filter((dependency) => allowed && !isOurs(dependency) && !allowed.includes(dependency))
      .map((dependency) => `${name} must stay light, and depends on ${dependency}.`),
    ...checkImports(join(folder, "src"), declared),
  ];
}

function checkImports(source, declared) {
  if (!existsSync(source)) return [];
  const files = readdirSync(source, { recursive: true }).filter((file) => /\.tsx?$/.test(file));
  return files.flatMap((file) => {
    const path = join(source, file);
    const isAllowed = (specifier) =>
      specifier.startsWith(".")
        ? resolve(dirname(path), specifier).startsWith(source + sep)
        : specifier.startsWith("node:") || declared.some((name) => `${specifier}/`.startsWith(`${name}/`));
    return [...readFileSync(path, "utf8").matchAll(IMPORT)]
      .filter(([, specifier]) => !isAllowed(specifier))
      .map(
        ([, specifier]) =>
          `${relative(root, path)} imports ${specifier}, which its package does not declare.`,
      );
  });
}
