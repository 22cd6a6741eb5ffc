import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { KeelsonError } from "@keelson/contracts";
import express, { Router } from "express";

const FILES = fileURLToPath(new URL("../../dist/public", import.meta.url));

const LINKS = { name: "Keelson", agents: "/api/agents", agentCard: "/.well-known/agent-card.json" };

// The page shows what models and tools wrote, so it may load nothing from elsewhere, not even an image.
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
];

const HEADERS = new Map([
  ["Content-Security-Policy", POLICY.join("; ")],
  ["Referrer-Policy", "no-referrer"],
  ["X-Content-Type-Options", "nosniff"],
]);

/** `GET /` and the console's files, all public. A client that prefers JSON gets links, as all do when it is off. */
export function consoleRouter(isOn: boolean): Router {
  const router = Router();
  router.get("/", async (request, response) => {
    response.vary("Accept");
    if (!isOn || request.accepts("html", "json") === "json") response.json(LINKS);
    else {
      const page = await readPage();
      response.setHeaders(HEADERS).set("Cache-Control", "no-cache").type("html").send(page);
    }
  });
  if (!isOn) return router;
  // Each file's name has a hash of its content.
  const assets = express.static(join(FILES, "assets"), {
    immutable: true,
    maxAge: "1y",
    index: false,
    redirect: false,
    setHeaders: (response) => response.setHeaders(HEADERS),
  });
  return router.use("/assets", assets);
}

function readPage(): Promise<Buffer> {
  return readFile(join(FILES, "index.html")).catch((cause: unknown) => {
    throw new KeelsonError("not_found", "The console has not been built. Run `npm run setup`.", { cause });
  });
}
