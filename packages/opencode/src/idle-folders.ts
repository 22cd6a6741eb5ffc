interface Folder {
  users: Set<string>;
  timer?: NodeJS.Timeout;
  unloading?: Promise<void>;
}

/** OpenCode keeps a folder's MCP and language servers until it ends, which would be a set for every owner who ever came. */
export class IdleFolders {
  readonly #idleMs: number;
  readonly #unload: (directory: string) => Promise<void>;
  readonly #folders = new Map<string, Folder>();

  /** `unload` never rejects. */
  constructor(idleMs: number, unload: (directory: string) => Promise<void>) {
    this.#idleMs = idleMs;
    this.#unload = unload;
  }

  /** Resolves once the folder is safe to use. It stays loaded until `user` leaves, once, however often it entered. */
  async enter(directory: string, user: string): Promise<void> {
    const folder = this.#folders.get(directory) ?? { users: new Set() };
    this.#folders.set(directory, folder);
    folder.users.add(user);
    clearTimeout(folder.timer);
    await folder.unloading;
  }

  leave(directory: string, user: string): void {
    const folder = this.#folders.get(directory);
    if (!folder?.users.delete(user) || folder.users.size > 0) return;
    folder.timer = setTimeout(() => {
      folder.unloading = this.#unload(directory).then(() => {
        if (folder.users.size === 0) this.#folders.delete(directory);
      });
    }, this.#idleMs).unref();
  }
}
