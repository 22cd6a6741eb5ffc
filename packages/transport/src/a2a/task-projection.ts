import { type Artifact, type Message, type Part, Role, type StreamResponse, type Task } from "@a2a-js/sdk";
import type { LoggedEvent } from "@keelson/contracts";
import { advanceRun, type OwnedRuns, type RunState } from "@keelson/core";
import { toTraceEvent } from "../trace/trace-event.js";
import { type MessageNote, noteOf } from "./message-note.js";
import { dataPart, fromRunInput, textPart } from "./parts.js";
import {
  answerArtifact,
  answerMessage,
  answerParts,
  message,
  statusMessage,
  toStatus,
  traceArtifact,
} from "./task-view.js";

export interface TaskViewOptions {
  /** Whether an answer that is still being written is shown. */
  streamArtifacts?: boolean;
  traceArtifacts?: boolean;
}

/** A run as A2A shows it. Each event changes the task, and gives the updates that tell a client so. */
export class TaskProjection {
  readonly #options: TaskViewOptions;
  readonly #history: Message[] = [];
  readonly #traces: Artifact[] = [];
  readonly #fingerprints = new Set<string>();
  #run: RunState;

  private constructor(first: LoggedEvent, options: TaskViewOptions) {
    this.#options = options;
    this.#run = advanceRun(undefined, first);
    const note = noteOf(first);
    this.#addUserMessage(note, "input", fromRunInput(this.#run.input, note?.dataParts));
  }

  /** The task as it was after the event `lastEventId`, which must be stored already. */
  static async read(
    runs: OwnedRuns,
    { runId, lastEventId }: Pick<RunState, "runId" | "lastEventId">,
    options: TaskViewOptions,
  ): Promise<TaskProjection> {
    let projection: TaskProjection | undefined;
    for await (const event of runs.events(runId)) {
      if (projection) projection.apply(event);
      else projection = new TaskProjection(event, options);
      if (event.id >= lastEventId) break;
    }
    // A log that has no events is `not_found`.
    return projection as TaskProjection;
  }

  get run(): RunState {
    return this.#run;
  }

  /** Whether it has ended, or waits for its caller. */
  get isSettled(): boolean {
    return this.#run.status !== "queued" && this.#run.status !== "running";
  }

  hasReceived({ fingerprint }: MessageNote): boolean {
    return this.#fingerprints.has(fingerprint);
  }

  toTask(historyLength = Infinity): Task {
    const run = this.#run;
    const draft = this.#options.streamArtifacts && run.text ? [textPart(run.text)] : undefined;
    const answer = run.status === "completed" ? answerParts(run) : draft;
    return {
      id: run.runId,
      contextId: run.sessionId,
      status: toStatus(run),
      artifacts: [...(answer ? [answerArtifact(answer)] : []), ...this.#traces],
      history: this.#history.slice(Math.max(this.#history.length - historyLength, 0)),
      metadata: { agentName: run.name },
    };
  }

  apply(event: LoggedEvent): StreamResponse[] {
    const before = this.#run;
    this.#run = advanceRun(before, event);
    this.#extendHistory(event);
    const trace = this.#options.traceArtifacts && toTraceEvent(event, before);
    if (trace) this.#traces.push(traceArtifact(trace));
    const traced = trace ? [this.#artifactUpdate(traceArtifact(trace), false, true)] : [];
    const { status, requests } = this.#run;
    const changed = status !== before.status || requests !== before.requests;
    const artifacts = [...this.#answerUpdates(event, before), ...traced];
    if (!changed) return artifacts;
    // A task is `working` before it has artifacts, and a client stops reading at a status that settles it.
    return this.isSettled ? [...artifacts, this.statusUpdate()] : [this.statusUpdate(), ...artifacts];
  }

  statusUpdate(): StreamResponse {
    return { payload: { $case: "statusUpdate", value: { ...this.#address(), status: toStatus(this.#run) } } };
  }

  #extendHistory(event: LoggedEvent): void {
    if (event.type === "run.completed") this.#history.push(answerMessage(this.#run));
    if (event.type === "input.provided") {
      const note = noteOf(event);
      const part = note?.text
        ? textPart(note.text)
        : dataPart({ requestId: event.requestId, ...event.answer });
      // One message may answer several requests.
      const earlier =
        note && this.hasReceived(note) && this.#history.findLast(({ role }) => role === Role.ROLE_USER);
      if (earlier) earlier.parts = [...earlier.parts, part];
      else this.#addUserMessage(note, `input-${event.id}`, [part]);
    }
    const asked = event.type === "run.suspended" && statusMessage(this.#run);
    if (asked) this.#history.push(asked);
  }

  #addUserMessage(note: MessageNote | undefined, name: string, parts: Part[]): void {
    const sent = message(this.#run, note?.messageId ?? `${this.#run.runId}-${name}`, Role.ROLE_USER, parts);
    this.#history.push({ ...sent, metadata: note?.metadata });
    if (note) this.#fingerprints.add(note.fingerprint);
  }

  #answerUpdates(event: LoggedEvent, before: RunState): StreamResponse[] {
    // The text of the current step that the client holds. While there is none, a chunk replaces the artifact.
    const sent = this.#options.streamArtifacts ? before.text : "";
    if (event.type === "text.delta" && event.text && this.#options.streamArtifacts)
      return [this.#artifactUpdate(answerArtifact([textPart(event.text)]), sent !== "", false)];
    if (event.type !== "run.completed") return [];
    const append = sent !== "" && event.text.startsWith(sent);
    const text = append ? event.text.slice(sent.length) : event.text;
    return [this.#artifactUpdate(answerArtifact(answerParts({ ...event, text })), append, true)];
  }

  #artifactUpdate(artifact: Artifact, append: boolean, lastChunk: boolean): StreamResponse {
    return {
      payload: { $case: "artifactUpdate", value: { ...this.#address(), artifact, append, lastChunk } },
    };
  }

  #address(): { taskId: string; contextId: string; metadata: undefined } {
    return { taskId: this.#run.runId, contextId: this.#run.sessionId, metadata: undefined };
  }
}
