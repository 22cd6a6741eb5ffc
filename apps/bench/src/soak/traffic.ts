import type { MockReply, MockRequest } from "@keelson/testing";

export const TOKEN = "token-of-the-soak";
const RUNS_A_SESSION = 5;
export const RUNS_A_USER = 20;

type Send = (path: string, body?: object, headers?: object) => Promise<string>;
type Use = (send: Send, run: { input: string; sessionId: string }) => Promise<string>;

const AGENT = "/api/agents/assistant";
const ANSWER = "It is 42.";

/** Each makes one run, and gives a reply that must hold the second value. */
const USES: readonly (readonly [Use, string])[] = [
  [(send, run): Promise<string> => send(`${AGENT}/run`, run, { "idempotency-key": run.input }), ANSWER],
  [(send, run): Promise<string> => send(`${AGENT}/stream`, run), ANSWER],
  [(send, run): Promise<string> => send(`${AGENT}/run`, { ...run, apiKey: `key-of-${run.input}` }), ANSWER],
  [(send, run): Promise<string> => send("/api/teams/desk/run", run), ANSWER],
  [(send, run): Promise<string> => send("/api/workflows/sum/stream", run), "run.completed"],
  [(send, run): Promise<string> => send(`${AGENT}/run`, { ...run, input: "Fail" }), "provider_rejected"],
  [
    (send, { input }): Promise<string> =>
      send("/v1/chat/completions", { model: "assistant", messages: [{ role: "user", content: input }] }),
    ANSWER,
  ],
  [
    (send, { input }): Promise<string> => {
      const message = { role: "user", parts: [{ text: input }] };
      return send("/a2a/jsonrpc", { jsonrpc: "2.0", id: 1, method: "message/send", params: { message } });
    },
    ANSWER,
  ],
  [
    async (send, run): Promise<string> => {
      const { runId, requests } = JSON.parse(await send("/api/agents/careful/run", run));
      return send(`/api/runs/${runId}/requests/${requests[0].id}`, { approved: true });
    },
    ANSWER,
  ],
  [
    async (send, run): Promise<string> => {
      const { runId } = JSON.parse(await send(`${AGENT}/run`, { ...run, input: "Hang", background: true }));
      const [events] = await Promise.all([
        send(`/api/runs/${runId}/events`),
        send(`/api/runs/${runId}/cancel`, {}),
      ]);
      return events;
    },
    "run.canceled",
  ],
];

/** New users and sessions keep coming, so that whatever the server keeps for each would show. */
export async function playUser(url: string, user: number): Promise<void> {
  const send: Send = async (path, body, more) => {
    const headers = {
      authorization: `Bearer ${TOKEN}`,
      "x-user-id": `u${user}`,
      "content-type": "application/json",
      ...more,
    };
    const request = body && { method: "POST", body: JSON.stringify(body) };
    return (await fetch(url + path, { ...request, headers, signal: AbortSignal.timeout(120_000) })).text();
  };
  for (let turn = 0; turn < RUNS_A_USER; turn++) {
    const [use, expected] = USES[turn % USES.length] as (typeof USES)[number];
    const sessionId = `s${Math.floor(turn / RUNS_A_SESSION)}`;
    const reply = await use(send, { input: `question-${user}-${turn}`, sessionId });
    if (!reply.includes(expected)) throw new Error(`Run ${turn} of user ${user} gave ${reply}`);
  }
}

export function reply({ model, messages, tools }: MockRequest): MockReply {
  const last = messages.at(-1);
  if (last?.role === "tool") return { text: ANSWER };
  if (JSON.stringify(last).includes('"Fail"')) return { error: "invalid-request" };
  if (JSON.stringify(last).includes('"Hang"')) return { hang: true };
  const args = model === "leader" ? {} : { expression: "6*7" };
  return { toolCalls: [{ name: tools[0]?.name ?? "", args }] };
}
