// Writes each published package's public types to api/, from its built declarations. With --check, it only compares.
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor";

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = join(root, "api");
const scratch = mkdtempSync(join(tmpdir(), "keelson-api-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

const entries = ["packages", "apps"]
  .flatMap((parent) =>
    readdirSync(join(root, parent)).map((name) => join(root, parent, name, "package.json")),
  )
  .filter(existsSync)
  .flatMap(entriesOf);
// One compilation serves them all.
const compilerState = CompilerState.create(configOf(entries[0]), {
  additionalEntryPoints: entries.map(({ types }) => types),
});
const reports = new Map();
for (const entry of entries) {
  const declarations = declarationsOf(entry);
  reports.set(`${entry.name}.txt`, declarations + (await typeOnlyNotes(entry, declarations)));
}

if (process.argv.includes("--check")) {
  const stored = (file) => existsSync(join(folder, file)) && readFileSync(join(folder, file), "utf8");
  const files = new Set([...reports.keys(), ...readdirSync(folder)]);
  const changed = [...files].filter((file) => stored(file) !== reports.get(file));
  for (const file of changed)
    console.error(`api/${file} is out of date. Run \`pnpm api\`, and review the diff.`);
  console.log(`Checked the public types of ${reports.size} entry points: ${changed.length} changed.`);
  process.exitCode = changed.length > 0 ? 1 : 0;
} else {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const [file, report] of reports) writeFileSync(join(folder, file), report);
}

function entriesOf(manifestPath) {
  const manifest = JSON.parse(readFileSync(manifestPath, "utf8"));
  return Object.entries(manifest.private ? {} : manifest.exports)
    .filter(([, { types }]) => types)
    .map(([subpath, { types, default: code }]) => ({
      name: (manifest.name.replace("@keelson/", "") + subpath.slice(1)).replaceAll("/", "."),
      types: join(manifestPath, "..", types),
      code: join(manifestPath, "..", code),
      manifestPath,
    }));
}

function configOf({ types, manifestPath }) {
  const compilerOptions = {
    lib: ["ES2023"],
    module: "NodeNext",
    strict: true,
    skipLibCheck: true,
    types: ["node"],
  };
  const silent = { default: { logLevel: "none", addToApiReportFile: false } };
  return ExtractorConfig.prepare({
    packageJsonFullPath: manifestPath,
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: types,
      newlineKind: "lf",
      compiler: { overrideTsconfig: { compilerOptions, files: [types] } },
      apiReport: {
        enabled: true,
        reportFileName: "report",
        reportFolder: scratch,
        reportTempFolder: scratch,
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
}

function declarationsOf(entry) {
  const { succeeded } = Extractor.invoke(configOf(entry), {
    compilerState,
    localBuild: true,
    messageCallback: (message) => (message.handled = message.logLevel !== "error"),
  });
  if (!succeeded) throw new Error(`The types of ${entry.name} could not be read.`);
  const [, code] = /```ts\n+(.*)```/s.exec(readFileSync(join(scratch, "report.api.md"), "utf8"));
  // Whether something has a doc comment is no part of its type. Tags such as @deprecated stay.
  const notes = / @public| \(undocumented\)| \(No @packageDocumentation.*/g;
  return `${code
    .replace(notes, "")
    .replace(/^ *\/\/\n/gm, "")
    .trimEnd()}\n`;
}

/** API Extractor writes a class the same way whether or not it is exported with `export type`. */
async function typeOnlyNotes({ code }, declarations) {
  const values = await import(pathToFileURL(code));
  return [...declarations.matchAll(/^export (?:(?:abstract )?class|const|function|\{(?: \w+ as)?) (\w+)/gm)]
    .filter(([, name]) => !(name in values))
    .map(([, name]) => `// Exported as a type only: ${name}\n`)
    .join("");
}
