import { describeIssues, didYouMean, KeelsonError, type Runnable } from "@keelson/contracts";
import { type Request, Router } from "express";
import * as z from "zod";
import { explain } from "../config/explain.js";
import type { Runtime } from "../runtime.js";
import type { Services } from "../server/services.js";
import type { ContextFile } from "./context-file.js";

export const buildRequestSchema = z.strictObject({
  prompt: z
    .string()
    .trim()
    .min(1)
    .nullish()
    .describe("In place of the discovery prompt. For an admin or the local owner."),
  apiKey: z.string().nullish().describe("The caller's own provider key"),
});

export function contextRouter({ guard, access, runtime, contextBuilder }: Services): Router {
  const router = Router();

  router.get("/", async (request, response) => {
    await guard.identify(request);
    const { agent, file } = choose(request, runtime);
    await file.refresh();
    if (file.problem)
      throw new KeelsonError("invalid_config", "The context file cannot be read. `keelson check` says why.");
    if (!file.text) {
      const query = request.query.agent ? `?agent=${encodeURIComponent(agent.name)}` : "";
      throw new KeelsonError(
        "not_found",
        `Agent "${agent.name}" has no context yet. Build it with POST /context/build${query}.`,
      );
    }
    response.set({ "Cache-Control": "no-store", "X-Content-Type-Options": "nosniff" });
    response.type("text/markdown").send(`${file.text}\n`);
  });

  router.post("/build", async (request, response) => {
    const identity = await guard.identify(request);
    const { agent, file } = choose(request, runtime);
    const body = hasBody(request) ? await guard.readJson(request, response) : {};
    const { data, error } = buildRequestSchema.safeParse(body, { error: explain });
    if (error) throw new KeelsonError("invalid_input", describeIssues(error.issues));
    if (data.prompt && !access.isOperator(identity)) {
      const message =
        "Every user's runs get the context, so only an admin may give a prompt. Leave it out to use the standard one.";
      throw new KeelsonError("forbidden", message);
    }
    const options = { prompt: data.prompt ?? undefined, ...(await guard.keysOf(request, agent)) };
    response.json({ status: "completed", ...(await contextBuilder.build(agent, file, options)) });
  });

  return router;
}

function choose({ query }: Request, { contexts, registry }: Runtime): { agent: Runnable; file: ContextFile } {
  const { agents } = contexts;
  const name = query.agent || (agents[0] ?? "");
  if (typeof name !== "string") throw new KeelsonError("invalid_input", "Give ?agent= once.");
  const [agent, file] = [registry.get("agent", name), contexts.of(name)];
  if (agent && file) return { agent, file };
  const advice = `No agent named ${JSON.stringify(name.slice(0, 80))} has a context file.${didYouMean(name, agents)}`;
  throw new KeelsonError(
    "not_found",
    agents.length > 0 ? `${advice} These do: ${agents.join(", ")}.` : "No agent has a context file.",
  );
}

function hasBody({ headers }: Request): boolean {
  return Number(headers["content-length"]) > 0 || headers["transfer-encoding"] !== undefined;
}
