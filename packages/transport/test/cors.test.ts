import { expect, it } from "vitest";
import { anonymousAuth, corsHandler, localAuth } from "../src/index.js";
import { rawRequest, serve, twoUsers } from "./harness.js";
import { serveSockets } from "./sockets.js";

const [OURS, OTHER] = [{ origin: "https://app.test" }, { origin: "https://other.test" }];
const before = corsHandler({ origins: [" HTTPS://App.test:443/ "] });

it("answers a preflight without a token, for the configured origin alone", async () => {
  const { send } = await serve({ before, authenticate: twoUsers });
  const wanted =
    "authorization,a2a-version,a2a-extensions,last-event-id,idempotency-key,x-user-id,x-groq-api-key";
  const preflight = (site) =>
    send("OPTIONS", "/api/memories/1", undefined, {
      ...site,
      "access-control-request-method": "PATCH",
      "access-control-request-headers": wanted,
    });
  const { status, headers } = await preflight(OURS);
  expect([status, Object.fromEntries(headers)]).toMatchObject([
    204,
    {
      "access-control-allow-origin": OURS.origin,
      "access-control-allow-headers": wanted,
      "access-control-allow-methods": expect.stringContaining("PATCH"),
    },
  ]);
  const refused = (await preflight(OTHER)).headers;
  expect([refused.get("access-control-allow-origin"), refused.get("vary")]).toEqual([
    null,
    expect.stringContaining("Origin"),
  ]);
});

it("lets the page read a refusal and our headers", async () => {
  const { status, headers } = await (await serve({ before, authenticate: twoUsers })).get(
    "/api/agents",
    OURS,
  );
  expect([status, headers.get("access-control-allow-origin")]).toEqual([401, OURS.origin]);
  expect(headers.get("access-control-expose-headers")).toMatch(/A2A-Version.*A2A-Extensions.*Retry-After/);
});

it.each([localAuth, anonymousAuth])(
  "gets its origins, and no host, past %o, also on sockets",
  async (auth) => {
    const { get, url, io, connect } = await serveSockets({ before, authenticate: auth() });
    io.engine.use(before);
    for (const [site, status] of [
      [OURS, 200],
      [OTHER, 403],
      [{ origin: "https://app.test:8443" }, 403],
    ])
      expect((await get("/api/agents", site)).status).toBe(status);
    expect((await rawRequest(`${url}/api/agents`, { headers: { ...OURS, host: "app.test" } })).status).toBe(
      403,
    );
    for (const transports of [["websocket"], ["polling"]]) {
      expect((await (await connect({}, { extraHeaders: OURS, transports })).ask("agents.list")).ok).toBe(
        true,
      );
      await expect(connect({}, { extraHeaders: OTHER, transports })).rejects.toMatchObject({
        code: "forbidden",
      });
    }
  },
);

it('opens a public server to every site with "*", and never the local owner', async () => {
  const statusWith = async (authenticate) =>
    (await (await serve({ before: corsHandler({ origins: "*" }), authenticate })).get("/api/agents", OTHER))
      .status;
  expect(await statusWith(anonymousAuth())).toBe(200);
  expect(await statusWith(localAuth())).toBe(403);
  expect(await statusWith(localAuth({ allowedOrigins: [OTHER.origin] }))).toBe(200);
});

it("refuses settings that cannot work", () => {
  for (const origin of ["app.test", "localhost:3000", "https://app.test/chat", "https://*.app.test", "null"])
    expect(() => corsHandler({ origins: [origin] })).toThrow("is not an origin");
  expect(() => corsHandler({})).toThrow("must be a list");
  expect(() => corsHandler({ origins: ["*"], credentials: true })).toThrow("Name the origins");
});
