import { type AdminOptions, AdminService, type ToolkitConfig } from "@keelson/admin/headless";
import type { AgentBlueprint } from "@keelson/contracts";
import type { Config } from "./config/resolve.js";
import { errorFields, type Log } from "./logging/log.js";
import type { ToolLibrary } from "./tool-library.js";

/** What the admin API has stored, on the same tools, models and stores as the config's own entities. */
export function createAdminService(
  config: Config,
  log: Log,
  { agents, tools, ...shared }: AdminOptions & { agents: AgentBlueprint[]; tools: ToolLibrary },
): AdminService {
  const toolkitConfigs = Object.entries(tools.toolkitSettings).map(
    ([id, settings]): ToolkitConfig => ({
      toolkitId: id,
      instanceName: id,
      config: { ...(settings as object) },
      enabled: true,
    }),
  );
  return new AdminService({
    ...shared,
    // Single tools go in as toolkits, so that a stored toolkit config can take their place.
    toolkits: tools.toolkits,
    toolLibrary: tools.sets,
    allow: config.admin?.allow,
    directory: config.directory,
    declared: { agents, teams: config.teams, workflows: config.workflows, toolkitConfigs },
    onProblem: ({ kind, name, message }): void =>
      log.warn({ kind, name, error: message }, "A stored blueprint is not live"),
    onError: (error): void => log.warn(errorFields(error), "Following the admin API's changes failed"),
  });
}
