import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import type { Task, TaskPushNotificationConfig } from "@a2a-js/sdk";
import { V03PushNotificationSerializer } from "@a2a-js/sdk/compat/v0_3/server";
import { V1PushNotificationSerializer } from "@a2a-js/sdk/server";
import { checkCounts, isKeelsonError, KeelsonError } from "@keelson/contracts";
import type { OwnedRuns, SecretBox } from "@keelson/core";
import { deadline, digest } from "@keelson/core/authoring";
import { checkHttpUrl, describeNetworkError, isPassingStatus } from "../../http/outgoing.js";
import type { Service } from "../../service.js";
import { TaskProjection } from "../task-projection.js";
import { LEGACY } from "../versions.js";
import {
  type Notification,
  permittedAddresses,
  postNotification,
  type WebhookGuard,
} from "./webhook-client.js";
import { type Webhook, WebhookStore } from "./webhook-store.js";

export interface PushOptions extends WebhookGuard {
  /** The wait before each further attempt. By default 1 s, 5 s, 30 s, 2 minutes and 10 minutes. */
  retryDelaysMs?: readonly number[];
  /** For each attempt. 10 s by default. */
  timeoutMs?: number;
  /** Encrypts the stored webhooks, which hold their callers' credentials. */
  secrets?: SecretBox;
}

const RETRY_DELAYS_MS = [1000, 5000, 30_000, 120_000, 600_000];
const LEGACY_ID = "default";
const MAX_PER_TASK = 10;
const MAX_ID_LENGTH = 64;
const MAX_FIELD_LENGTH = 8000;
const CLOSING_MS = 2000;
const SETTLING = new Set(["run.completed", "run.failed", "run.canceled", "run.suspended"]);

/** Posts a task to its webhooks whenever it ends or needs its caller. The process that stored that event does it. */
export class Webhooks {
  readonly #service: Service;
  readonly #options: PushOptions;
  readonly #underWay = new Set<Promise<void>>();
  readonly #closing = new AbortController();
  readonly #stopObserving: () => void;

  constructor(service: Service, options: PushOptions) {
    checkCounts("pushNotifications", { timeoutMs: options.timeoutMs });
    this.#service = service;
    this.#options = options;
    setMaxListeners(0, this.#closing.signal);
    this.#stopObserving = service.runs.observe(({ type }, { userId, orgId, runId }) => {
      if (SETTLING.has(type)) this.#notifySoon(service.runs.for({ userId, orgId }), runId);
    });
  }

  /** Refuses a webhook that could never be called. It is checked again for each call, as a name's address may change. */
  async check({ id, url, token, authentication }: TaskPushNotificationConfig): Promise<void> {
    if (id.length > MAX_ID_LENGTH) throw invalid(`id has more than ${MAX_ID_LENGTH} characters`);
    for (const [name, value] of Object.entries({ url, token, ...authentication })) {
      if (value.length > MAX_FIELD_LENGTH)
        throw invalid(`${name} has more than ${MAX_FIELD_LENGTH} characters`);
      if (name !== "url" && !/^[ -~]*$/.test(value)) throw invalid(`${name} must be printable ASCII`);
    }
    await permittedAddresses(checkHttpUrl(url, "A webhook's url", "invalid_input"), this.#options).catch(
      (error: unknown) => {
        // A name that cannot be resolved now may be by then.
        if (isKeelsonError(error)) throw error;
      },
    );
  }

  async add(
    runs: OwnedRuns,
    taskId: string,
    given: TaskPushNotificationConfig,
    protocolVersion: string,
  ): Promise<TaskPushNotificationConfig> {
    // Without an id of its own, the same webhook that is sent again replaces itself.
    const id = given.id || (protocolVersion === LEGACY ? LEGACY_ID : digest(given.url).slice(0, 32));
    const config = { ...given, tenant: "", taskId, id };
    const store = this.#store(runs, taskId);
    const stored = await store.list();
    if (stored.filter((webhook) => webhook.config.id !== id).length >= MAX_PER_TASK)
      throw invalid(`task has the limit of ${MAX_PER_TASK} webhooks already`);
    // One that is registered again is posted again, since its receiver may have heard nothing.
    await store.put({ config, protocolVersion, takenThrough: 0 });
    // The task may have settled before its webhook was stored.
    this.#notifySoon(runs, taskId);
    return withoutCredentials(config);
  }

  async list(runs: OwnedRuns, taskId: string): Promise<TaskPushNotificationConfig[]> {
    return (await this.#store(runs, taskId).list()).map(({ config }) => withoutCredentials(config));
  }

  /** Version 0.3 may name none, and then means the one that was given no id, or else any. */
  async get(runs: OwnedRuns, taskId: string, id: unknown): Promise<TaskPushNotificationConfig | undefined> {
    const configs = await this.list(runs, taskId);
    return configs.find((config) => config.id === (id || LEGACY_ID)) ?? (id ? undefined : configs[0]);
  }

  async remove(runs: OwnedRuns, taskId: string, id: unknown): Promise<void> {
    if (typeof id !== "string" || !id) throw invalid("id is needed to delete it");
    if (id.length <= MAX_ID_LENGTH) await this.#store(runs, taskId).delete(id);
  }

  async close(): Promise<void> {
    this.#stopObserving();
    const timer = setTimeout(() => this.#closing.abort(), CLOSING_MS);
    await Promise.all(this.#underWay);
    clearTimeout(timer);
  }

  #notifySoon(runs: OwnedRuns, taskId: string): void {
    const work: Promise<void> = this.#notify(runs, taskId)
      .catch((error: unknown) => this.#report(error, taskId))
      .finally(() => this.#underWay.delete(work));
    this.#underWay.add(work);
  }

  async #notify(runs: OwnedRuns, taskId: string): Promise<void> {
    const store = this.#store(runs, taskId);
    const webhooks = await store.list();
    if (webhooks.length === 0) return;
    const task = await TaskProjection.read(runs, await runs.get(taskId), {});
    if (!task.isSettled) return;
    const { lastEventId } = task.run;
    const deliver = async (webhook: (typeof webhooks)[number]): Promise<void> => {
      const taken = { ...webhook, takenThrough: lastEventId };
      if (await store.put(taken)) await this.#deliver(store, taken, task.toTask(0));
      // Whoever changed it may have taken on an earlier event only.
      else this.#notifySoon(runs, taskId);
    };
    const due = webhooks.filter(({ takenThrough }) => takenThrough < lastEventId);
    await Promise.all(
      due.map((webhook) => deliver(webhook).catch((error: unknown) => this.#report(error, taskId))),
    );
  }

  async #deliver(store: WebhookStore, webhook: Webhook, task: Task): Promise<void> {
    const { retryDelaysMs = RETRY_DELAYS_MS, timeoutMs = 10_000 } = this.#options;
    const notification = toNotification(webhook, task);
    const closing = this.#closing.signal;
    for (let attempt = 0; ; attempt++) {
      let problem: string;
      let mayPass = true;
      const { signal, release } = deadline("A webhook", timeoutMs, closing);
      try {
        const status = await postNotification(notification, this.#options, signal);
        if (status >= 200 && status < 300) return;
        [problem, mayPass] = [`it answered ${status}`, isPassingStatus(status)];
      } catch (error) {
        if (isKeelsonError(error)) throw error;
        problem = describeNetworkError(error);
      } finally {
        release();
      }
      const delay = mayPass ? retryDelaysMs[attempt] : undefined;
      if (delay !== undefined) await sleep(delay, undefined, { signal: closing, ref: false }).catch(() => {});
      if (delay === undefined || closing.aborted) {
        const message = `A push notification did not reach ${notification.url.origin}: ${problem}.`;
        throw new KeelsonError("provider_unavailable", message);
      }
      // One that was deleted, replaced or sent a later state must not get this one.
      const now = (await store.list()).find((other) => isSame(other, webhook));
      if (now?.takenThrough !== webhook.takenThrough) return;
    }
  }

  #store(runs: OwnedRuns, taskId: string): WebhookStore {
    return new WebhookStore(runs, taskId, this.#options.secrets);
  }

  #report(error: unknown, taskId: string): void {
    if (isKeelsonError(error, "not_found")) return;
    try {
      this.#service.onError?.(error, { method: "POST", path: `the webhook of task ${taskId}` });
    } catch {
      // A faulty logger must not crash the process.
    }
  }
}

function isSame(one: Webhook, other: Webhook): boolean {
  // As they are stored, which leaves out what is undefined.
  const plain = ({ config, protocolVersion }: Webhook): unknown =>
    JSON.parse(JSON.stringify([config, protocolVersion]));
  return isDeepStrictEqual(plain(one), plain(other));
}

function toNotification({ config, protocolVersion }: Webhook, task: Task): Notification {
  const { url, token, authentication } = config;
  const serializer =
    protocolVersion === LEGACY ? new V03PushNotificationSerializer() : new V1PushNotificationSerializer();
  const { body, contentType } = serializer.serialize({ payload: { $case: "task", value: task } });
  const headers: Record<string, string> = { "content-type": contentType };
  if (token) headers["x-a2a-notification-token"] = token;
  if (authentication?.credentials)
    headers.authorization = `${authentication.scheme || "Bearer"} ${authentication.credentials}`;
  return { url: new URL(url), headers, body };
}

function withoutCredentials(config: TaskPushNotificationConfig): TaskPushNotificationConfig {
  return {
    ...config,
    authentication: config.authentication && { ...config.authentication, credentials: "" },
  };
}

function invalid(problem: string): KeelsonError {
  return new KeelsonError("invalid_input", `The webhook's ${problem}.`);
}
