import { setTimeout as sleep } from "node:timers/promises";
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { describe, expect, it } from "vitest";
import { anonymousAuth, anyAuth, bearerAuth, jwtAuth, localAuth } from "../src/index.js";
import { ALICE, listen, serve, twoUsers } from "./harness.js";

const secret = "s".repeat(32);
const intended = { issuer: "https://id.test", audience: "keelson" };
const now = () => Math.floor(Date.now() / 1000);
const claimsOf = (more) => ({
  sub: "carol",
  iss: intended.issuer,
  aud: "keelson",
  exp: now() + 600,
  ...more,
});
const sign = (claims = {}, key = Buffer.from(secret), header = { alg: "HS256" }) =>
  new SignJWT(claimsOf(claims)).setProtectedHeader(header).sign(key);
const bearing = (token, more = {}) => ({ authorization: `Bearer ${token}`, ...more });
const unauthorized = (words) => ({ code: "unauthorized", message: expect.stringContaining(words) });

async function newKey(kid, alg = "ES256") {
  const { publicKey, privateKey } = await generateKeyPair(alg);
  return {
    jwk: { ...(await exportJWK(publicKey)), kid },
    sign: (claims) => sign(claims, privateKey, { alg, kid }),
  };
}

async function issuerWith(...keys) {
  const issuer = { keys, fetches: 0, fault: undefined };
  const { url } = await listen((_request, response) => {
    issuer.fetches++;
    if (issuer.fault) issuer.fault(response);
    else response.end(JSON.stringify({ keys: issuer.keys.map(({ jwk }) => jwk) }));
  });
  return Object.assign(issuer, { options: { jwksUrl: `${url}/jwks`, ...intended } });
}

describe("jwtAuth with a secret", () => {
  const identify = async (token, options = {}, headers = {}) =>
    jwtAuth({ secret, ...intended, ...options })({ headers: bearing(await token, headers) });

  it("identifies the subject, and makes no admin or service unless told which claim says so", async () => {
    expect(await identify(sign({ admin: true }))).toEqual({ userId: "carol" });
    await expect(identify(sign({ service: true }), {}, { "x-user-id": "7" })).rejects.toMatchObject({
      code: "forbidden",
    });
    expect(await identify(sign({ m2m: true }), { serviceClaim: "m2m" }, { "x-user-id": "7" })).toEqual({
      userId: "service[carol]:7",
      service: "carol",
    });
    expect(await identify(sign({ user: { id: 42 } }), { userClaim: "user.id" })).toEqual({ userId: "42" });
  });

  it.each([
    ["admin", { admin: true }, true],
    ["admin", { admin: "false" }, undefined],
    ["https://app.test/admin", { "https://app.test/admin": true }, true],
    [{ name: "realm.roles", value: "ops" }, { realm: { roles: ["dev", "ops"] } }, true],
    [{ name: "scope", value: "ops" }, { scope: "read ops" }, true],
    [{ name: "scope", value: "ops" }, { scope: "devops" }, undefined],
    [{ name: "role", value: "ops" }, { role: "former ops" }, undefined],
  ])("reads the rule %j in %j", async (adminClaim, claims, admin) => {
    expect((await identify(sign(claims), { adminClaim })).admin).toBe(admin);
  });

  it.each([
    [{ exp: now() - 60 }, "has expired"],
    [{ exp: undefined }, 'no "exp"'],
    [{ nbf: now() + 6000 }, '"nbf"'],
    [{ iss: "https://other.test" }, '"iss"'],
    [{ aud: "other" }, '"aud"'],
    [{ sub: undefined }, "names no user"],
    [{ sub: "service[shop]:7" }, "kept for services"],
  ])("refuses the claims %j", async (claims, words) => {
    await expect(identify(sign(claims))).rejects.toMatchObject(unauthorized(words));
  });

  it("refuses another secret, another algorithm, no signature and no JWT", async () => {
    const tokens = [
      sign({}, Buffer.from("x".repeat(32))),
      sign({}, undefined, { alg: "HS512" }),
      new UnsecuredJWT(claimsOf()).encode(),
      "a.b.c",
    ];
    for (const token of tokens)
      await expect(identify(token)).rejects.toMatchObject(unauthorized("not valid"));
  });

  it("takes the old secret beside the new, and one that ends in a line break", async () => {
    expect((await identify(sign(), { secret: ["n".repeat(32), `${secret}\r\n`] })).userId).toBe("carol");
  });
});

describe("jwtAuth with a key set", () => {
  it("fetches it once, follows a rotation, and drops a key that was withdrawn", async () => {
    const [old, fresh] = [await newKey("1", "RS256"), await newKey("2")];
    const issuer = await issuerWith(old);
    const authenticate = jwtAuth({ ...issuer.options, jwksCooldownMs: 1 });
    const identify = async (key) => authenticate({ headers: bearing(await key.sign()) });
    await Promise.all([identify(old), identify(old)]);
    await identify(old);
    expect(issuer.fetches).toBe(1);
    issuer.keys = [fresh];
    await sleep(5);
    expect(await identify(fresh)).toEqual({ userId: "carol" });
    await expect(identify(old)).rejects.toMatchObject(unauthorized("not valid"));
  });

  it("tries each key when tokens name none, and fetches nothing more for unknown ones", async () => {
    const keys = [await newKey(undefined), await newKey(undefined)];
    const issuer = await issuerWith(...keys);
    const authenticate = jwtAuth({ ...issuer.options, jwksCooldownMs: 600_000 });
    for (const key of keys)
      expect((await authenticate({ headers: bearing(await key.sign()) })).userId).toBe("carol");
    for (const token of [await (await newKey("other")).sign(), await sign()])
      await expect(authenticate({ headers: bearing(token) })).rejects.toMatchObject(
        unauthorized("not valid"),
      );
    expect(issuer.fetches).toBe(1);
  });

  it.each([
    ["fails", (response) => response.writeHead(500).end()],
    ["is a web page", (response) => response.end("<html>")],
    ["hangs up", (response) => response.destroy()],
    ["never comes", () => {}],
  ])("answers 503, and not 401, while it %s", async (_name, fault) => {
    const key = await newKey("1");
    const issuer = Object.assign(await issuerWith(key), { fault });
    const { get } = await serve({
      authenticate: anyAuth([jwtAuth({ ...issuer.options, jwksTimeoutMs: 200 }), twoUsers]),
    });
    const { status, headers } = await get("/api/agents", bearing(await key.sign()));
    expect([status, headers.get("retry-after")]).toEqual([503, "1"]);
    expect((await get("/api/agents", ALICE)).status).toBe(200);
    expect((await get("/api/agents", bearing("wrong"))).status).toBe(401);
  });

  it("recovers after an outage", async () => {
    const key = await newKey("1");
    const issuer = Object.assign(await issuerWith(key), { fault: (response) => response.destroy() });
    const [authenticate, request] = [jwtAuth(issuer.options), { headers: bearing(await key.sign()) }];
    await expect(authenticate(request)).rejects.toMatchObject({ code: "provider_unavailable" });
    issuer.fault = undefined;
    expect((await authenticate(request)).userId).toBe("carol");
  });
});

it.each([
  [{}, "either secret or jwksUrl"],
  [{ secret, jwksUrl: "https://id.test" }, "either secret or jwksUrl"],
  [{ secret: "short" }, "at least 32 bytes"],
  [{ secret: `-----BEGIN PUBLIC KEY-----${secret}` }, "PEM"],
  [{ secret, algorithms: ["none"] }, "algorithms"],
  [{ secret, issuer: "" }, "issuer"],
  [{ secret, adminClaim: { name: "roles" } }, "adminClaim"],
  [{ jwksUrl: "https://id.test", issuer: "i" }, "audience"],
  [{ jwksUrl: "https://id.test", ...intended, algorithms: ["HS256"] }, "algorithms"],
  [{ jwksUrl: "http://id.test", ...intended }, "allowHttp"],
])("jwtAuth refuses the options %j", (options, words) => {
  expect(() => jwtAuth(options)).toThrow(words);
});

describe("anyAuth", () => {
  it("takes either kind of token, and gives the refusal that says most", async () => {
    const authenticate = anyAuth([twoUsers, jwtAuth({ secret })]);
    expect(await authenticate({ headers: ALICE })).toEqual({ userId: "alice" });
    expect(await authenticate({ headers: bearing(await sign()) })).toEqual({ userId: "carol" });
    await expect(authenticate({ headers: bearing(await sign({ exp: 1 })) })).rejects.toMatchObject(
      unauthorized("expired"),
    );
    await expect(authenticate({ headers: {} })).rejects.toMatchObject(unauthorized("A token is needed"));
  });

  it("falls back to a tokenless method only for a caller who sent no token", async () => {
    const authenticate = anyAuth([anonymousAuth(), twoUsers]);
    expect(await authenticate({ headers: {} })).toEqual({});
    expect(await authenticate({ headers: ALICE })).toEqual({ userId: "alice" });
    await expect(authenticate({ headers: bearing("wrong") })).rejects.toMatchObject(
      unauthorized("not valid"),
    );
    await expect(
      anyAuth([localAuth(), twoUsers])({ headers: {}, remoteAddress: "192.0.2.1" }),
    ).rejects.toMatchObject(unauthorized("A token is needed"));
  });

  it("lets no one in through a method that returns nothing, or past one that forbids", async () => {
    await expect(anyAuth([() => undefined])({ headers: {} })).rejects.toMatchObject({ code: "unauthorized" });
    const lenient = bearerAuth({ tokens: [{ token: "alice-token", userId: "x", service: true }] });
    await expect(
      anyAuth([twoUsers, lenient])({ headers: { ...ALICE, "x-user-id": "7" } }),
    ).rejects.toMatchObject({
      code: "forbidden",
    });
    expect(() => anyAuth([])).toThrow("one or more");
  });
});
