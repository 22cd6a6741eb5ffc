import { setTimeout as sleep } from "node:timers/promises";
import type { Api } from "./api.js";
import {
  CALLERS_KEY,
  isFinal,
  type Message,
  type RunEvent,
  type RunRecord,
  type RunReply,
  type SessionRecord,
} from "./evidence.js";
import type { Session } from "./plan.js";
import { chance } from "./random.js";

export interface ClientOptions {
  seed: number;
  api: Api;
  onSurprise(description: string): void;
}

const HANG_UP_RATE = 0.08;
const REPEAT_RATE = 0.15;

/** Plays one session as a careful program would, and notes what it is told. It judges nothing. */
export class Client {
  readonly record: SessionRecord;
  readonly #options: ClientOptions;

  constructor(session: Session, options: ClientOptions) {
    const runs = session.turns.map((turn) => ({
      turn,
      streamed: [],
      connections: 0,
      replayed: [],
      afterFinal: [],
    }));
    this.record = { session, runs, listed: [], history: [] };
    this.#options = options;
  }

  /** The runs that it is following, and has not seen end. */
  get waitingFor(): number {
    return this.record.runs.filter(
      ({ turn, runId, streamed }) => turn.isWatched && runId && !streamed.some(isFinal),
    ).length;
  }

  /** Each turn is sent once the one before it is accepted, and so mostly before that one has ended. */
  async play(): Promise<void> {
    const { seed } = this.#options;
    const sidelines: Promise<unknown>[] = [];
    // They give up only at the time limit, and the checker then finds their run unfinished.
    const meanwhile = (work: Promise<unknown>): void => void sidelines.push(work.catch(() => {}));
    for (const run of this.record.runs) {
      const { label, isWatched, cancelAfterMs } = run.turn;
      // Twice at once, as when a client gives up on a reply that is on its way.
      await Promise.all([
        this.#submit(run),
        chance(seed, label, "repeat") < REPEAT_RATE && this.#submit(run),
      ]);
      if (isWatched) meanwhile(this.#follow(run));
      if (cancelAfterMs !== undefined) meanwhile(sleep(cancelAfterMs).then(() => this.#cancel(run)));
      await sleep(1000 * chance(seed, label, "gap"));
    }
    await Promise.all(sidelines);
  }

  /** Reads everything once more, and the runs that had no reader for the first time. */
  async collect(): Promise<void> {
    const { api } = this.#options;
    const { session, runs } = this.record;
    for (const run of runs) {
      if (!run.runId) continue;
      if (!run.turn.isWatched) {
        run.firstReadAt = Date.now();
        await this.#follow(run);
      }
      run.final = (await api.call<RunReply>(`/runs/${run.runId}`)).body;
      const last = run.streamed.at(-1);
      if (!last || !isFinal(last)) continue;
      run.replayed = await api.replay(run.runId, 0);
      run.afterFinal = await api.replay(run.runId, run.replayed.at(-1)?.id ?? 0);
    }
    const listing = await api.call<{ runs: RunReply[] }>(`/runs?sessionId=${session.id}`);
    this.record.listed = listing.body.runs.map(({ runId }) => runId);
    // The export has the history as it is stored. The session's own route adds the turns that only runs hold.
    const exported = await api.call<{ sessions?: { sessionId: string; messages: Message[] }[] }>(
      "/memories/export",
    );
    this.record.history =
      exported.body.sessions?.find(({ sessionId }) => sessionId === session.id)?.messages ?? [];
  }

  async #submit(run: RunRecord): Promise<void> {
    const { id: sessionId, target } = this.record.session;
    const { runId } = await this.#post(run, `/${target}/run`, { input: run.turn.label, sessionId }, [202]);
    if (run.runId && run.runId !== runId) this.#options.onSurprise(`${run.turn.label} was given two ids.`);
    run.runId = runId;
  }

  async #cancel(run: RunRecord): Promise<void> {
    run.statusOnCancel = (await this.#post(run, `/runs/${run.runId}/cancel`, {}, [200])).status;
  }

  async #follow(run: RunRecord): Promise<void> {
    const { seed, api } = this.#options;
    for (; run.runId; run.connections++) {
      for await (const event of api.events(run.runId, run.streamed.at(-1)?.id ?? 0)) {
        run.streamed.push(event);
        if (isFinal(event)) return;
        if (event.type === "run.suspended") await this.#answer(run, event);
        if (chance(seed, run.turn.label, event.id) < HANG_UP_RATE) break;
      }
    }
  }

  async #answer(run: RunRecord, { missingKeys, requests = [] }: RunEvent): Promise<void> {
    if (missingKeys) await this.#post(run, `/runs/${run.runId}/resume`, {}, [202]);
    for (const { id } of requests) {
      // As from two open tabs. A conflict may also answer the retry of one that counted.
      const send = (): Promise<unknown> =>
        this.#post(run, `/runs/${run.runId}/requests/${id}`, { approved: run.turn.approves }, [202, 409]);
      await Promise.all([send(), send()]);
    }
  }

  async #post({ turn }: RunRecord, path: string, fields: object, allowed: number[]): Promise<RunReply> {
    const headers = {
      "idempotency-key": turn.label,
      ...(turn.hasOwnKey && { "x-openai-api-key": CALLERS_KEY }),
    };
    const { status, body } = await this.#options.api.call<RunReply>(
      path,
      { ...fields, background: true },
      headers,
    );
    if (!allowed.includes(status))
      this.#options.onSurprise(`${turn.label}: ${path} answered ${status}: ${JSON.stringify(body)}`);
    return body;
  }
}
