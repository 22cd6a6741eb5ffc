import { didYouMean, KeelsonError } from "@keelson/contracts";

const BUILT_IN = [
  ...["bash", "edit", "read", "glob", "grep", "list", "lsp", "task", "skill", "question"],
  ...["todowrite", "webfetch", "websearch", "external_directory", "doom_loop"],
];

/** Copilot's names, and those of OpenCode's tools that ask under another. */
const MEANT = new Map([
  ["shell", "bash"],
  ["write", "edit"],
  ["patch", "edit"],
  ["apply_patch", "edit"],
  ["url", "webfetch"],
  ["mcp", "<server>_*"],
]);

/**
 * A name that OpenCode never asks by would leave unguarded what it was meant to guard. A plug-in's tool may
 * have any name, so only a known mistake is refused, and the rest is returned as warnings.
 */
export function checkPermissionNames(permissions: object = {}): string[] {
  return Object.keys(permissions).flatMap((name) => {
    if (BUILT_IN.includes(name)) return [];
    const problem = `there is no permission ${JSON.stringify(name)}`;
    const plain = name.trim().toLowerCase();
    const meant = BUILT_IN.includes(plain) ? plain : MEANT.get(plain);
    if (meant) throw new KeelsonError("invalid_config", `OpenCode agent: ${problem}. Write "${meant}".`);
    // A pattern, or an MCP server's tool.
    if (/[*?_]/.test(name)) return [];
    return `${problem}, unless a plug-in adds it.${didYouMean(name, BUILT_IN)}`;
  });
}
