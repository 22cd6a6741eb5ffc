// The server that writes a release's data, and that later opens it. Stored runs name its agents and tools, so only add to it.
import { join } from "node:path";

export const USERS = { ada: "ada", odd: "org:a/b%2F%c@example.com", bob: "bob", ops: "ops" };

export const LEARNT = {
  facts: [{ content: "User drinks green tea", messages: [1] }],
  profile: [{ field: "name", value: "Ada" }],
  entities: [{ name: "Acme", type: "company", description: "User's employer" }],
  decisions: [{ decision: "Approved a refund", reason: "late delivery", messages: [2] }],
  learnings: [{ content: "Late deliveries get refunds" }],
  relations: [{ from: "Ada", relation: "works at", to: "Acme" }],
  procedures: [{ name: "Refund an order", steps: ["Find it", "Pay back"] }],
};

const STORES = ["userFacts", "userProfile", "entities", "decisions", "learnings", "graph", "procedures"];

/** Without `auth`, it is for anonymous callers. */
export function configFor(mock, { auth }) {
  const on = (model) => ({
    provider: "openai",
    model,
    providerConfig: { baseURL: mock.baseURL.openai, apiKey: "server-key", maxRetries: 0 },
  });
  const tokens = Object.entries(USERS).map(([name, userId]) => ({
    token: `${name}-token`,
    userId,
    admin: name === "ops",
  }));
  const stores = Object.fromEntries(STORES.map((store) => [store, true]));
  return {
    ...(auth ? { auth: { tokens } } : { server: { allowAnonymous: true } }),
    recovery: { afterMs: 1500 },
    admin: { allow: { environment: ["MODEL_HOST", "SLACK_HOST"], privilegedFields: true } },
    mcp: { ledger: { command: process.execPath, args: [join(import.meta.dirname, "ledger.js")] } },
    agents: [
      { name: "archivist", ...on("chat"), memory: { ...stores, model: on("extract") } },
      { name: "assistant", ...on("chat"), tools: ["calculate", "mcp:ledger"] },
      { name: "brief", ...on("chat"), memory: { maxMessages: 4, model: on("summarise") } },
      { name: "cashier", ...on("chat"), tools: [{ name: "calculate", needsApproval: true }] },
    ],
    teams: [{ name: "desk", mode: "handoff", members: ["assistant", "cashier"] }],
    workflows: [
      {
        name: "review",
        steps: [
          { name: "draft", agent: "assistant", input: "Write about {{input}}", saveAs: "draft" },
          {
            name: "ask",
            waitFor: "Publish this? {{state.draft}}",
            schema: { type: "boolean" },
            saveAs: "ok",
          },
        ],
        answer: "{{state.ok}}: {{state.draft}}",
      },
    ],
  };
}

const textOf = (content) =>
  typeof content === "string"
    ? content
    : content.map((part) => part.text ?? textOf(part.content ?? "")).join("");

/** The mock provider's rules. An input with `Call: [{ name, args }]` has those tools called. */
export function reply({ model, messages, tools }) {
  if (model === "extract") return JSON.stringify(LEARNT);
  if (model === "summarise") return "They counted up from one.";
  const turn = messages.slice(messages.findLastIndex(({ role }) => role === "user"));
  const input = textOf(turn[0].content);
  const results = turn.filter(({ role }) => role === "tool").map(({ content }) => textOf(content));
  const calls = JSON.parse(/Call: (\[.*\])/.exec(input)?.[1] ?? "[]");
  const offered = calls.filter((call) => tools?.some(({ name }) => name === call.name));
  if (results.length > 0) return `Results: ${results.join("")}`;
  if (offered.length > 0) return { toolCalls: offered };
  return input === "Fail" ? { error: "invalid-request" } : `You said: ${input}`;
}

/** Calls as one of `USERS`, or as "anonymous". An event stream gives its events, up to the one whose id is `last`. */
export async function call(url, user, route, { body, headers, last } = {}) {
  const [method, path] = route.split(" ");
  const response = await fetch(url + path, {
    method,
    body: JSON.stringify(body),
    headers: {
      "content-type": "application/json",
      ...(user in USERS && { authorization: `Bearer ${user}-token` }),
      ...headers,
    },
  });
  if (!response.headers.get("content-type").includes("event-stream")) return response.json();
  const events = [];
  let rest = "";
  for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop();
    for (const line of lines) if (line.startsWith("data: ")) events.push(JSON.parse(line.slice(6)));
    if (events.length >= last) break;
  }
  return events.slice(0, last);
}
