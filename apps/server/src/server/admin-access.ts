import { type Authenticate, type Identity, isKeelsonError } from "@keelson/contracts";
import { bearerAuth } from "@keelson/transport";
import type { Config } from "../config/resolve.js";
import { ADMIN_TOKEN_PREFIX } from "../logging/secrets.js";
import type { Runtime } from "../runtime.js";
import { within } from "../within.js";
import type { Access } from "./access.js";
import { generatedAdminToken } from "./admin-token.js";

const REFRESH_MS = 1000;

export interface ServerAccess extends Access {
  /** Never tokenless. Absent if the admin API is off. */
  authenticateAdmin: Authenticate | undefined;
  /** Only if the server generated it. It must reach no log. */
  adminToken: string | undefined;
}

/** Adds the generated admin token, and has each caller who is let in see every replica's changes. */
export async function withAdmin(access: Access, config: Config, runtime: Runtime): Promise<ServerAccess> {
  const adminToken = await generatedAdminToken(config, runtime);
  const generated = adminToken
    ? bearerAuth({ tokens: [{ token: adminToken, userId: "local", admin: true }] })
    : undefined;

  // Not `anyAuth`: a tokenless server must go on ignoring other tokens, which OpenAI clients always send.
  const identify: Authenticate = async (request): Promise<Identity> => {
    try {
      if (generated && request.headers.authorization?.includes(ADMIN_TOKEN_PREFIX))
        return await generated(request);
    } catch (error) {
      if (!isKeelsonError(error, "unauthorized")) throw error;
    }
    return access.authenticate(request);
  };
  const authenticate: Authenticate = async (request): Promise<Identity> => {
    const identity = await identify(request);
    await catchUp(runtime);
    return identity;
  };
  const asAdmin = config.auth ? identify : generated;
  const authenticateAdmin: Authenticate | undefined =
    asAdmin &&
    ((request): ReturnType<Authenticate> =>
      access.rateLimits?.countFailure(request, () => asAdmin(request)) ?? asAdmin(request));
  return {
    ...access,
    // With the mark that tells the agent card whether a token is needed.
    authenticate: Object.assign(authenticate, access.authenticate),
    isOperator: (identity) => identity.admin === true || access.isOperator(identity),
    authenticateAdmin: config.admin?.enabled === false ? undefined : authenticateAdmin,
    adminToken,
  };
}

/** With the storage down or slow, a request is better served by what this replica has. Its polling logs the fault. */
export async function catchUp({ admin }: Runtime): Promise<void> {
  await within(REFRESH_MS, admin.refresh()).catch(() => {});
}
