import {
  errorMessage,
  type InputAnswer,
  type InputRequest,
  KeelsonError,
  type Tool,
  type ToolCall,
  type ToolResultPart,
  textOf,
  unlessAborted,
} from "@keelson/contracts";
import { callTool, deadline, toResultContent } from "@keelson/core/authoring";
import type { VoiceEvent } from "./events.js";
import type { CallScope, VoiceSettings } from "./options.js";

/** Runs one call's tools, under the same rules as a text agent's. */
export class CallTools {
  readonly #tools: readonly Tool[];
  readonly #scope: CallScope;
  readonly #settings: VoiceSettings;
  readonly #emit: (event: VoiceEvent) => void;
  readonly #running = new Map<string, AbortController>();
  #count = 0;

  constructor(
    tools: readonly Tool[],
    scope: CallScope,
    settings: VoiceSettings,
    emit: (event: VoiceEvent) => void,
  ) {
    this.#tools = tools;
    this.#scope = scope;
    this.#settings = settings;
    this.#emit = emit;
  }

  /** Never rejects: whatever goes wrong is the model's to hear about. */
  async answer(call: ToolCall): Promise<ToolResultPart> {
    const controller = new AbortController();
    this.#running.set(call.id, controller);
    this.#emit({ type: "tool.started", call });
    const result: ToolResultPart = { type: "tool-result", callId: call.id, name: call.name, content: "" };
    const { maxToolOutputBytes } = this.#settings;
    try {
      const content = toResultContent(await this.#run(call, controller.signal), maxToolOutputBytes);
      const hasImages = typeof content !== "string" && content.some(({ type }) => type === "image");
      result.content = textOf(content) + (hasImages ? "\n[Its images cannot be shown in a voice call.]" : "");
    } catch (error) {
      result.content = toResultContent(
        errorMessage(error) || `Tool "${call.name}" failed.`,
        maxToolOutputBytes,
      );
      result.isError = true;
    }
    this.#running.delete(call.id);
    this.#emit({ type: "tool.completed", result });
    return result;
  }

  /** Those named, or all. */
  cancel(ids: Iterable<string> = this.#running.keys()): void {
    const reason = new KeelsonError(
      "aborted",
      "The tool was stopped. If it had started, its outcome is unknown.",
    );
    for (const id of ids) this.#running.get(id)?.abort(reason);
  }

  async #run(call: ToolCall, signal: AbortSignal): Promise<unknown> {
    const tool = this.#tools.find(({ name }) => name === call.name);
    if (!tool) throw new KeelsonError("not_found", `There is no tool named "${call.name}".`);
    const onInput = (request: InputRequest): Promise<InputAnswer> => this.#ask(request, signal);
    const scope = { ...this.#scope, signal, onInput };
    const path = `${++this.#count}:${call.id}`;
    const work = callTool(scope, { tool, call, path, timeoutMs: this.#settings.toolTimeoutMs });
    return unlessAborted(signal, async () => {
      for (;;) {
        const step = await work.next();
        if (step.done) return step.value;
      }
    });
  }

  /** A call cannot be suspended, so anything but a timely answer is a refusal. */
  async #ask(request: InputRequest, parent: AbortSignal): Promise<InputAnswer> {
    const { askPerson } = this.#scope;
    const refusal = (why: string): KeelsonError =>
      new KeelsonError(
        "forbidden",
        `The tool needs a person's approval or answer, and ${why}. It did not go ahead.`,
      );
    if (!askPerson) throw refusal("this call has no way to ask");
    const { signal, release } = deadline("The approval", this.#settings.approvalTimeoutMs, parent);
    try {
      return await unlessAborted(signal, async () => askPerson(request, { signal }));
    } catch (error) {
      if (!signal.aborted) this.#settings.onError(error);
      throw refusal("none came");
    } finally {
      release();
    }
  }
}
