import {
  abortError,
  errorMessage,
  isKeelsonError,
  KeelsonError,
  type MemoryProvider,
  type Message,
  type OwnerScope,
  ownerOf,
  type RunContext,
  type RunEvent,
  type RunInput,
  type RunResult,
  type Storage,
  textOf,
  unlessAborted,
} from "@keelson/contracts";
import {
  type Answer,
  BaseRunnable,
  digest,
  openScope,
  recorded,
  register,
  resultOf,
  runTurn,
  type Scope,
  Suspension,
  type Work,
} from "@keelson/core/authoring";
import { InMemoryStorage, keepingOrgsApart, leaseSession } from "@keelson/memory";
import type { Backend, BackendTurn, OpenedTurn, SessionPlace } from "./backend.js";
import { redact } from "./environment.js";
import { whenErased } from "./key-families.js";
import { type CodingAgentOptions, checkOptions } from "./options.js";
import { type HeldTurn, HeldTurns } from "./sessions/held-turns.js";
import { type Mapping, SessionMap } from "./sessions/session-map.js";
import { follow } from "./turn/follow.js";
import { marksOf, promptOf, turnsAfter, withPast } from "./turn/prompt.js";
import { answerOf, recordTurn, type Turn } from "./turn/record.js";
import { Workspaces } from "./workspace/workspaces.js";

/** What one `stream()` has got hold of, and must let go. */
interface Attempt {
  ids?: HeldTurn;
  turn?: BackendTurn;
  seen: RunEvent[];
}

/** A program with its own loop, tools and sessions, as a Runnable. */
export class CodingAgent extends BaseRunnable {
  readonly kind = "agent";
  declare readonly history: MemoryProvider | undefined;
  readonly #subject: string;
  readonly #options: CodingAgentOptions;
  readonly #backend: Backend;
  readonly #workspaces: Workspaces;
  readonly #sessions: SessionMap;
  readonly #held: HeldTurns;
  readonly #storage: Storage;
  readonly #detach: (() => void)[];

  constructor(options: CodingAgentOptions, backend: Backend, workspace: string | undefined) {
    super(`An agent for ${backend.label}`, options, undefined);
    this.#subject = `${backend.label} agent "${this.name}"`;
    checkOptions(this.#subject, options);
    const { memory, approvalTimeoutMs = 86_400_000 } = options;
    const settings = memory && !("write" in memory) ? memory : undefined;
    const storage = options.storage ?? this.memory?.["~storage"] ?? new InMemoryStorage();
    const agent = digest(backend.label, this.name).slice(0, 16);
    const warn = (message: string): void => this.#warn(message);
    this.#options = options;
    this.#backend = backend;
    this.#workspaces = new Workspaces({ ...options, root: workspace, agent, backend, warn });
    this.#sessions = new SessionMap(storage, agent, settings?.retentionMs);
    this.#held = new HeldTurns(storage, agent, backend, approvalTimeoutMs, warn);
    this.#storage = storage;
    this.#detach = [...new Set([storage, this.memory?.["~storage"] ?? storage])].map((erased) =>
      whenErased(erased, ({ sessionId, owner }) => this.#drop(sessionId, owner)),
    );
    if (!this.memory && this.history?.clear) this.history = this.#droppingOnClear(this.history);
    register(this, options);
  }

  /** Rejects if the instructions or skills are faulty, or something is not installed. It starts and writes nothing. */
  async check(): Promise<void> {
    await this.#workspaces.load();
    await this.#backend.check();
  }

  /** Writes a shared workspace and starts the program, so that the first run need not. */
  async start(): Promise<void> {
    await this.#held.adopt();
    if (this.#options.sharedWorkspace !== false) await this.#workspaces.prepare({});
    await this.#backend.start().catch((error: unknown) => Promise.reject(this.#withoutSecrets(error)));
  }

  /** Ends the program if it was started here. */
  async close(): Promise<void> {
    this.#held.close();
    for (const detach of this.#detach) detach();
    await this.#backend.close();
  }

  async run(input: RunInput, context: RunContext = {}): Promise<RunResult> {
    return resultOf(this.stream(input, context));
  }

  /** Aborting it, or leaving the loop early, aborts the program's turn. */
  stream(input: RunInput, context: RunContext = {}): AsyncIterable<RunEvent> {
    const scope = openScope(this, input, context);
    return runTurn(scope, this.history, (past, turn) => this.#work(scope, past, turn));
  }

  async *#work(scope: Scope, past: readonly Message[], record: Turn): Work<Answer> {
    const { timeoutMs = 1_800_000 } = this.#options;
    const attempt: Attempt = { seen: [] };
    const journal = scope.journal?.events ?? [];
    const accepted = recorded(scope, "remote.accepted")[0];
    let isSuspended = false;
    let isOver = false;
    const unlock = await this.#watchForForget(scope, attempt);
    try {
      const { log } = accepted
        ? await this.#pickUp(scope, accepted, attempt)
        : yield* this.#begin(scope, past, attempt);
      const following = {
        subject: this.#subject,
        policy: this.#options,
        timeoutMs,
        secrets: this.#backend.secrets,
      };
      yield* follow(log, scope, following, attempt.seen);
      isOver = true;
      return answerOf(attempt.seen);
    } catch (thrown) {
      isSuspended = thrown instanceof Suspension;
      throw this.#withoutSecrets(thrown);
    } finally {
      // By the signal, since a consumer that hands the run over may simply leave the loop.
      const isHandedOver = !isOver && isKeelsonError(scope.signal?.reason, "interrupted");
      const mayGoOn = scope.journal !== undefined && (isSuspended || isHandedOver);
      if (!mayGoOn) recordTurn(record, attempt.seen.length > 0 ? attempt.seen : journal);
      await this.#letGo(attempt, mayGoOn).catch((error: unknown) => this.#warn(errorMessage(error)));
      await unlock?.();
    }
  }

  /** A member has no lock on a session, by which a turn otherwise learns that its user has been forgotten. */
  async #watchForForget(scope: Scope, attempt: Attempt): Promise<(() => Promise<void>) | undefined> {
    const { turn, isTransient, ...ids } = this.#idsOf(scope);
    if (!isTransient || !scope.journal || ids.userId === undefined) return undefined;
    const undo = async (): Promise<void> => attempt.ids && this.#held.drop(ids.sessionId, ids);
    return leaseSession(this.#storage, { ...ids, sessionId: turn, signal: scope.signal }, { undo });
  }

  async *#begin(scope: Scope, past: readonly Message[], attempt: Attempt): Work<BackendTurn> {
    const prompt = promptOf(scope.input);
    const ids = this.#idsOf(scope);
    const known = ids.isTransient ? undefined : await this.#mappingOf(ids, past);
    const system = await this.#systemPrompt(scope, past);
    const turn = await untilAborted(
      scope,
      this.#backend.open({ ...ids, session: known?.session, system }),
      (late) =>
        late.session === known?.session ? undefined : this.#deleteSession({ ...ids, session: late.session }),
    );
    const { session } = turn;
    Object.assign(attempt, { turn, ids: { ...ids, session } });
    if (!ids.isTransient)
      await this.#sessions.set(ids, {
        session,
        directory: ids.directory,
        marks: marksOf(past, scope.input),
      });
    // Stored before the prompt goes out, so that a run which has this event never sends it again.
    yield { type: "remote.accepted", taskId: ids.turn, contextId: session };
    const missed = session === known?.session ? turnsAfter(known.marks, past) : past;
    if (scope.signal?.aborted) throw abortError(scope.signal);
    await turn.send(withPast(prompt, missed));
    return turn;
  }

  async #pickUp(
    scope: Scope,
    { taskId: turn, contextId: session }: { taskId: string; contextId: string },
    attempt: Attempt,
  ): Promise<BackendTurn> {
    const ids = this.#idsOf(scope);
    // A turn keeps its id and its folder though its user has since been moved into an organisation.
    const { directory } = (turn !== ids.turn && (await this.#held.get(turn))) || ids;
    attempt.ids = { ...ids, turn, directory, session };
    attempt.turn = await this.#backend.pickUp(attempt.ids);
    await this.#held.release(attempt.ids);
    if (attempt.turn) return attempt.turn;
    throw new KeelsonError(
      "interrupted",
      `${this.#subject} no longer has this turn: ${this.#backend.label} was restarted, the turn waited too long, or a newer one took its place. ` +
        "Nothing was done twice. Send a new message to go on.",
    );
  }

  async #letGo({ ids, turn }: Attempt, mayGoOn: boolean): Promise<void> {
    if (!ids) return;
    if (mayGoOn) {
      turn?.leave();
      return this.#held.hold(ids);
    }
    await turn?.end();
    if (ids.isTransient) await this.#deleteSession(ids);
  }

  #idsOf({ runId, sessionId, caller, conversation, priorMessages }: Scope): Omit<HeldTurn, "session"> {
    const owner = ownerOf(caller);
    return {
      turn: digest(this.name, owner.orgId === undefined ? owner.userId : owner, runId).slice(0, 32),
      directory: this.#workspaces.directoryOf(owner),
      sessionId,
      ...owner,
      // Whoever keeps the conversation sends all of it, so the program must not add its own record.
      isTransient: !this.history || (conversation ?? priorMessages) !== undefined,
    };
  }

  /** Our history is the truth: if it was deleted behind our back, or has expired, the program's copy goes too. */
  async #mappingOf(ids: Omit<HeldTurn, "session">, past: readonly Message[]): Promise<Mapping | undefined> {
    const mapping = await this.#sessions.get(ids);
    if (!mapping || (mapping.directory === ids.directory && past.some(({ role }) => role === "user")))
      return mapping;
    await this.#deleteSession(mapping);
    return undefined;
  }

  async #systemPrompt({ caller }: Scope, past: readonly Message[]): Promise<string> {
    const { systemPrompt } = this.#options;
    const own = typeof systemPrompt === "function" ? await systemPrompt() : systemPrompt;
    const remembered = past.filter(({ role }) => role === "system").map(({ content }) => textOf(content));
    return [own, await this.#workspaces.prepare(caller), ...remembered].filter(Boolean).join("\n\n");
  }

  /** A plain provider need not be on a Storage, so its `clear` erases no key family. */
  #droppingOnClear(given: MemoryProvider): MemoryProvider {
    const history = keepingOrgsApart(given);
    return {
      ...history,
      clear: async (...scope): Promise<void> => {
        await history.clear?.(...scope);
        await this.#drop(...scope);
      },
    };
  }

  async #drop(sessionId?: string, owner?: OwnerScope): Promise<void> {
    await this.#held.drop(sessionId, owner);
    for await (const mapping of this.#sessions.drop(sessionId, owner)) await this.#deleteSession(mapping);
  }

  async #deleteSession(location: SessionPlace): Promise<void> {
    await this.#backend
      .deleteSession(location)
      .catch((error: unknown) =>
        this.#warn(`Its session ${location.session} was not deleted: ${errorMessage(error)}`),
      );
  }

  #withoutSecrets(thrown: unknown): unknown {
    if (!isKeelsonError(thrown)) return thrown;
    const message = redact(thrown.message, this.#backend.secrets);
    return message === thrown.message ? thrown : new KeelsonError(thrown.code, message);
  }

  #warn(problem: string): void {
    const message = redact(`${this.#subject}: ${problem}`, this.#backend.secrets);
    if (this.#options.onWarning) this.#options.onWarning(message);
    else process.emitWarning(message);
  }
}

/** A program may take long to start. A turn that opens after its run was stopped is ended, and then `tidy` is called. */
async function untilAborted(
  { signal }: Scope,
  opening: Promise<OpenedTurn>,
  tidy: (late: OpenedTurn) => Promise<void> | undefined,
): Promise<OpenedTurn> {
  return unlessAborted(signal, () => opening).catch((error: unknown) => {
    opening.then((late) => late.end().then(() => tidy(late))).catch(() => {});
    throw error;
  });
}
