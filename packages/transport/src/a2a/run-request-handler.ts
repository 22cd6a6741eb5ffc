import {
  type AgentCard,
  type CancelTaskRequest,
  type DeleteTaskPushNotificationConfigRequest,
  type GetTaskPushNotificationConfigRequest,
  type GetTaskRequest,
  type ListTaskPushNotificationConfigsRequest,
  type ListTaskPushNotificationConfigsResponse,
  type ListTasksRequest,
  type ListTasksResponse,
  type Message,
  Role,
  type SendMessageRequest,
  type StreamResponse,
  type SubscribeToTaskRequest,
  type Task,
  type TaskPushNotificationConfig,
} from "@a2a-js/sdk";
import {
  PushNotificationNotSupportedError,
  RequestMalformedError,
  TaskNotCancelableError,
  TaskNotFoundError,
  UnsupportedOperationError,
} from "@a2a-js/sdk/errors";
import type { A2ARequestHandler, ServerCallContext } from "@a2a-js/sdk/server";
import { isFinalStatus } from "@keelson/contracts";
import type { RunState } from "@keelson/core";
import { Caller } from "./caller.js";
import { buildCard, type CardSource } from "./card.js";
import { DEFAULT_PAGE_SIZE, findTasks } from "./list-tasks.js";
import type { Webhooks } from "./push/webhooks.js";
import { answerTask, startTask } from "./receive-message.js";
import { TaskProjection } from "./task-projection.js";
import { answerMessage } from "./task-view.js";
import { LEGACY } from "./versions.js";

export type TaskStream = AsyncGenerator<StreamResponse, void, undefined>;

export interface HandlerSetup {
  card: CardSource;
  webhooks: Webhooks | undefined;
  streamArtifacts: boolean;
  repliesWithMessage: ((run: RunState) => boolean) | undefined;
}

/** Where a stream begins. It goes on to `run`'s newest event, and from there until the task is settled. */
interface StreamStart {
  run: RunState;
  after?: number;
  /** Whether a task that is waiting now is followed further. */
  outlastsWait?: boolean;
  historyLength?: number;
}

/** A2A over `Runs`. A task is a run and a context is a session, so this holds no state of its own. */
export class RunRequestHandler implements A2ARequestHandler {
  readonly #setup: HandlerSetup;
  /** The SDK reads only versions and capabilities from this one, on every request. Those never change. */
  readonly #cardForSdk: AgentCard;

  constructor(setup: HandlerSetup) {
    this.#setup = setup;
    this.#cardForSdk = buildCard(setup.card, "");
  }

  async getAgentCard(): Promise<AgentCard> {
    return this.#cardForSdk;
  }

  sendMessage(params: SendMessageRequest, context: ServerCallContext): Promise<Task | Message> {
    return answer(context, async ({ runs, signal }) => {
      const { run, historyLength } = await this.#receive(params, context);
      const waits = !params.configuration?.returnImmediately;
      const shown = waits ? await runs.wait(run.runId, { signal }) : run;
      if (waits && shown.status === "completed" && this.#setup.repliesWithMessage?.(shown))
        return answerMessage(shown);
      return (await this.#read(shown, context)).toTask(historyLength);
    });
  }

  sendMessageStream(params: SendMessageRequest, context: ServerCallContext): TaskStream {
    return this.#follow(context, () => this.#receive(params, context));
  }

  resubscribe({ id }: SubscribeToTaskRequest, context: ServerCallContext): TaskStream {
    return this.#follow(context, async ({ runs, request }) => {
      const run = await runs.get(checkTaskId(id));
      const after = checkEventId(request.get("last-event-id"));
      // Version 1.0 demands this refusal. A 0.3 client expects the finished task, and one that was cut off expects the rest.
      if (isFinalStatus(run.status) && context.requestedVersion !== LEGACY && after === undefined) {
        throw new UnsupportedOperationError(`The task has ended as ${run.status}. Get it to see the result.`);
      }
      return { run, after, outlastsWait: context.requestedVersion !== LEGACY && !isFinalStatus(run.status) };
    });
  }

  getTask({ id, historyLength }: GetTaskRequest, context: ServerCallContext): Promise<Task> {
    return answer(context, async ({ runs }) => {
      const length = checkHistoryLength(historyLength);
      return (await this.#read(await runs.get(checkTaskId(id)), context)).toTask(length);
    });
  }

  cancelTask({ id }: CancelTaskRequest, context: ServerCallContext): Promise<Task> {
    return answer(context, async ({ runs }) => {
      const run = await runs.cancel(checkTaskId(id));
      if (run.status === "canceled") return (await this.#read(run, context)).toTask();
      throw new TaskNotCancelableError(`The task has already ended as ${run.status}.`);
    });
  }

  listTasks(params: ListTasksRequest, context: ServerCallContext): Promise<ListTasksResponse> {
    return answer(context, async (caller) => {
      const length = checkHistoryLength(params.historyLength);
      const { runs, total, nextCursor = "" } = await findTasks(caller.runs, params);
      const tasks: Task[] = [];
      for (const run of runs) {
        const task = (await this.#read(run, context)).toTask(length);
        tasks.push(params.includeArtifacts ? task : { ...task, artifacts: [] });
      }
      return {
        tasks,
        nextPageToken: nextCursor,
        pageSize: params.pageSize ?? DEFAULT_PAGE_SIZE,
        totalSize: total,
      };
    });
  }

  async getAuthenticatedExtendedAgentCard(): Promise<never> {
    throw new UnsupportedOperationError("This server has no extended agent card.");
  }

  createTaskPushNotificationConfig(
    config: TaskPushNotificationConfig,
    context: ServerCallContext,
  ): Promise<TaskPushNotificationConfig> {
    return this.#withWebhooks(config.taskId, context, async (webhooks, { runs }, runId) => {
      await webhooks.check(config);
      return webhooks.add(runs, runId, config, context.requestedVersion);
    });
  }

  getTaskPushNotificationConfig(
    { taskId, id }: GetTaskPushNotificationConfigRequest,
    context: ServerCallContext,
  ): Promise<TaskPushNotificationConfig> {
    return this.#withWebhooks(taskId, context, async (webhooks, { runs }, runId) => {
      const config = await webhooks.get(runs, runId, id);
      if (!config) throw new TaskNotFoundError("The task has no push notification config with this id.");
      return config;
    });
  }

  listTaskPushNotificationConfigs(
    { taskId }: ListTaskPushNotificationConfigsRequest,
    context: ServerCallContext,
  ): Promise<ListTaskPushNotificationConfigsResponse> {
    return this.#withWebhooks(taskId, context, async (webhooks, { runs }, runId) => ({
      configs: await webhooks.list(runs, runId),
      nextPageToken: "",
    }));
  }

  deleteTaskPushNotificationConfig(
    { taskId, id }: DeleteTaskPushNotificationConfigRequest,
    context: ServerCallContext,
  ): Promise<void> {
    return this.#withWebhooks(taskId, context, (webhooks, { runs }, runId) =>
      webhooks.remove(runs, runId, id),
    );
  }

  protected streamsArtifacts(_context: ServerCallContext): boolean {
    return this.#setup.streamArtifacts;
  }

  async #receive(params: SendMessageRequest, context: ServerCallContext): Promise<StreamStart> {
    const caller = Caller.of(context);
    const { message, configuration, metadata } = params;
    if (message?.role !== Role.ROLE_USER) throw new RequestMalformedError("message.role must be the user's.");
    const historyLength = checkHistoryLength(configuration?.historyLength);
    const webhook = configuration?.taskPushNotificationConfig;
    if (webhook) await this.#webhooks().check(webhook);
    const agents = this.#setup.card.agents();
    const run = message.taskId
      ? await answerTask(caller, message, agents)
      : await startTask(caller, message, agents, {
          agentName: message.metadata?.agentName ?? metadata?.agentName,
          locals: message.metadata?.locals ?? metadata?.locals,
        });
    if (webhook) await this.#webhooks().add(caller.runs, run.runId, webhook, context.requestedVersion);
    return { run, historyLength };
  }

  async *#follow(context: ServerCallContext, open: (caller: Caller) => Promise<StreamStart>): TaskStream {
    const caller = Caller.of(context);
    try {
      if (!this.#cardForSdk.capabilities?.streaming)
        throw new UnsupportedOperationError("This server does not stream.");
      const { run, after = Infinity, outlastsWait, historyLength } = await open(caller);
      const task = await this.#read({ ...run, lastEventId: Math.min(after, run.lastEventId) }, context);
      const isOver = (): boolean =>
        task.isSettled && task.run.lastEventId >= run.lastEventId + (outlastsWait ? 1 : 0);
      caller.eventId = task.run.lastEventId;
      yield { payload: { $case: "task", value: task.toTask(historyLength) } };
      if (isOver()) {
        // A 0.3 client takes a stream with no `final` status for one that was cut off.
        if (context.requestedVersion === LEGACY) yield task.statusUpdate();
        return;
      }
      for await (const event of caller.runs.events(run.runId, {
        after: caller.eventId,
        signal: caller.signal,
      })) {
        const updates = task.apply(event);
        for (const update of updates) {
          // An event counts as received with the last of its updates.
          caller.eventId = update === updates.at(-1) ? event.id : event.id - 1;
          yield update;
        }
        if (isOver()) return;
      }
    } catch (thrown) {
      if (!caller.signal.aborted) throw caller.translate(thrown);
    }
  }

  #read(run: RunState, context: ServerCallContext): Promise<TaskProjection> {
    const view = {
      streamArtifacts: this.streamsArtifacts(context),
      traceArtifacts: this.#setup.card.sendsTraces,
    };
    return TaskProjection.read(Caller.of(context).runs, run, view);
  }

  #withWebhooks<Result>(
    taskId: string,
    context: ServerCallContext,
    work: (webhooks: Webhooks, caller: Caller, runId: string) => Promise<Result>,
  ): Promise<Result> {
    return answer(context, async (caller) =>
      work(this.#webhooks(), caller, (await caller.runs.get(checkTaskId(taskId))).runId),
    );
  }

  #webhooks(): Webhooks {
    if (this.#setup.webhooks) return this.#setup.webhooks;
    throw new PushNotificationNotSupportedError("This server does not send push notifications.");
  }
}

async function answer<Result>(
  context: ServerCallContext,
  work: (caller: Caller) => Promise<Result>,
): Promise<Result> {
  const caller = Caller.of(context);
  try {
    return await work(caller);
  } catch (thrown) {
    throw caller.translate(thrown);
  }
}

function checkTaskId(id: unknown): string {
  if (typeof id === "string" && id) return id;
  throw new RequestMalformedError("id must be the id of a task.");
}

function checkEventId(header: string | undefined): number | undefined {
  if (!header) return undefined;
  if (/^\d{1,15}$/.test(header)) return Number(header);
  throw new RequestMalformedError("Last-Event-ID must be the id of an event: a whole number.");
}

function checkHistoryLength(length: number | null | undefined): number | undefined {
  if (length === undefined || length === null) return undefined;
  if (Number.isInteger(length) && length >= 0) return length;
  throw new RequestMalformedError("historyLength must be a whole number, 0 or more.");
}
