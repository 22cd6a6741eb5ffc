import type { TaskPushNotificationConfig } from "@a2a-js/sdk";
import { checkFormat, isKeelsonError, KeelsonError, storageKey } from "@keelson/contracts";
import type { OwnedRuns, SecretBox } from "@keelson/core";

export interface Webhook {
  config: TaskPushNotificationConfig;
  /** That of its registration, and so of its notifications. */
  protocolVersion: string;
  /** The event of the latest notification that a process has taken on. */
  takenThrough: number;
}

/** As it was read. */
export type FoundWebhook = Webhook & { version: string };

type Stored = Omit<Webhook, "config"> & { v: number; config: string | Webhook["config"] };

const FORMAT = 1;
const KEPT_MS = 30 * 86_400_000;
const PREFIX = "webhook:";

/** One task's webhooks, kept beside its run. With `secrets`, their addresses and credentials are encrypted. */
export class WebhookStore {
  readonly #runs: OwnedRuns;
  readonly #runId: string;
  readonly #secrets: SecretBox | undefined;

  constructor(runs: OwnedRuns, runId: string, secrets: SecretBox | undefined) {
    this.#runs = runs;
    this.#runId = runId;
    this.#secrets = secrets;
  }

  async list(): Promise<FoundWebhook[]> {
    const records = await this.#runs.attachments(this.#runId).list();
    return records
      .filter(({ key }) => key.startsWith(PREFIX))
      .map(({ key, value, version }) => {
        const { config, protocolVersion, takenThrough } = checkFormat<Stored>(
          value,
          FORMAT,
          "A stored webhook",
        );
        return { config: this.#open(config, key), protocolVersion, takenThrough, version };
      });
  }

  /** With a `version`, it resolves to false if the webhook has changed since it was read. */
  async put({ config, version, ...rest }: Webhook & { version?: string }): Promise<boolean> {
    const name = PREFIX + config.id;
    const sealed = this.#secrets?.seal(JSON.stringify(config), storageKey(this.#runId, name));
    const stored: Stored = { v: FORMAT, config: sealed ?? config, ...rest };
    try {
      await this.#runs.attachments(this.#runId).put(name, stored, { ifVersion: version, ttlMs: KEPT_MS });
      return true;
    } catch (error) {
      if (!isKeelsonError(error, "conflict")) throw error;
      return false;
    }
  }

  async delete(id: string): Promise<void> {
    await this.#runs.attachments(this.#runId).delete(PREFIX + id);
  }

  #open(config: Stored["config"], name: string): Webhook["config"] {
    if (typeof config !== "string") return config;
    if (this.#secrets) return JSON.parse(this.#secrets.open(config, storageKey(this.#runId, name)));
    throw new KeelsonError(
      "invalid_config",
      "A stored webhook is encrypted, and this server was given no secret key.",
    );
  }
}
