import { dirname } from "node:path";
import { describeIssues, type JsonObject, KeelsonError } from "@keelson/contracts";
import * as z from "zod";
import { oneLine } from "../excerpts.js";
import { parseFrontMatter } from "./front-matter.js";
import { readMarkdown } from "./instructions.js";

// An agent cuts a tool's result at 100 KB, and half of a skill is worse than an error.
const MAX_BODY_BYTES = 80_000;

export interface Skill {
  name: string;
  /** On one line. */
  description: string;
  /** Shown to the model as advice. It neither grants a tool nor skips an approval. */
  allowedTools: string[];
  /** The Markdown after the front matter. */
  body: string;
  /** Every field, `license` and `metadata` among them. Each scalar is a string. */
  frontMatter: JsonObject;
  /** The absolute path of its folder. */
  directory: string;
  /** The absolute path of its SKILL.md. */
  file: string;
}

const text = z.string({ error: ({ input }): string => (input === undefined ? "Required" : "Expected text") });

const knownFields = z.object({
  name: text
    .trim()
    .max(64, { error: "Use at most 64 characters" })
    .regex(/^[a-z0-9]+(-[a-z0-9]+)*$/, {
      error: ({ input }): string =>
        `${JSON.stringify(input)} is not kebab-case. Use a-z, digits and single hyphens, as in "code-review"`,
    }),
  description: text
    .overwrite(oneLine)
    .min(1, { error: "Say what the skill does and when to use it" })
    .max(1024, { error: "Use at most 1024 characters" }),
  "allowed-tools": z
    .union(
      // Commas and spaces divide names, except inside brackets: "Read, Bash(git add:*)".
      [
        z.string().transform((names) => names.match(/(?:[^\s,(]|\([^()]*\)?)+/g) ?? []),
        z.array(z.string().trim()),
      ],
      { error: "Expected a list of tool names, or one string of them" },
    )
    .nullish(),
});

export async function readSkill(file: string): Promise<Skill> {
  const { fields, body } = await parseFrontMatter(await readMarkdown(file), file);
  const result = knownFields.safeParse(fields);
  if (!result.success)
    throw new KeelsonError("invalid_config", `${file}: ${describeIssues(result.error.issues)}.`);
  if (Buffer.byteLength(body) > MAX_BODY_BYTES) {
    throw new KeelsonError(
      "invalid_config",
      `${file}: the instructions are past the limit of ${MAX_BODY_BYTES} bytes. Move details into references/.`,
    );
  }
  const { name, description, "allowed-tools": allowedTools } = result.data;
  return {
    name,
    description,
    allowedTools: allowedTools?.filter(Boolean) ?? [],
    body,
    frontMatter: fields,
    directory: dirname(file),
    file,
  };
}
