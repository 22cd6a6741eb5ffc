import { SecretBox } from "@keelson/core";
import { InMemoryStorage } from "@keelson/memory";
import { expect, it, vi } from "vitest";
import { dump, payments, receiver } from "./a2a-fixtures.js";
import { heldModel, message, serve } from "./harness.js";

const LOCAL = { allowedPrivateHosts: ["127.0.0.1"], retryDelaysMs: [5, 5] };

async function start(pushNotifications = LOCAL, options = {}) {
  const errors = [];
  const server = await serve({
    pushNotifications,
    onError: (error) => errors.push(error.message),
    ...options,
  });
  const send = async (pushNotificationConfig, text = "x") => {
    const configuration = { blocking: false, pushNotificationConfig };
    return (await server.rpc("message/send", { message: message(text), configuration })).body;
  };
  const failed = () => vi.waitUntil(() => errors[0], { timeout: 10_000 });
  return { ...server, errors, send, failed };
}

it("a webhook that comes with the message is told once, however quickly the task ends", async () => {
  const hook = await receiver();
  const { send, runs } = await start();
  const ids = [];
  for (let count = 0; count < 20; count++) ids.push((await send({ url: hook.url })).result.id);
  await hook.received(20);
  await runs.close();
  expect(hook.requests.map(({ body }) => body.id).sort()).toEqual(ids.sort());
});

it("is told when the task needs input, and by whichever server ends it", async () => {
  const hook = await receiver();
  const runsOptions = { storage: new InMemoryStorage() };
  const { model, agent } = payments([1]);
  const [one, other] = [
    await start(LOCAL, { runsOptions, model, agent }),
    await start(LOCAL, { runsOptions }),
  ];
  const { id } = (await one.send({ url: hook.url })).result;
  await hook.received(1);
  await other.rpc("tasks/cancel", { id });
  expect((await hook.received(2)).map(({ body }) => body.status.state)).toEqual([
    "input-required",
    "canceled",
  ]);
});

it("is tried again after a fault that may pass", async () => {
  const hook = await receiver((count, response) =>
    count === 1 ? response.destroy() : response.sendStatus(count === 2 ? 503 : 200),
  );
  const { send, errors } = await start();
  await send({ url: hook.url });
  expect(new Set((await hook.received(3)).map(({ body }) => JSON.stringify(body))).size).toBe(1);
  expect(errors).toEqual([]);
});

it.each([
  [500, 3],
  [404, 1],
  [307, 1],
])(
  "that answers %i is given up after %i attempts, with no secret in the report",
  async (status, attempts) => {
    const hook = await receiver((_count, response) => response.location("/elsewhere").sendStatus(status));
    const { send, failed } = await start();
    await send({ url: `${hook.url}/secret-path` });
    expect(await failed()).toBe(`A push notification did not reach ${hook.url}: it answered ${status}.`);
    expect(hook.requests.map(({ path }) => path)).toEqual(Array(attempts).fill("/secret-path"));
  },
);

it("with a private address is refused, in any spelling, before the task starts", async () => {
  const hook = await receiver();
  const { send, model } = await start({ resolver: async () => ["127.0.0.1"] });
  for (const host of ["127.0.0.1", "localhost", "0x7f.1", "2130706433", "[::ffff:127.0.0.1]", "hook.test"]) {
    const { error } = await send({ url: `http://${host}:${hook.port}` });
    expect([error.code, error.message]).toEqual([-32602, expect.stringContaining("private address")]);
  }
  expect([hook.requests, model.requests]).toEqual([[], []]);
});

it("whose name turns private after it was accepted is not called", async () => {
  const hook = await receiver();
  const answers = [[], ["127.0.0.1"]];
  const { send, failed } = await start({ resolver: async () => answers.shift() });
  await send({ url: `http://hook.test:${hook.port}` });
  expect([await failed(), hook.requests]).toEqual([expect.stringContaining("private address"), []]);
});

it("is called at the address that was checked, if its host is allowed", async () => {
  const hook = await receiver();
  const { send } = await start({ allowedPrivateHosts: ["*.Test"], resolver: async () => ["127.0.0.1"] });
  await send({ url: `http://hook.test:${hook.port}` });
  expect((await hook.received(1))[0].headers.host).toBe(`hook.test:${hook.port}`);
});

it("gets its credentials, which are in no reply and no stored row", async () => {
  const hook = await receiver();
  const { send, rpc, storage } = await start({ ...LOCAL, secrets: new SecretBox({ key: "ab".repeat(32) }) });
  const authentication = { schemes: ["Bearer", "Basic"], credentials: "MARKER-1" };
  const { id } = (await send({ url: `${hook.url}/MARKER-2`, token: "MARKER-3", authentication })).result;
  expect((await hook.received(1))[0].headers.authorization).toBe("Bearer MARKER-1");
  const { body, text } = await rpc("tasks/pushNotificationConfig/get", { id });
  expect(body.result.pushNotificationConfig.authentication).toEqual({ schemes: ["Bearer"] });
  expect(text).not.toContain("MARKER-1");
  expect(await dump(storage)).toMatch(/^(?!.*MARKER).*run-attachments/);
});

it("that is faulty, or one too many, is refused by its cause", async () => {
  const { url } = await receiver();
  const { send, rpc } = await start(LOCAL, { model: heldModel().model });
  const { id: taskId } = (await send({ url })).result;
  const set = async (pushNotificationConfig) =>
    (await rpc("tasks/pushNotificationConfig/set", { taskId, pushNotificationConfig })).body.error?.message;
  expect(await set({ url: "ftp://127.0.0.1" })).toContain("http:// or https://");
  expect(await set({ url: url.replace("//", "//a:b@") })).toContain("user name or password");
  expect(await set({ url, token: "a\r\nX-Evil: 1" })).toContain("token must be printable ASCII");
  expect(await set({ url, id: "x".repeat(65) })).toContain("64 characters");
  for (let count = 1; count < 10; count++) expect(await set({ url, id: `${count}` })).toBeUndefined();
  expect(await set({ url, id: "10" })).toContain("limit of 10");
});

it.each([
  ["message/send", "0.3", "taskPushNotificationConfig", { returnImmediately: true }, { scheme: "Basic" }],
  ["SendMessage", "1.0", "pushNotificationConfig", { blocking: false }, { schemes: ["Basic"] }],
])(
  "%s takes a configuration in the other version's spelling",
  async (method, version, key, noWait, scheme) => {
    const hook = await receiver();
    const { model, release } = heldModel();
    const { rpc } = await start(LOCAL, { model });
    const webhook = { url: hook.url, token: null, authentication: { ...scheme, credentials: "abc" } };
    const params = { message: message("x"), configuration: { ...noWait, [key]: webhook } };
    expect((await rpc(method, params, { "a2a-version": version })).body.error).toBeUndefined();
    release();
    expect((await hook.received(1))[0].headers.authorization).toBe("Basic abc");
  },
);

it("that is registered again is told again, as it now is", async () => {
  const hook = await receiver();
  const { send, rpc } = await start();
  const taskId = (await send({ url: hook.url })).result.id;
  for (const [index, token] of [undefined, "new"].entries()) {
    await hook.received(index + 1);
    await rpc("tasks/pushNotificationConfig/set", {
      taskId,
      pushNotificationConfig: { url: hook.url, token },
    });
  }
  const tokens = (await hook.received(3)).map(({ headers }) => headers["x-a2a-notification-token"]);
  expect(tokens).toEqual([undefined, undefined, "new"]);
});

it("that is not named is the one without an id, and is not deleted", async () => {
  const { url } = await receiver();
  const { send, rpc, errors } = await start(LOCAL, heldModel());
  const { id } = (await send({ url })).result;
  await rpc("tasks/pushNotificationConfig/set", { taskId: id, pushNotificationConfig: { url, id: "a" } });
  expect((await rpc("tasks/pushNotificationConfig/delete", { id })).body.error.code).toBe(-32602);
  const { result } = (await rpc("tasks/pushNotificationConfig/get", { id })).body;
  expect([result.pushNotificationConfig.id, errors]).toEqual(["default", []]);
});
