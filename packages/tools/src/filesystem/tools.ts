import { decodeText, defineTool, type Tool } from "@keelson/contracts";
import * as z from "zod";
import { type Excerpt, excerpt, offsetParameter } from "../excerpts.js";
import type { ConfinedFolder } from "./confined-folder.js";
import { replaceOnce } from "./replace-once.js";
import { search } from "./search.js";

const path = z.string().min(1).max(1024).describe("Relative to the top folder");
const folderPath = z.string().max(1024).optional().describe("A folder. Leave it out for the top one.");

export function readingTools(folder: ConfinedFolder): Tool[] {
  return [
    defineTool({
      name: "fs_read_file",
      description: "Read a text file",
      parameters: z.object({ path, offset: offsetParameter }),
      execute: async ({ path, offset }, { signal }): Promise<Excerpt> =>
        excerpt(decodeText(await folder.read(path, signal), path), offset),
    }),
    defineTool({
      name: "fs_list_directory",
      description: 'List a folder, one name a line. Names of folders end in "/".',
      parameters: z.object({ path: folderPath, offset: offsetParameter }),
      async execute({ path, offset }, { signal }): Promise<Excerpt> {
        const entries = await folder.list(path || ".", signal);
        return excerpt(
          entries.map(({ name, type }) => (type === "folder" ? `${name}/` : name)).join("\n"),
          offset,
        );
      },
    }),
    defineTool({
      name: "fs_search",
      description:
        "Find text in the names and lines of files, ignoring case. Skips hidden folders and node_modules.",
      parameters: z.object({
        query: z.string().min(1).max(200).describe("Plain text, with no wildcards"),
        path: folderPath,
      }),
      execute: ({ query, path }, { signal }): Promise<object> => search(folder, path || ".", query, signal),
    }),
  ];
}

export function writingTools(folder: ConfinedFolder): Tool[] {
  // The calls of one step run side by side, and two edits of a file would lose one.
  let last: Promise<unknown> = Promise.resolve();
  function inTurn(change: () => Promise<string>): Promise<string> {
    const result = last.then(change, change);
    last = result;
    return result;
  }

  return [
    defineTool({
      name: "fs_write_file",
      description: "Create a text file, or replace all of its content. Missing folders are created.",
      parameters: z.object({ path, content: z.string() }),
      execute: ({ path, content }, { signal }): Promise<string> =>
        inTurn(async () => {
          await folder.write(path, Buffer.from(content), signal);
          return `Wrote ${path}.`;
        }),
    }),
    defineTool({
      name: "fs_edit_file",
      description: "Replace one passage of a text file",
      parameters: z.object({
        path,
        oldText: z.string().min(1).describe("Must occur exactly once"),
        newText: z.string(),
      }),
      execute: ({ path, oldText, newText }, { signal }): Promise<string> =>
        inTurn(async () => {
          await folder.write(
            path,
            replaceOnce(await folder.read(path, signal), path, oldText, newText),
            signal,
          );
          return `Edited ${path}.`;
        }),
    }),
  ];
}
