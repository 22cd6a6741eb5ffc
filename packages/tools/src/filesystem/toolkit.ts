import type { Tool } from "@keelson/contracts";
import { offerTools, type PrefixOption, type WritesOption } from "../offer-tools.js";
import { parseOptions } from "../options.js";
import { Toolkit } from "../toolkit.js";
import { ConfinedFolder } from "./confined-folder.js";
import { fileSystemOptions } from "./options.js";
import { readingTools, writingTools } from "./tools.js";

export interface FileSystemToolkitOptions extends PrefixOption, WritesOption {
  /** It must exist. Every user of the agent shares it. */
  root: string;
  maxFileBytes?: number;
}

/** The text files of one folder. No path leads out of it, by `..` or by a symbolic link. */
export class FileSystemToolkit extends Toolkit {
  readonly name: string = "filesystem";
  readonly #tools: Tool[];

  constructor(options: FileSystemToolkitOptions) {
    super();
    const settings = parseOptions(this.name, fileSystemOptions, options);
    const folder = new ConfinedFolder(settings.root, settings.maxFileBytes);
    this.#tools = offerTools(settings, readingTools(folder), writingTools(folder));
  }

  getTools(): Tool[] {
    return [...this.#tools];
  }
}
