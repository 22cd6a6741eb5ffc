import { constants, lstatSync } from "node:fs";
import { copyFile, mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { didYouMean, errorMessage, KeelsonError } from "@keelson/contracts";
import type { Flags } from "../arguments.js";

const PACKAGE = fileURLToPath(new URL("../..", import.meta.url));
const EXAMPLES = join(PACKAGE, "agents");
// What a server leaves in an example that was run in place.
const LEFTOVER = /^(config\.json$|keelson\.db|context.*\.md|\.)/;

/** Copies an example agent. A config that is there stops it, and any other file that is there is kept. */
export async function init(flags: Flags, [folder = "."]: string[]): Promise<void> {
  const example = await findExample(flags.example ?? "example");
  const config = flags.config ? pathFrom(folder, flags.config) : join(folder, "keelson.json");
  if (exists(config)) {
    const advice = "Name another folder, or another file with --config.";
    throw new KeelsonError("conflict", `${config} already exists, so nothing was written. ${advice}`);
  }
  const target = dirname(config);
  const copies = [
    ...(await filesIn(example)).map((name) => [join(example, name), join(target, name)] as const),
    [join(PACKAGE, ".env.example"), join(target, ".env.example")] as const,
  ];
  const report = [`Wrote ${config}`];
  try {
    for (const [from, to] of copies) report.push(await copyNew(from, to));
    // Last, so that an attempt which failed can be made again.
    await writeFile(config, await configText(example, target), { flag: "wx" });
  } catch (cause) {
    throw new KeelsonError("invalid_config", `Cannot write to ${target}: ${errorMessage(cause)}`, { cause });
  }
  const shown = /^[\w./\\:-]+$/.test(config) ? config : `"${config}"`;
  const next = `Copy .env.example to .env and put a provider's key in it, or try the demo model with none:`;
  console.log(`${report.join("\n")}\n\n${next}\n  keelson --config ${shown}`);
}

function pathFrom(folder: string, file: string): string {
  return relative(".", resolve(folder, file));
}

async function findExample(name: string): Promise<string> {
  const known = await readdir(EXAMPLES);
  if (known.includes(name)) return join(EXAMPLES, name);
  const message = `There is no example "${name}".${didYouMean(name, known)} The examples are: ${known.join(", ")}.`;
  throw new KeelsonError("invalid_config", message);
}

async function filesIn(example: string): Promise<string[]> {
  const names = await readdir(example, { recursive: true });
  return names
    .filter((name) => !LEFTOVER.test(basename(name)) && lstatSync(join(example, name)).isFile())
    .sort();
}

async function copyNew(from: string, to: string): Promise<string> {
  if (exists(to)) return `Kept ${to}, which was there`;
  await mkdir(dirname(to), { recursive: true });
  await copyFile(from, to, constants.COPYFILE_EXCL);
  return `Wrote ${to}`;
}

/** The example's config, with a `$schema` that an editor finds from `target`. */
async function configText(example: string, target: string): Promise<string> {
  const schema = relative(target, join(PACKAGE, "config.schema.json")).split(sep).join("/");
  const text = await readFile(join(example, "config.json"), "utf8");
  return text.replace('"../../config.schema.json"', () => JSON.stringify(schema));
}

/** A link that leads nowhere counts. */
function exists(path: string): boolean {
  try {
    return lstatSync(path) !== undefined;
  } catch {
    return false;
  }
}
