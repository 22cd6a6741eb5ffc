import { existsSync } from "node:fs";
import type { Runnable } from "@keelson/contracts";
import type { Config } from "../config/resolve.js";
import { createLog } from "../logging/log.js";
import { type StartedServer, startServer } from "../server/start.js";
import { VERSION } from "../version.js";
import { stopSignal } from "./stop-signal.js";
import { summary, USUAL_FILE } from "./summary.js";

/** Serves until SIGINT or SIGTERM, then lets the runs in flight finish, or hands them over. */
export async function serve(config: Config): Promise<void> {
  const started = await startServer(config, createLog(config));
  const stopRequested = stopSignal();
  console.log(banner(started));
  await stopRequested;
  await started.close();
}

function banner({ url, monitoringUrl, services: { config, runtime, access } }: StartedServer): string {
  const [first] = runtime.registry.list();
  const curl = ({ kind, name }: Runnable): string =>
    `curl ${url}/api/${kind}s/${encodeURIComponent(name)}/run -H 'Content-Type: application/json'` +
    `${config.auth ? ' -H "Authorization: Bearer $TOKEN"' : ""} -d '{"input":"What is 6*7?"}'`;
  const overlooked = !config.file && existsSync(USUAL_FILE);
  return [
    `Keelson ${VERSION} is listening on ${url}`,
    `${summary(config, runtime, { access, monitoringUrl })}\n  A2A      ${url}/.well-known/agent-card.json`,
    ...(access.adminToken ? [adminLink(url, access.adminToken, config)] : []),
    ...(overlooked ? [`The ${USUAL_FILE} here is not in use. To use it, add --config ${USUAL_FILE}`] : []),
    ...runtime.notices,
    ...(first ? [`Try it:\n  ${curl(first)}`] : []),
  ].join("\n\n");
}

/** In the fragment, which a browser sends to no server, and so to no log. */
function adminLink(url: string, token: string, { server }: Config): string {
  return server.console === false
    ? `The admin token:\n  ${token}`
    : `Open the console. This link holds the admin token:\n  ${url}/#token=${token}`;
}
