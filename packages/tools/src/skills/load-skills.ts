import { realpath } from "node:fs/promises";
import { resolve } from "node:path";
import { errorMessage, KeelsonError, type Tool, type ToolSource } from "@keelson/contracts";
import { findSkillFiles } from "./find-skills.js";
import { readSkill, type Skill } from "./skill.js";
import { skillTools } from "./tools.js";

export interface SkillSet extends ToolSource {
  readonly skills: readonly Skill[];
  /** Names and descriptions only. Absent when there are no skills. */
  readonly instructions?: string;
  listTools(): readonly Tool[];
}

/**
 * Reads skills, for an agent's `tools`. Each path is a skill's folder, its SKILL.md, or a folder of skills.
 * Throws one `invalid_config` error that names every file at fault.
 */
export async function loadSkills(paths: string | readonly string[]): Promise<SkillSet> {
  const problems = new Set<string>();
  const report = (error: unknown): undefined => void problems.add(errorMessage(error));
  const byName = new Map<string, Skill>();

  for (const path of [paths].flat()) {
    if (typeof path !== "string" || !path)
      throw new KeelsonError("invalid_config", "Each path of a skill must be a string that is not empty.");
    for (const file of (await findSkillFiles(resolve(path)).catch(report)) ?? []) {
      const skill = await readSkill(file).catch(report);
      if (!skill) continue;
      const earlier = byName.get(skill.name);
      if (!earlier) byName.set(skill.name, skill);
      else if ((await realpath(earlier.file)) !== (await realpath(file))) {
        problems.add(`${file}: the name "${skill.name}" is already used by ${earlier.file}.`);
      }
    }
  }
  if (problems.size > 0) throw new KeelsonError("invalid_config", [...problems].join("\n"));

  const skills = [...byName.values()];
  if (skills.length === 0) return { skills, listTools: (): Tool[] => [] };
  const tools = skillTools(skills);
  const instructions = [
    "You have skills: instructions for particular tasks. When a task fits one of these, call load_skill first, and follow what it says.",
    ...skills.map(({ name, description }) => `- ${name}: ${description}`),
  ].join("\n");
  return { skills, instructions, listTools: (): readonly Tool[] => tools };
}
