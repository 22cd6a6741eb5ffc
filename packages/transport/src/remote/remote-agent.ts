import { type Message, type Part, Role, TaskState } from "@a2a-js/sdk";
import {
  checkCounts,
  type InputRequest,
  isKeelsonError,
  type RunContext,
  type RunEvent,
  type RunInput,
  type RunResult,
  textOf,
} from "@keelson/contracts";
import {
  type Answer,
  ask,
  BaseRunnable,
  deadline,
  digest,
  openScope,
  type RunnableOptions,
  recorded,
  register,
  resultOf,
  runTurn,
  type Scope,
  Suspension,
  type Work,
} from "@keelson/core/authoring";
import { fromRunInput, textPart } from "../a2a/parts.js";
import { Connection, type ConnectionOptions } from "./connection.js";
import { cancel, exchange } from "./exchange.js";
import { requestsOf } from "./remote-requests.js";
import { joinText, RemoteTask } from "./remote-task.js";

export interface RemoteAgentOptions extends ConnectionOptions, Omit<RunnableOptions, "memory"> {
  /** Sent as `metadata.agentName`, for a server that has several agents. */
  agentName?: string;
  /** How long the task may work on one message before it is canceled. 10 minutes by default. */
  timeoutMs?: number;
}

/**
 * Someone else's A2A agent, of version 1.0 or 0.3, as a Runnable. It is sent no provider keys.
 *
 * @example
 * const legal = new RemoteAgent({ name: "legal", url: "https://legal.example.com", token });
 * const { text } = await legal.run("Is this clause usual?");
 */
export class RemoteAgent extends BaseRunnable {
  readonly kind = "agent";
  readonly #subject: string;
  readonly #connection: Connection;
  readonly #agentName: string | undefined;
  readonly #timeoutMs: number;

  constructor(options: RemoteAgentOptions) {
    const { name, description, agentName, timeoutMs = 600_000 } = options;
    super("A remote agent", { name, description }, undefined);
    this.#subject = `Remote agent "${name}"`;
    checkCounts(this.#subject, { timeoutMs });
    this.#connection = new Connection(this.#subject, options);
    this.#agentName = agentName;
    this.#timeoutMs = timeoutMs;
    register(this, options);
  }

  async run(input: RunInput, context: RunContext = {}): Promise<RunResult> {
    return resultOf(this.stream(input, context));
  }

  /** Aborting it, or leaving the loop early, cancels the remote task. */
  stream(input: RunInput, context: RunContext = {}): AsyncIterable<RunEvent> {
    const scope = openScope(this, input, context);
    return runTurn(scope, undefined, () => this.#work(scope));
  }

  async *#work(scope: Scope): Work<Answer> {
    const task = new RemoteTask();
    let mayGoOn = false;
    yield { type: "step.started", step: 1 };
    try {
      yield* this.#converse(task, scope);
      return { ...this.#answerOf(task), finishReason: "stop" };
    } catch (thrown) {
      // Either goes on later, perhaps in another process, which finds the task in the journal.
      mayGoOn =
        scope.journal !== undefined &&
        (thrown instanceof Suspension || isKeelsonError(thrown, "interrupted"));
      throw thrown;
    } finally {
      if (task.ids && !mayGoOn && !task.hasEnded) await cancel(this.#connection, task.ids.taskId);
    }
  }

  async *#converse(task: RemoteTask, scope: Scope): Work<void> {
    const accepted = recorded(scope, "remote.accepted");
    const latest = accepted.at(-1);
    task.ids = latest && { taskId: latest.taskId, contextId: latest.contextId };
    let sent = accepted.length;
    for (let parts = latest ? undefined : openingParts(scope); ; ) {
      yield* this.#follow(task, parts && this.#message(parts, task, scope, sent++), scope);
      if (task.status?.state !== TaskState.TASK_STATE_INPUT_REQUIRED) return;
      parts = await answerParts(task.status.message, scope, sent);
    }
  }

  async *#follow(task: RemoteTask, message: Message | undefined, scope: Scope): Work<void> {
    const { signal, release } = deadline(this.#subject, this.#timeoutMs, scope.signal);
    const asked = JSON.stringify(task.status);
    let hasMoved = false;
    let isAnnounced = message === undefined;
    try {
      for await (const update of exchange(this.#connection, task, message, signal)) {
        const events = task.apply(update);
        if (!isAnnounced && task.ids) yield { type: "remote.accepted", ...task.ids };
        isAnnounced = true;
        yield* events;
        // After an answer, the task goes on showing the status with which it asked, until it gives another.
        hasMoved ||= update.payload?.$case === "statusUpdate" || JSON.stringify(task.status) !== asked;
        if (task.isSettled && hasMoved) return;
      }
    } finally {
      release();
    }
  }

  #message(parts: Part[], { ids }: RemoteTask, run: Scope, number: number): Message {
    // A client that keeps the conversation sends all of it, so the remote agent must not add its own record.
    const thread = (run.conversation ?? run.priorMessages) ? run.runId : run.sessionId;
    return {
      messageId: asUuid(this.name, run.runId, number),
      taskId: ids?.taskId ?? "",
      // All of our users share one credential there, so two of them with one session id must not share a context.
      contextId:
        ids?.contextId ?? asUuid(this.name, run.orgId ? [run.orgId, run.userId] : run.userId, thread),
      role: Role.ROLE_USER,
      parts,
      metadata: this.#agentName === undefined ? undefined : { agentName: this.#agentName },
      extensions: [],
      referenceTaskIds: [],
    };
  }

  #answerOf(task: RemoteTask): ReturnType<RemoteTask["answer"]> {
    const { state = TaskState.UNRECOGNIZED, message } = task.status ?? {};
    if (state === TaskState.TASK_STATE_COMPLETED) return task.answer();
    const outcome = TaskState[state].replace("TASK_STATE_", "").replace("_", "-").toLowerCase();
    const reason = joinText([message?.parts ?? []]);
    throw this.#connection.failure(
      state === TaskState.TASK_STATE_AUTH_REQUIRED ? "provider_auth" : "provider_rejected",
      `left its task as ${outcome}${reason ? `: ${reason}` : "."}`,
    );
  }
}

function openingParts({ input, conversation, priorMessages }: Scope): Part[] {
  const lines = (conversation ?? priorMessages ?? []).flatMap(({ role, content }) => {
    // A system message may hold what is remembered about the user, which is not another server's to read.
    const text = role === "user" || role === "assistant" ? textOf(content) : "";
    return text ? `${role}: ${text}` : [];
  });
  const past = lines.length > 0 ? [textPart(`The conversation so far:\n${lines.join("\n")}\n\n`)] : [];
  return [...past, ...fromRunInput(input)];
}

/** `round` is different for each time that the task waits, so that no answer is given twice. */
async function answerParts(status: Message | undefined, scope: Scope, round: number): Promise<Part[]> {
  const parts: Part[] = [];
  const unanswered: InputRequest[] = [];
  for (const { id, question, toPart } of requestsOf(status)) {
    try {
      parts.push(toPart(await ask(scope, `remote:${round}:${id}`, question)));
    } catch (thrown) {
      if (!(thrown instanceof Suspension)) throw thrown;
      unanswered.push(...thrown.requests);
    }
  }
  if (unanswered.length > 0) throw new Suspension(unanswered);
  return parts;
}

/** Some servers take no other form of id. */
function asUuid(...values: unknown[]): string {
  return digest(...values).replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-4$3-8$4-$5");
}
