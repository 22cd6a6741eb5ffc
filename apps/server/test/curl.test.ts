import { exec } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { agentOn, mockProvider, serveConfig } from "./keelson.js";

const agentCard = {
  name: "My Agent",
  description: "What my agent does",
  version: "1.0.0",
  protocolVersion: "0.3.0",
  streaming: true,
  skills: [{ id: "my-skill", name: "My Skill", description: "Describe the skill", tags: ["example"] }],
};

async function start(config = {}, env = {}) {
  const mock = await mockProvider();
  const server = await serveConfig({ agentCard, agents: [agentOn(mock)], ...config }, { env });
  const sh = async (line) => {
    const command = line.replace(/localhost:300[01]/, `localhost:${new URL(server.url).port}`);
    return (await promisify(exec)(command, { env: { PATH: process.env.PATH } })).stdout;
  };
  return { ...server, mock, sh };
}

const SEND = `curl -X POST http://localhost:3001/ \\
  -H "Content-Type: application/json" \\
  -d '{
    "jsonrpc": "2.0",
    "id": 1,
    "method": "message/send",
    "params": {
      "message": {
        "role": "user",
        "parts": [{ "kind": "text", "text": "Hello!" }],
        "metadata": { "agentName": "assistant" }
      }
    }
  }'`;

const STREAM = `curl -X POST http://localhost:3001/ \\
  -H "Content-Type: application/json" \\
  -d '{
    "jsonrpc": "2.0",
    "id": 1,
    "method": "message/stream",
    "params": {
      "message": {
        "role": "user",
        "parts": [{ "kind": "text", "text": "Tell me a story" }]
      }
    }
  }'`;

const aboutTask = (id, method) => `curl -X POST http://localhost:3001/ \\
  -H "Content-Type: application/json" \\
  -d '{
    "jsonrpc": "2.0",
    "id": ${id},
    "method": "${method}",
    "params": { "id": "task-uuid-here" }
  }'`;

const answersIn = (stream) =>
  stream
    .match(/(?<=^data: ).*/gm)
    .map((line) => JSON.parse(line).result.artifact)
    .filter((artifact) => artifact?.artifactId === "answer" || artifact?.name === "answer")
    .map(({ parts }) => parts[0].text);

test("curl sends a message, gets its task, and cancels one that is working", async () => {
  const { mock, sh, ask } = await start();
  mock.enqueue("Hi.", { hang: true });
  const { result } = JSON.parse(await sh(SEND));
  expect([result.status.state, result.history.at(-1).parts[0].text]).toEqual(["completed", "Hi."]);

  const [get, cancel] = [aboutTask(2, "tasks/get"), aboutTask(3, "tasks/cancel")];
  for (const line of [get, cancel]) expect(JSON.parse(await sh(line)).error.code).toBe(-32001);
  expect(JSON.parse(await sh(get.replace("task-uuid-here", result.id))).result).toEqual(result);
  const { runId } = (await ask("Go", { background: true })).body;
  const { ended } = await mock.received(2);
  expect(JSON.parse(await sh(cancel.replace("task-uuid-here", runId))).result.status.state).toBe("canceled");
  expect(await ended).toBe("disconnected");
});

test.each([
  ["whole", {}, false],
  ["in chunks", { STREAM_ARTIFACTS: "true" }, true],
])("curl streams a message, whose answer comes %s", async (_name, env, isChunked) => {
  const { mock, sh } = await start({}, env);
  mock.enqueue({ text: "Once upon a time there was a keel.", chunkDelayMs: 20 });
  const stream = await sh(STREAM);
  const answers = answersIn(stream);
  expect([answers.join(""), answers.length > 1]).toEqual(["Once upon a time there was a keel.", isChunked]);
  expect(stream).toContain('"final":true');
});

test.each(["/a2a/jsonrpc", "/a2a/rest"])(
  "a request with its messageId outside the message works at %s",
  async (path) => {
    const { mock, sh } = await start();
    mock.enqueue("Hi.");
    const reply = await sh(`curl http://localhost:3000${path} -H "Content-Type: application/json" -d '{
    "jsonrpc": "2.0",
    "id": 1,
    "method": "message/send",
    "messageId": "a1b2c3d4-e5f6-7890-abcd-ef1234567890",
    "params": { "message": { "role": "user", "parts": [{ "kind": "text", "text": "Hello, agent!" }] } }
  }'`);
    expect(JSON.parse(reply).result.status.state).toBe("completed");
  },
);

test("curl builds the context and reads it", async () => {
  const { mock, sh } = await start();
  mock.enqueue("# Found");
  expect(JSON.parse(await sh("curl -X POST http://localhost:3000/context/build")).status).toBe("completed");
  expect(await sh("curl http://localhost:3000/context")).toBe("# Found\n");
});

test("the card is as the config's agentCard says", async () => {
  const provider = { organization: "MyCompany", url: "https://company.test" };
  const { sh } = await start({ agentCard: { ...agentCard, provider, streaming: false } });
  const { streaming: _streaming, skills, ...shown } = agentCard;
  expect(JSON.parse(await sh("curl http://localhost:3000/.well-known/agent-card.json"))).toMatchObject({
    ...shown,
    provider,
    capabilities: { streaming: false },
    skills: [...skills, { id: "assistant" }],
  });
});
