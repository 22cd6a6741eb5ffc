import { type MockReply, type MockRequest, startMockProvider } from "@keelson/testing";
import { type Message, type ModelCall, serialsIn, textIn } from "./evidence.js";
import { chance, pick } from "./random.js";

export interface Provider {
  baseURL: string;
  calls: ModelCall[];
  refusals(): string[];
  /** How many answers this replica is being sent that will have it pay. */
  paymentsOnTheWayTo(replica: string): number;
  close(): Promise<void>;
}

const FAULTS: Readonly<Record<string, MockReply>> = {
  "429": { error: { status: 429, retryAfterMs: 200 } },
  "500": { error: { status: 500 } },
  cut: { cut: true },
  reset: { cut: "reset" },
};
const FAULT_RATE = 0.1;
// Fewer than the models' retries, so that no run has an excuse to fail.
const MAX_FAULTS_A_STEP = 2;

/** A model that follows a script, signs each answer with a serial number, and fails now and then. */
export async function startProvider(seed: number): Promise<Provider> {
  const calls: ModelCall[] = [];
  const attempts = new Map<string, number>();
  const paying = new Set<MockRequest>();

  function reply(request: MockRequest): MockReply {
    const messages = request.messages as Message[];
    const [input, ...rest] = messages.slice(messages.findLastIndex(({ role }) => role === "user"));
    const label = textIn(input as Message);
    const answers = rest.filter(({ role }) => role === "assistant");
    const step = `${label} ${request.model} ${answers.length}`;
    const attempt = attempts.get(step) ?? 0;
    attempts.set(step, attempt + 1);
    const isFaulty = attempt < MAX_FAULTS_A_STEP && chance(seed, step, attempt) < FAULT_RATE;
    const fault = isFaulty ? pick(Object.keys(FAULTS), chance(seed, step, attempt, "kind")) : undefined;
    const serial = calls.length;
    const quotes = answers.flatMap((answer) => serialsIn(textIn(answer)));
    const replica = String(request.headers["x-replica"]);
    calls.push({ serial, label, step, at: Date.now(), replica, apiKey: request.apiKey, quotes, fault });

    const toolCalls = callsOf(request, label, answers.length).map((call, index) => ({
      ...call,
      id: `call_${label}_${answers.length}_${index}`,
    }));
    if (!fault && toolCalls.some(({ name }) => name === "pay")) {
      paying.add(request);
      void request.ended.then(() => paying.delete(request));
    }
    const text = `#${serial} ${toolCalls.length > 0 ? "Working on" : "Done with"} ${label}`;
    return { text, toolCalls, chunkDelayMs: 30, ...(fault && FAULTS[fault]) };
  }

  const mock = await startMockProvider({ reply });
  return {
    baseURL: mock.baseURL.openai,
    calls,
    refusals: () => mock.requests.flatMap(({ refused }) => refused ?? []),
    paymentsOnTheWayTo: (replica) =>
      [...paying].filter(({ headers }) => headers["x-replica"] === replica).length,
    close: mock.close,
  };
}

function callsOf(
  { model, tools }: MockRequest,
  label: string,
  step: number,
): { name: string; args: Record<string, unknown> }[] {
  if (model === "leader") {
    const name = tools[0]?.name ?? "";
    return step > 0 ? [] : [{ name, args: name.startsWith("ask") ? { input: label } : {} }];
  }
  const names = [[label.endsWith("guarded") ? "refund" : "look"], ["pay", "look"], ["pay"]][step] ?? [];
  return names.map((name) => ({ name, args: { ref: `${label}.${step}` } }));
}
