import { createAdminRouter } from "@keelson/admin";
import { Router } from "express";
import { errorFields } from "../logging/log.js";
import { catchUp } from "./admin-access.js";
import type { Services } from "./services.js";

/** The admin API, and what goes with it. Mount it before the agent card. */
export function adminRoutes({ access, guard, log, runtime }: Services): Router {
  const router = Router();
  router.get("/api/me", async (request, response) => {
    const { userId = null, orgId, roles, admin = false, service } = await guard.identify(request);
    response.set("Cache-Control", "no-store").json({ userId, orgId, roles, admin, service });
  });
  // The card is public, so no authentication catches up for it.
  router.use("/.well-known", async (_request, _response, next) => {
    await catchUp(runtime);
    next();
  });
  if (!access.authenticateAdmin) return router;
  const admin = createAdminRouter({
    service: runtime.admin,
    authenticate: access.authenticateAdmin,
    readJson: guard.readJson,
    onError: (error): void => log.error(errorFields(error), "An admin request failed"),
  });
  return router.use("/admin", admin.router);
}
