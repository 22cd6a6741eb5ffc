import {
  type AgentCard,
  type CancelTaskRequest,
  type GetTaskRequest,
  Role,
  type SendMessageRequest,
  type StreamResponse,
  type SubscribeToTaskRequest,
  type Task,
} from "@a2a-js/sdk";
import {
  PushNotificationNotSupportedError,
  RequestMalformedError,
  TaskNotCancelableError,
  UnsupportedOperationError,
} from "@a2a-js/sdk/errors";
import type { A2ARequestHandler, ServerCallContext } from "@a2a-js/sdk/server";
import { checkId, isFinalStatus } from "@keelson/contracts";
import type { RunState } from "@keelson/core";
import { providerKeysOf } from "../auth/provider-keys.js";
import { Caller } from "./caller.js";
import { buildCard, type CardSource } from "./card.js";
import { toRunInput, writtenText } from "./parts.js";
import { chooseAgent } from "./routing.js";
import { taskUpdates } from "./task-updates.js";
import { type TaskViewOptions, toTask } from "./task-view.js";
import { LEGACY } from "./versions.js";

export type TaskStream = AsyncGenerator<StreamResponse, void, undefined>;

type View = Omit<TaskViewOptions, "streamArtifacts">;

/** A2A over `Runs`. A task is a run and a context is a session, so this holds no state of its own. */
export class RunRequestHandler implements A2ARequestHandler {
  readonly #card: CardSource;
  /** The SDK reads only versions and capabilities from this one, on every request. Those never change. */
  readonly #cardForSdk: AgentCard;
  readonly #streamArtifacts: boolean;

  constructor(card: CardSource, streamArtifacts: boolean) {
    this.#card = card;
    this.#cardForSdk = buildCard(card, "");
    this.#streamArtifacts = streamArtifacts;
  }

  async getAgentCard(): Promise<AgentCard> {
    return this.#cardForSdk;
  }

  sendMessage(params: SendMessageRequest, context: ServerCallContext): Promise<Task> {
    return answer(context, async (caller) => {
      const { run, view } = await this.#start(params, caller);
      if (params.configuration?.returnImmediately) return this.#task(run, view, context);
      return this.#task(await caller.runs.wait(run.runId, { signal: caller.signal }), view, context);
    });
  }

  sendMessageStream(params: SendMessageRequest, context: ServerCallContext): TaskStream {
    return this.#follow(context, (caller) => this.#start(params, caller));
  }

  resubscribe({ id }: SubscribeToTaskRequest, context: ServerCallContext): TaskStream {
    return this.#follow(context, async ({ runs }) => {
      const run = await runs.get(checkTaskId(id));
      // Version 1.0 demands this refusal. A 0.3 client expects the finished task.
      if (isFinalStatus(run.status) && context.requestedVersion !== LEGACY) {
        throw new UnsupportedOperationError(`The task has ended as ${run.status}. Get it to see the result.`);
      }
      return { run, view: {} };
    });
  }

  getTask({ id, historyLength }: GetTaskRequest, context: ServerCallContext): Promise<Task> {
    return answer(context, async ({ runs }) => {
      const view = { historyLength: checkHistoryLength(historyLength) };
      return this.#task(await runs.get(checkTaskId(id)), view, context);
    });
  }

  cancelTask({ id }: CancelTaskRequest, context: ServerCallContext): Promise<Task> {
    return answer(context, async ({ runs }) => {
      const run = await runs.cancel(checkTaskId(id));
      if (run.status === "canceled") return this.#task(run, {}, context);
      throw new TaskNotCancelableError(`The task has already ended as ${run.status}.`);
    });
  }

  async listTasks(): Promise<never> {
    throw new UnsupportedOperationError("This server does not list tasks.");
  }

  async getAuthenticatedExtendedAgentCard(): Promise<never> {
    throw new UnsupportedOperationError("This server has no extended agent card.");
  }

  readonly createTaskPushNotificationConfig = refusePush;
  readonly getTaskPushNotificationConfig = refusePush;
  readonly listTaskPushNotificationConfigs = refusePush;
  readonly deleteTaskPushNotificationConfig = refusePush;

  protected streamsArtifacts(_context: ServerCallContext): boolean {
    return this.#streamArtifacts;
  }

  async #start(
    params: SendMessageRequest,
    { runs, request }: Caller,
  ): Promise<{ run: RunState; view: View }> {
    const { message, configuration, metadata } = params;
    if (message?.role !== Role.ROLE_USER) throw new RequestMalformedError("message.role must be the user's.");
    if (configuration?.taskPushNotificationConfig) await refusePush();
    const historyLength = checkHistoryLength(configuration?.historyLength);
    if (message.taskId) {
      const { sessionId } = await runs.get(message.taskId);
      throw new UnsupportedOperationError(
        `A task takes one message. To go on, send no taskId, and the contextId ${JSON.stringify(sessionId)}.`,
      );
    }
    const named: unknown = message.metadata?.agentName ?? metadata?.agentName;
    const agent = chooseAgent(this.#card.agents(), named, writtenText(message.parts));
    const run = await runs.start(agent, toRunInput(message.parts), {
      sessionId: message.contextId ? checkId("contextId", message.contextId) : undefined,
      ...providerKeysOf({ headers: request.headers }, agent),
    });
    return { run, view: { historyLength, messageId: message.messageId } };
  }

  async *#follow(
    context: ServerCallContext,
    open: (caller: Caller) => Promise<{ run: RunState; view: View }>,
  ): TaskStream {
    const caller = Caller.of(context);
    try {
      const { run, view } = await open(caller);
      yield { payload: { $case: "task", value: this.#task(run, view, context) } };
      if (isFinalStatus(run.status) || run.requests) return;
      const events = caller.runs.events(run.runId, { after: run.lastEventId, signal: caller.signal });
      yield* taskUpdates(run, events, this.streamsArtifacts(context));
    } catch (thrown) {
      if (!caller.signal.aborted) throw caller.translate(thrown);
    }
  }

  #task(run: RunState, view: View, context: ServerCallContext): Task {
    return toTask(run, { ...view, streamArtifacts: this.streamsArtifacts(context) });
  }
}

async function answer(context: ServerCallContext, work: (caller: Caller) => Promise<Task>): Promise<Task> {
  const caller = Caller.of(context);
  try {
    return await work(caller);
  } catch (thrown) {
    throw caller.translate(thrown);
  }
}

export async function refusePush(): Promise<never> {
  throw new PushNotificationNotSupportedError("This server does not send push notifications.");
}

function checkTaskId(id: unknown): string {
  if (typeof id === "string" && id) return id;
  throw new RequestMalformedError("id must be the id of a task.");
}

function checkHistoryLength(length: number | null | undefined): number | undefined {
  if (length === undefined || length === null) return undefined;
  if (Number.isInteger(length) && length >= 0) return length;
  throw new RequestMalformedError("historyLength must be a whole number, 0 or more.");
}
