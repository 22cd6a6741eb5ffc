import { type Artifact, type Part, Role, type StreamResponse, TaskState, type TaskStatus } from "@a2a-js/sdk";
import type { RunEvent, RunResult } from "@keelson/contracts";
import { toInputPart } from "../a2a/parts.js";
import { TRACE_EXTENSION } from "../trace/trace-event.js";

const BUSY = [TaskState.TASK_STATE_UNSPECIFIED, TaskState.TASK_STATE_SUBMITTED, TaskState.TASK_STATE_WORKING];
const WAITING: unknown[] = [TaskState.TASK_STATE_INPUT_REQUIRED, TaskState.TASK_STATE_AUTH_REQUIRED];

/** Someone else's task, as its updates have told it so far. */
export class RemoteTask {
  ids: { taskId: string; contextId: string } | undefined;
  status: TaskStatus | undefined;
  readonly #artifacts = new Map<string, Part[]>();
  #lastArtifactId: string | undefined;
  /** For an agent that answers in words, with no artifact. */
  #said: Part[] = [];
  #streamed = "";

  get isSettled(): boolean {
    return this.status !== undefined && !BUSY.includes(this.status.state);
  }

  get hasEnded(): boolean {
    return this.isSettled && !WAITING.includes(this.status?.state);
  }

  /** The events that bring a reader's text up to date. */
  apply({ payload }: StreamResponse): RunEvent[] {
    if (payload?.$case === "message") {
      this.#said = payload.value.parts;
      this.status = { state: TaskState.TASK_STATE_COMPLETED, message: undefined, timestamp: undefined };
    } else if (payload?.$case === "task") {
      const { id, contextId, status, artifacts = [], history = [] } = payload.value;
      this.ids = { taskId: id, contextId };
      this.status = status;
      this.#said = history.findLast(({ role }) => role === Role.ROLE_AGENT)?.parts ?? this.#said;
      this.#artifacts.clear();
      for (const artifact of artifacts) this.#store(artifact, false);
    } else if (payload) {
      const { taskId, contextId } = payload.value;
      this.ids ??= { taskId, contextId };
      if (payload.$case === "artifactUpdate")
        return payload.value.artifact ? this.#addChunk(payload.value.artifact, payload.value.append) : [];
      this.status = payload.value.status;
      // Some agents say that they are working with every chunk, which changes no text.
      if (!this.isSettled) return [];
    }
    return this.#catchUp();
  }

  answer(): Pick<RunResult, "text" | "output" | "files"> {
    const groups = this.#groups();
    const parts = groups.flat();
    const data = parts.flatMap(({ content }) => (content?.$case === "data" ? [content.value] : []));
    const output: unknown = data.length > 1 ? data : data[0];
    const files = parts.flatMap((part, index) => {
      const converted = part.content && toInputPart(part, index);
      return converted && converted.type !== "text" ? converted : [];
    });
    // A model that uses this agent as a tool reads only the text.
    const text = joinText(groups) || (output === undefined ? "" : JSON.stringify(output));
    return { text, output, ...(files.length > 0 && { files }) };
  }

  #addChunk(artifact: Artifact, append: boolean): RunEvent[] {
    const continues = append && artifact.artifactId === this.#lastArtifactId && this.#streamed !== "";
    if (!this.#store(artifact, append)) return [];
    if (!continues) return this.#catchUp();
    // The usual chunk is passed on without a look at those before it, which would cost their square.
    const text = joinText([artifact.parts]);
    this.#streamed += text;
    return text ? [{ type: "text.delta", text }] : [];
  }

  #store({ artifactId, parts, extensions = [] }: Artifact, append: boolean): boolean {
    if (extensions.includes(TRACE_EXTENSION)) return false;
    const earlier = this.#artifacts.get(artifactId);
    if (!earlier) this.#lastArtifactId = artifactId;
    if (append && earlier) for (const part of parts) earlier.push(part);
    else this.#artifacts.set(artifactId, [...parts]);
    return true;
  }

  #catchUp(): RunEvent[] {
    const [before, text] = [this.#streamed, joinText(this.#groups())];
    this.#streamed = text;
    const restarts = !text.startsWith(before);
    const added = restarts ? text : text.slice(before.length);
    return [
      ...(restarts ? [{ type: "step.restarted", step: 1 } as const] : []),
      ...(added ? [{ type: "text.delta", text: added } as const] : []),
    ];
  }

  #groups(): Part[][] {
    const artifacts = [...this.#artifacts.values()];
    if (this.status?.state !== TaskState.TASK_STATE_COMPLETED || joinText(artifacts)) return artifacts;
    const words = this.status.message?.parts ?? (artifacts.length > 0 ? [] : this.#said);
    return [words, ...artifacts];
  }
}

export function joinText(groups: readonly (readonly Part[])[]): string {
  const texts = groups.map((parts) =>
    parts.map(({ content }) => (content?.$case === "text" ? content.value : "")).join(""),
  );
  return texts.filter(Boolean).join("\n\n");
}
