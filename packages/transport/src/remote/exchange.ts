import { setTimeout as sleep } from "node:timers/promises";
import type { Message, StreamResponse } from "@a2a-js/sdk";
import { abortError, isKeelsonError } from "@keelson/contracts";
import type { Connection } from "./connection.js";
import type { RemoteTask } from "./remote-task.js";

const FIRST_POLL_MS = 100;
const LONGEST_POLL_MS = 2000;
const OUTAGE_MS = 30_000;
const FAREWELL_MS = 2000;

/**
 * Sends `message`, if there is one, and yields the task's updates until the caller stops. If the agent does
 * not stream, or its stream breaks, the task is asked for again and again.
 */
export async function* exchange(
  connection: Connection,
  task: RemoteTask,
  message: Message | undefined,
  signal: AbortSignal,
): AsyncGenerator<StreamResponse> {
  try {
    const client = await connection.client();
    signal.throwIfAborted();
    if (message) yield* send(connection, task, message, signal);
    const request = { id: task.ids?.taskId ?? "", tenant: "" };
    if (!task.ids)
      throw connection.failure("provider_bad_response", "answered with neither a task nor a message.");
    for (let wait = FIRST_POLL_MS, heardAt = Date.now(); ; wait = Math.min(wait * 1.5, LONGEST_POLL_MS)) {
      try {
        yield { payload: { $case: "task", value: await client.getTask(request, { signal }) } };
        heardAt = Date.now();
      } catch (error) {
        if (!mayPass(connection.explain(error)) || Date.now() - heardAt > OUTAGE_MS) throw error;
      }
      await sleep(wait, undefined, { signal });
    }
  } catch (error) {
    throw signal.aborted ? abortError(signal) : connection.explain(error);
  }
}

/** A failure to cancel is not reported, as the run has a reason of its own to end. */
export async function cancel(connection: Connection, taskId: string): Promise<void> {
  const request = { id: taskId, tenant: "", metadata: undefined };
  await connection
    .client()
    .then((client) => client.cancelTask(request, { signal: AbortSignal.timeout(FAREWELL_MS) }))
    .catch(() => {});
}

async function* send(
  connection: Connection,
  task: RemoteTask,
  message: Message,
  signal: AbortSignal,
): AsyncGenerator<StreamResponse> {
  const client = await connection.client();
  const controller = new AbortController();
  // A task cannot be canceled before its id is known, so its first update gets a moment to arrive.
  const giveUp = (): void => void setTimeout(() => controller.abort(), task.ids ? 0 : FAREWELL_MS).unref();
  signal.addEventListener("abort", giveUp);
  const options = { signal: controller.signal };
  const configuration = {
    acceptedOutputModes: [],
    taskPushNotificationConfig: undefined,
    returnImmediately: true,
  };
  const request = { message, tenant: "", metadata: undefined };
  let isAccepted = false;
  try {
    if (!client.streams) {
      const reply = await client.transport.sendMessage(
        { ...request, configuration },
        { ...options, serviceParameters: { "A2A-Version": client.protocolVersion } },
      );
      yield {
        payload: "messageId" in reply ? { $case: "message", value: reply } : { $case: "task", value: reply },
      };
      return;
    }
    for await (const update of client.sendMessageStream({ ...request, configuration: undefined }, options)) {
      isAccepted = true;
      yield update;
      signal.throwIfAborted();
    }
  } catch (error) {
    if (!isAccepted || signal.aborted) throw error;
  } finally {
    signal.removeEventListener("abort", giveUp);
    controller.abort();
  }
}

function mayPass(error: unknown): boolean {
  return isKeelsonError(error, "provider_unavailable") || isKeelsonError(error, "provider_rate_limit");
}
