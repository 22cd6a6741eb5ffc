import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { canRun, startPostgres } from "@keelson/test-servers";
import { describe, expect, onTestFinished, test } from "vitest";
import { folder, mockProvider, run, serve, troubleIn } from "./keelson.js";
import { call, configFor, reply } from "./releases/deployment.js";

const RELEASES = join(import.meta.dirname, "releases");
const releases = readdirSync(RELEASES).filter((name) => existsSync(join(RELEASES, name, "runs.json")));

describe.each(releases)("what release %s stored opens whole, and its unfinished runs finish", (release) => {
  const file = (name) => join(RELEASES, release, name);
  const text = (name) => readFileSync(file(name), "utf8");
  const secretKey = { KEELSON_SECRET_KEY: text("keelson.sqlite-key").trim() };
  const runs = JSON.parse(text("runs.json"));
  const replies = text("replies.jsonl")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

  test("in a SQLite file", async () => {
    const cwd = folder();
    copyFileSync(file("keelson.sqlite"), join(cwd, "keelson.db"));
    copyFileSync(file("keelson.sqlite-key"), join(cwd, "keelson.db-key"));
    await check(cwd, {});
  });

  test.skipIf(!canRun("postgres"))("in a PostgreSQL dump", async () => {
    const { url, stop } = await startPostgres();
    onTestFinished(stop);
    execFileSync("psql", ["--no-psqlrc", "--set=ON_ERROR_STOP=1", "--file", file("postgres.sql"), url]);
    await check(folder(), { ...secretKey, KEELSON_STORAGE_URL: url });
  });

  test("in an export", async () => {
    const cwd = folder();
    const { code, stderr } = await run(["import", file("export.jsonl")], { cwd, env: secretKey });
    expect([code, stderr]).toEqual([0, expect.not.stringContaining("Left out")]);
    await check(cwd, secretKey);
  });

  async function check(cwd, env) {
    const [mock, slack] = await Promise.all([mockProvider({ reply }), mockSlack()]);
    const hosts = { MODEL_HOST: new URL(mock.url).host, SLACK_HOST: slack.host };
    const start = (auth) => {
      writeFileSync(join(cwd, "keelson.json"), JSON.stringify(configFor(mock, { auth })));
      return serve(["--config", "keelson.json"], { cwd, env: { ...env, ...hosts } });
    };
    const server = await start(true);
    const send = (user, route, body) => call(server.url, user, route, { body });

    await expectSameReplies(server, ({ user }) => user !== "anonymous");
    await expectWaitingRunsToFinish(send);
    await expectInterruptedRunsToFinish(send, mock);
    expect(readFileSync(join(cwd, "calls"), "utf8")).toBe("look\nlook\n");
    await expectMemoryToReachTheModel(send, mock);
    await expectSecretsToOpen(send, mock, slack);
    expect(troubleIn((await server.stop("SIGTERM")).stderr)).toEqual([]);

    await expectSameReplies(await start(false), ({ user }) => user === "anonymous");
  }

  /** A reply may have gained fields. A list may wait for an index that is built in the background. */
  async function expectSameReplies({ url }, isAsked) {
    const asked = replies.filter(isAsked);
    expect(asked).not.toHaveLength(0);
    for (const { user, path, last, reply } of asked) {
      const ask = () => call(url, user, `GET ${path}`, { last });
      await expect.poll(ask, { timeout: 10_000, message: `${path} of ${user}` }).toMatchObject(reply);
    }
  }

  async function saidIn(send, name) {
    const { messages } = await send(runs[name].user, `GET /api/sessions/${runs[name].sessionId}`);
    return messages.map(({ role, content }) => (typeof content === "string" ? content : role));
  }

  async function expectWaitingRunsToFinish(send) {
    for (const [name, answer, text] of [
      ["approval", { approved: true }, "Results: 42"],
      ["firstTurnApproval", { approved: true }, "Results: 42"],
      ["memberApproval", { approved: true }, "Results: 42"],
      ["question", { value: true }, "true: You said: Write about tea"],
    ]) {
      const { user, runId } = runs[name];
      const [{ id }] = (await send(user, `GET /api/runs/${runId}`)).requests;
      const ended = await send(user, `POST /api/runs/${runId}/requests/${id}`, answer);
      expect(ended, name).toMatchObject({ status: "completed", text });
    }
    const turn = [expect.stringContaining("6*7"), "assistant", "tool", "Results: 42"];
    expect(await saidIn(send, "approval")).toEqual(["Good morning.", "You said: Good morning.", ...turn]);
    expect(await saidIn(send, "firstTurnApproval")).toEqual(turn);
  }

  async function expectInterruptedRunsToFinish(send, mock) {
    const events = (name) => send("bob", `GET /api/runs/${runs[name].runId}/events`);
    const killed = await events("killed");
    expect(killed.map(({ id }) => id)).toEqual(killed.map((_event, index) => index + 1));
    const text = expect.stringMatching(/^Results: 42.*outcome is unknown.*done$/s);
    expect(killed.at(-1)).toMatchObject({ type: "run.completed", text });
    expect((await events("queued")).at(-1)).toMatchObject({ type: "run.completed" });
    expect((await saidIn(send, "killed")).slice(-3)).toEqual([text, "And then?", "You said: And then?"]);

    const keyed = `/api/runs/${runs.keyed.runId}`;
    await expect
      .poll(() => send("bob", `GET ${keyed}`), { timeout: 10_000 })
      .toMatchObject({ status: "auth-required", missingKeys: ["openai"] });
    expect((await send("bob", `POST ${keyed}/resume`, { apiKey: "own-key" })).text).toBe("Results: done");
    expect(mock.requests.at(-1).apiKey).toBe("own-key");
  }

  async function expectMemoryToReachTheModel(send, mock) {
    async function promptOf(user, agent, body) {
      await send(user, `POST /api/agents/${agent}/run`, body);
      return mock.requests.findLast(({ model }) => model === "chat").rawBody;
    }
    expect(await promptOf("ada", "brief", { input: "five", sessionId: "summarised" })).toContain(
      "They counted up from one.",
    );
    expect(await promptOf("odd", "assistant", { input: "What is my parrot called?" })).toContain("Kiwi");
    const prompt = await promptOf("ada", "archivist", { input: "Does my parrot drink at Acme?" });
    for (const known of ["Ada L.", "User drinks green tea", "works at"]) expect(prompt).toContain(known);
    expect(prompt).not.toContain("Kiwi");
  }

  async function expectSecretsToOpen(send, mock, slack) {
    const input = 'Call: [{ "name": "slack_list_channels" }]';
    const lastCall = () => mock.requests.findLast(({ model }) => model === "chat");
    expect((await send("ops", "POST /api/teams/office/run", { input })).status).toBe("completed");
    expect(lastCall()).toMatchObject({ apiKey: "second-key", headers: { "x-team": "header-secret" } });
    expect(slack.tokens).toEqual(["Bearer xoxb-slack-secret"]);

    await send("ops", "POST /admin/agents/clerk/rollback", { to: 1 });
    expect((await send("ops", "POST /api/workflows/filing/run", { input: "Hi" })).status).toBe("completed");
    expect(lastCall().apiKey).toBe("first-key");
  }
});

async function mockSlack() {
  const tokens = [];
  const server = createServer((request, response) => {
    tokens.push(request.headers.authorization);
    response.setHeader("content-type", "application/json").end('{ "ok": true, "channels": [] }');
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { host: `127.0.0.1:${server.address().port}`, tokens };
}
