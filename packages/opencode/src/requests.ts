import type { BackendRequest } from "@keelson/coding-agent";
import type { PermissionRequest, QuestionRequest } from "@opencode-ai/sdk/v2/client";
import { type Client, call } from "./api.js";

const STOP_TIMEOUT_MS = 5000;

/** What a session waits for. Its subagents ask from sessions of their own. */
export async function openRequests(
  client: Client,
  session: string,
): Promise<{ permissions: PermissionRequest[]; questions: QuestionRequest[] }> {
  const isWithin = async (sessionID: string | undefined): Promise<boolean> =>
    sessionID === session ||
    (sessionID !== undefined &&
      isWithin((await call((options) => client.session.get({ sessionID }, options)))?.parentID));
  const own = async <Request extends { sessionID: string }>(all: Request[] = []): Promise<Request[]> => {
    const verdicts = await Promise.all(all.map(({ sessionID }) => isWithin(sessionID)));
    return all.filter((_, index) => verdicts[index]);
  };
  const [permissions, questions] = await Promise.all([
    call((options) => client.permission.list({}, options)).then(own),
    call((options) => client.question.list({}, options)).then(own),
  ]);
  return { permissions, questions };
}

/** Aborts the session's turn, if it has one, and withdraws what it asked. */
export async function stopSession(client: Client, sessionID: string): Promise<void> {
  await call((options) => client.session.abort({ sessionID }, options), STOP_TIMEOUT_MS);
  const { permissions, questions } = await openRequests(client, sessionID);
  for (const { id } of permissions)
    await call((options) => client.permission.reply({ requestID: id, reply: "reject" }, options));
  for (const { id } of questions) await call((options) => client.question.reject({ requestID: id }, options));
}

/** `input` is that of the call that asks. A request alone says nothing of an MCP tool's arguments. */
export function approvalOf(
  client: Client,
  request: PermissionRequest,
  input: object | undefined,
): BackendRequest {
  const { id, permission, metadata, patterns } = request;
  const details = { ...metadata, ...input };
  return {
    kind: "approval",
    id,
    tool: permission,
    args: Object.keys(details).length > 0 ? details : { patterns },
    async reply({ approved, reason }): Promise<void> {
      // Never "always", which would reach other sessions. With a message, the model goes on after a denial.
      const reply = approved ? "once" : "reject";
      await call((options) => client.permission.reply({ requestID: id, reply, message: reason }, options));
    },
  };
}

/** One for each question. OpenCode takes their answers together. */
export function questionsOf(client: Client, { id, questions }: QuestionRequest): BackendRequest[] {
  const answers = new Map<number, string[]>();
  return questions.map(({ question, options: choices }, index) => ({
    kind: "question",
    id: `${id}:${index}`,
    prompt: question,
    choices: choices.map(({ label }) => label),
    async reply({ value }): Promise<void> {
      answers.set(
        index,
        [value].flat().map((item) => (typeof item === "string" ? item : JSON.stringify(item))),
      );
      if (answers.size < questions.length) return;
      const all = questions.map((_, position) => answers.get(position) ?? []);
      await call((options) => client.question.reply({ requestID: id, answers: all }, options));
    },
  }));
}
