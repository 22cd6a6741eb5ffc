import { basename, normalize, sep } from "node:path";
import { decodeText, defineTool, KeelsonError, type Tool } from "@keelson/contracts";
import * as z from "zod";
import { type Excerpt, excerpt, offsetParameter } from "../excerpts.js";
import { ConfinedFolder, isHidden } from "../filesystem/confined-folder.js";
import type { Skill } from "./skill.js";

const MAX_FILE_BYTES = 10 * 1024 * 1024;
const MAX_FILES_LISTED = 200;

export function skillTools(skills: readonly Skill[]): Tool[] {
  const shelves = new Map(
    skills.map((skill) => [
      skill.name,
      { skill, folder: new ConfinedFolder(skill.directory, MAX_FILE_BYTES, { linksToHidden: false }) },
    ]),
  );
  const name = z.string().describe("The skill's name");

  function find(name: string): { skill: Skill; folder: ConfinedFolder } {
    const found = shelves.get(name);
    if (found) return found;
    throw new KeelsonError(
      "not_found",
      `There is no such skill. The skills are: ${[...shelves.keys()].join(", ")}.`,
    );
  }

  return [
    defineTool({
      name: "load_skill",
      idempotent: true,
      description: "Get a skill's instructions, and the names of its files",
      parameters: z.object({ name }),
      async execute({ name }, { signal }): Promise<string> {
        const { skill, folder } = find(name);
        const files = await listFiles(skill, folder, signal);
        const parts = [skill.body || skill.description];
        if (skill.allowedTools.length > 0) {
          parts.push(
            `This skill is meant to use these tools, where you have them: ${skill.allowedTools.join(", ")}`,
          );
        }
        if (files.length > 0)
          parts.push(`Its files, which read_skill_file reads but does not run:\n${files.join("\n")}`);
        return parts.join("\n\n");
      },
    }),
    defineTool({
      name: "read_skill_file",
      idempotent: true,
      description: "Read one of a skill's text files: a reference, an asset or the source of a script",
      parameters: z.object({
        name,
        path: z.string().min(1).max(1024).describe("Relative to the skill, such as references/style.md"),
        offset: offsetParameter,
      }),
      async execute({ name, path, offset }, { signal }): Promise<Excerpt> {
        const { folder } = find(name);
        // A skill written on Windows may name its files with backslashes.
        const file = path.replaceAll("\\", "/");
        // A skill's folder is often a checkout, with a .git or a .env in it.
        if (normalize(file).split(sep).some(isHidden)) {
          throw new KeelsonError(
            "forbidden",
            `${path}: this is hidden or outside the skill. Use a file that load_skill lists.`,
          );
        }
        return excerpt(decodeText(await folder.read(file, signal), path), offset);
      },
    }),
  ];
}

async function listFiles(skill: Skill, folder: ConfinedFolder, signal: AbortSignal): Promise<string[]> {
  const lines: string[] = [];
  for await (const { name, path, type } of folder.walk(".", signal)) {
    if (type !== "file" || isHidden(name) || path === basename(skill.file)) continue;
    if (lines.length === MAX_FILES_LISTED) return [...lines, "(There are more.)"];
    lines.push(`- ${path}`);
  }
  return lines;
}
