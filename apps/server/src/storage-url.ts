import { resolve } from "node:path";
import { KeelsonError } from "@keelson/contracts";

/** In lower case, and empty if there is none. */
export function schemeOf(url: string): string {
  return /^([a-z][a-z+]*):/i.exec(url)?.[1]?.toLowerCase() ?? "";
}

export function sqlitePath(url: string, directory: string): string {
  const name = url.replace(/^sqlite:(\/\/)?/i, "");
  if (!name)
    throw new KeelsonError("invalid_config", "A sqlite: URL needs a file, as in sqlite:./keelson.db.");
  return name === ":memory:" ? name : resolve(directory, name);
}
