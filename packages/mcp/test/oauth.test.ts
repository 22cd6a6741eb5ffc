import { createHash, randomUUID } from "node:crypto";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { ClientCredentialsProvider } from "@modelcontextprotocol/client";
import { expect, test, vi } from "vitest";
import { host, listen, start, until } from "./set-up.js";

const oauth = { clientId: "app", clientSecret: "hunter2", scope: "read write" };
const json = (response, status, body) =>
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));

/** An MCP server, and its authorization server on another port. */
async function protectedServer() {
  const state = { needs: "read", tokens: new Map(), grants: [], headers: [], issuer: "" };
  const codes = new Map();
  const { origin } = await listen(async (request, response) => {
    state.headers.push(...Object.keys(request.headers));
    const { pathname, searchParams: query } = new URL(request.url, origin);
    const body = await text(request);
    if (pathname === "/register")
      return json(response, 201, { ...JSON.parse(body), client_id: "registered" });
    if (pathname === "/authorize") {
      const code = randomUUID();
      codes.set(code, query);
      const location = `${query.get("redirect_uri")}?code=${code}&state=${query.get("state")}`;
      return response.writeHead(302, { location }).end();
    }
    if (pathname !== "/token") {
      return json(response, 200, {
        issuer: origin,
        authorization_endpoint: `${origin}/authorize`,
        token_endpoint: `${origin}/token`,
        registration_endpoint: `${origin}/register`,
        response_types_supported: ["code"],
        code_challenge_methods_supported: ["S256"],
      });
    }
    const form = new URLSearchParams(body);
    const grant = form.get("grant_type");
    const asked = codes.get(form.get("code") ?? form.get("refresh_token")) ?? form;
    const basic = atob(request.headers.authorization?.slice(6) ?? "");
    const challenge = createHash("sha256")
      .update(form.get("code_verifier") ?? "")
      .digest("base64url");
    if (grant === "client_credentials" && basic !== "app:hunter2") {
      return json(response, 401, { error: "invalid_client", error_description: `Unknown: ${basic}` });
    }
    if (grant === "authorization_code" && challenge !== asked.get("code_challenge")) {
      return json(response, 400, { error: "invalid_grant" });
    }
    const [token, scope] = [randomUUID(), asked.get("scope")];
    state.tokens.set(token, scope);
    state.grants.push(`${grant}: ${scope}`);
    const refresh = form.get("code") ?? undefined;
    return json(response, 200, { access_token: token, token_type: "Bearer", scope, refresh_token: refresh });
  });
  state.issuer = origin;

  const server = await host({
    guard(request, response) {
      if (request.url.startsWith("/.well-known")) {
        const scopes_supported = ["read", "write", "admin"];
        return json(response, 200, {
          resource: server.origin,
          authorization_servers: [state.issuer],
          scopes_supported,
        });
      }
      const scope = state.tokens.get(request.headers.authorization?.slice(7));
      if (scope?.includes(state.needs)) return false;
      const error = scope ? "insufficient_scope" : "invalid_token";
      const challenge = `Bearer error="${error}", scope="${state.needs}"`;
      return response.writeHead(scope ? 403 : 401, { "www-authenticate": challenge }).end();
    },
  });
  return { ...server, state };
}

const signIn = async (url) => (await fetch(url, { redirect: "manual" })).headers.get("location");
const withPerson = (authorize) => ({ authorization: { redirectUrl: "http://127.0.0.1/back", authorize } });

test.each(["url", "sse"])(
  "client credentials need no person, and are renewed once for all: %s",
  async (path) => {
    const server = await protectedServer();
    const { call, errors } = start({
      one: { type: "remote", url: server[path], oauth, headers: { "X-Tenant": "a" } },
    });
    expect(await call("act")).toBe("server:act");
    server.state.tokens.clear();
    expect(await Promise.all([call("act"), call("act"), call("act")])).toEqual(Array(3).fill("server:act"));
    expect(server.state.grants).toEqual(Array(2).fill("client_credentials: read write"));
    expect(server.seen.filter((line) => line === "call act")).toHaveLength(4);
    expect(server.state.headers).not.toContain("x-tenant");
    expect(errors).toEqual([]);
  },
);

test("a wrong or missing credential is explained, without the secret", async () => {
  const { url, sse } = await protectedServer();
  const { mcp, errors } = start({
    wrong: { url, oauth: { ...oauth, clientSecret: "hunter3" } },
    none: { url },
    noneSse: { type: "sse", url: sse },
  });
  expect((await mcp.connect()).map(({ error }) => error)).toEqual([
    expect.stringContaining("OAuth failed (invalid_client): Unknown: app:[redacted]"),
    expect.stringContaining("It answered 401. Check its `headers`"),
    expect.stringContaining("It answered 401. Check its `headers`"),
  ]);
  expect(errors.map(({ code }) => code)).toEqual(Array(3).fill("unauthorized"));
});

test("a configured scope is never exceeded", async () => {
  const { url, state } = await protectedServer();
  const { mcp, call } = start({ one: { url, oauth } });
  await mcp.connect();
  state.needs = "admin";
  await expect(call("act")).rejects.toThrow('needs the scope "admin"');
  expect(state.grants).toHaveLength(1);
});

test("the secret goes to no authorization server but its own", async () => {
  const [{ url, state }, other] = [await protectedServer(), await protectedServer()];
  const { mcp } = start({ one: { url, oauth: { ...oauth, issuer: other.state.issuer } } });
  expect((await mcp.connect())[0].error).toContain(`the credentials are for ${other.state.issuer}`);
  expect(state.headers).not.toContain("authorization");
});

test("a person signs in at leisure, once; tokens are refreshed; and a wider scope asks again", async () => {
  const { url, state, sessions } = await protectedServer();
  const authorize = vi.fn(signIn).mockImplementationOnce((address) => sleep(2200, address).then(signIn));
  const { call } = start({ one: { url, timeout: 2000 } }, withPerson(authorize));
  expect(await call("act")).toBe("server:act");
  state.tokens.clear();
  sessions.clear();
  expect(await call("act")).toBe("server:act");
  state.needs = "write";
  expect(await call("act")).toBe("server:act");
  expect(state.grants).toEqual([
    "authorization_code: read",
    "refresh_token: read",
    "authorization_code: read write",
  ]);
  expect(authorize).toHaveBeenCalledTimes(2);
});

test("a reply to another sign-in is refused, and the person is not asked again until connect()", async () => {
  const { url, state } = await protectedServer();
  const authorize = vi.fn(signIn).mockImplementationOnce(async (address) => `${await signIn(address)}x`);
  const { mcp } = start({ one: { url } }, withPerson(authorize));
  expect((await mcp.connect())[0].error).toContain("`state`");
  // A server that failed later is tried twice more, so a retry of this one would have come.
  let tries = 0;
  const down = await listen((_request, response) => response.writeHead(503).end(String(++tries)));
  await start({ down: { url: down.origin } }).mcp.connect();
  const requestsInATry = tries;
  await until(() => expect(tries).toBeGreaterThanOrEqual(3 * requestsInATry));
  expect([await mcp.listTools(), state.grants, authorize.mock.calls.length]).toEqual([[], [], 1]);
  expect(await mcp.connect()).toMatchObject([{ state: "connected" }]);
});

test.each(["url", "sse"])(
  "a call that is cancelled during a sign-in does not run after it: %s",
  async (path) => {
    const server = await protectedServer();
    const controller = new AbortController();
    const authorize = (address) => {
      if (server.state.needs === "write") controller.abort();
      return signIn(address);
    };
    const { mcp, call } = start({ one: { url: server[path] } }, withPerson(authorize));
    await mcp.connect();
    server.state.needs = "write";
    await expect(call("act", {}, controller.signal)).rejects.toMatchObject({ code: "aborted" });
    await until(() => expect(server.state.grants).toHaveLength(2));
    await call("act", { waitMs: 100 });
    expect(server.seen.filter((line) => line === "call act")).toHaveLength(1);
  },
);

test("a supplied provider is used, of either kind", async () => {
  const { url, state } = await protectedServer();
  state.tokens.set("issued-elsewhere", "read");
  const providers = {
    oauth: new ClientCredentialsProvider({ ...oauth, expectedIssuer: state.issuer }),
    token: { token: async () => "issued-elsewhere" },
  };
  const { mcp } = start({ oauth: { url }, token: { url } }, { authProvider: (server) => providers[server] });
  expect(await mcp.connect()).toMatchObject([{ state: "connected" }, { state: "connected" }]);
});

test("an authorization server that was down is found later", async () => {
  const { url, state } = await protectedServer();
  const { issuer } = state;
  state.issuer = (await listen((_request, response) => response.writeHead(404).end())).origin;
  const { mcp, call } = start({ one: { url, oauth } });
  expect(await mcp.connect()).toMatchObject([{ state: "failed" }]);
  state.issuer = issuer;
  await until(async () => expect(await mcp.connect()).toMatchObject([{ state: "connected" }]));
  expect(await call("act")).toBe("server:act");
});

test("an OAuth request that gets no answer ends on time, though garbage is collected meanwhile", async () => {
  setFlagsFromString("--expose-gc");
  const { origin } = await listen((request, response) => {
    if (request.url === "/mcp") response.writeHead(401).end();
    else {
      request.socket.on("close", closed);
      runInNewContext("gc")();
    }
  });
  const closed = vi.fn();
  const { mcp } = start({ one: { url: `${origin}/mcp`, oauth, timeout: 500 } });
  mcp.connect().catch(() => {});
  await until(() => expect(closed).toHaveBeenCalled());
});
