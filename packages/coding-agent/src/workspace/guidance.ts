import { readdir, readFile, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { KeelsonError } from "@keelson/contracts";
import { loadInstructions, loadSkills, type Skill } from "@keelson/tools";

/** Where in a workspace a program's files go, with "/" between folders. @internal */
export interface WorkspaceLayout {
  instructions: string;
  skills: string;
  /** Whether the program can be relied on to read that file. If not, the text goes into the system prompt too. */
  readsInstructions: boolean;
}

export interface WorkspaceFile {
  path: string;
  source: string;
  content: Buffer;
  isExecutable?: boolean;
}

export interface Guidance {
  instructions: string;
  files: WorkspaceFile[];
}

const MAX_SKILL_BYTES = 20 * 1024 * 1024;

/** Reads and checks the instructions and skills, and gives the files that they become. */
export async function loadGuidance(
  paths: { instructions?: string; skills?: readonly string[] },
  layout: WorkspaceLayout,
): Promise<Guidance> {
  const source = paths.instructions && resolve(paths.instructions);
  const instructions = source ? await loadInstructions(source) : "";
  const files: WorkspaceFile[] = [];
  if (source && instructions)
    files.push({ path: layout.instructions, source, content: Buffer.from(`${instructions}\n`) });
  for (const skill of (await loadSkills(paths.skills ?? [])).skills) {
    const folder = `${layout.skills}/${skill.name}`;
    files.push({ path: `${folder}/SKILL.md`, source: skill.file, content: Buffer.from(markdownOf(skill)) });
    let bytes = 0;
    for await (const name of filesIn(skill.directory)) {
      const file = join(skill.directory, name);
      if (file === skill.file) continue;
      const { size, mode } = await stat(file);
      bytes += size;
      if (bytes > MAX_SKILL_BYTES)
        throw new KeelsonError(
          "invalid_config",
          `${skill.directory}: a skill's files are past the limit of 20 MB.`,
        );
      files.push({
        path: `${folder}/${name}`,
        source: file,
        content: await readFile(file),
        isExecutable: (mode & 0o100) > 0,
      });
    }
  }
  return { instructions, files };
}

/** Written anew, because the programs skip in silence a file that is not plain UTF-8 and strict YAML. */
function markdownOf({ name, description, frontMatter, body }: Skill): string {
  const fields = Object.entries({ ...frontMatter, name, description }).flatMap(
    ([key, value]: [string, unknown]) => {
      const yaml = value === "true" || value === "false" ? value : JSON.stringify(value);
      return value === null ? [] : `${/^[\w-]+$/.test(key) ? key : JSON.stringify(key)}: ${yaml}\n`;
    },
  );
  return `---\n${fields.join("")}---\n\n${body.trim()}\n`;
}

/** Links and hidden files are left out, since either may lead to a secret. */
async function* filesIn(root: string, folder = ""): AsyncGenerator<string> {
  for (const entry of await readdir(join(root, folder), { withFileTypes: true })) {
    if (entry.name.startsWith(".")) continue;
    if (entry.isDirectory()) yield* filesIn(root, `${folder}${entry.name}/`);
    else if (entry.isFile()) yield folder + entry.name;
  }
}
