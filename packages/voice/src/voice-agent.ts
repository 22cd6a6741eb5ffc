import {
  checkCaller,
  type MemoryProvider,
  type Message,
  ownerFor,
  type Tool,
  textOf,
  toolJsonSchema,
  unlessAborted,
} from "@keelson/contracts";
import { Agent } from "@keelson/core";
import {
  deadline,
  infoOf,
  openScope,
  type Scope,
  Toolbox,
  watchersOf,
  watchRun,
} from "@keelson/core/authoring";
import { Call } from "./call.js";
import { settingsOf, type VoiceAgentOptions, type VoiceCallOptions, type VoiceSettings } from "./options.js";
import type { CallSetup } from "./providers/provider.js";
import type { VoiceSession } from "./session.js";

const DEFAULT_WINDOW = 50;

/**
 * An agent that listens and speaks. One object serves any number of calls at once.
 *
 * @example
 * const agent = new VoiceAgent({ provider: openaiRealtime("gpt-realtime"), memory: { storage } });
 * const call = await agent.connect({ userId });
 * microphone.on("data", (pcm) => call.sendAudio(pcm));
 * for await (const event of call) if (event.type === "audio") speaker.write(event.data);
 */
export class VoiceAgent {
  readonly name: string;
  /** The only provider that receives a call's `apiKey`. */
  readonly provider: string;
  readonly history: MemoryProvider | undefined;
  /** Its long-term memory. Null if it has no `memory`, or a plain MemoryProvider. */
  readonly memory: Agent["memory"];
  readonly #settings: VoiceSettings;
  readonly #instructions: VoiceAgentOptions["instructions"];
  readonly #toolbox: Toolbox;

  constructor(options: VoiceAgentOptions) {
    this.#settings = settingsOf({ ...options });
    const { name, provider } = this.#settings;
    // Never run: it reads the `memory` option, so that this means here just what it means for a text agent.
    const { history, memory } = new Agent({
      name,
      model: provider.textModel,
      memory: options.memory,
      registry: false,
    });
    this.name = name;
    this.provider = provider.provider;
    this.history = history;
    this.memory = memory;
    this.#instructions = options.instructions;
    this.#toolbox = new Toolbox(name, [...(options.tools ?? []), ...(memory?.tools ?? [])]);
  }

  /** Starts a call, and resolves once the provider is listening. `signal` ends the call at any time. */
  async connect(options: VoiceCallOptions = {}): Promise<VoiceSession> {
    const { sessionId, signal, apiKey, keys, onInput } = options;
    const scope = openScope(this, "A voice call", {
      ...checkCaller(options),
      sessionId,
      signal,
      apiKey,
      keys,
    });
    const { connectTimeoutMs, output, turnDetection } = this.#settings;
    const limit = deadline("Connecting the call", connectTimeoutMs, signal);
    const watchers = [...(this.memory ? [this.memory] : []), ...watchersOf({ tools: this.#toolbox.fixed })];
    const watch = watchRun(watchers, scope);
    const wasForgotten = async (): Promise<boolean> => this.memory?.wasForgotten(scope) ?? false;
    try {
      await unlessAborted(limit.signal, () => watch.ready);
      const { tools, ...prompt } = await unlessAborted(limit.signal, () =>
        this.#prepare({ ...scope, signal: limit.signal }),
      );
      const call = new Call(
        this.#settings,
        { ...scope, askPerson: onInput, wasForgotten },
        tools,
        this.history,
      );
      await call.open({
        ...prompt,
        tools: tools.map((tool) => ({
          name: tool.name,
          description: tool.description,
          parameters: toolJsonSchema(tool),
        })),
        output,
        turnDetection,
        apiKey: scope.keys?.[this.provider],
        signal: limit.signal,
      });
      void call.closed.then(watch.end);
      return call;
    } catch (error) {
      watch.end();
      throw error;
    } finally {
      limit.release();
    }
  }

  async #prepare(
    scope: Scope,
  ): Promise<Pick<CallSetup, "instructions" | "history"> & { tools: readonly Tool[] }> {
    const { sessionId, caller, keys, signal } = scope;
    const { history } = this;
    const given = this.#instructions;
    const [{ tools }, own, past = []] = await Promise.all([
      this.#toolbox.open(scope),
      typeof given === "function" ? given(infoOf(scope, {})) : given,
      history?.read(ownerFor(history, { ...caller, sessionId, keys, signal, defaultLimit: DEFAULT_WINDOW })),
    ]);
    const known = past.filter(({ role }) => role === "system").map(({ content }) => textOf(content));
    const instructions = [own, ...this.#toolbox.instructions, ...known].filter(Boolean).join("\n\n");
    return { tools, instructions, history: past.flatMap(spoken) };
  }
}

function spoken({ role, content }: Message): CallSetup["history"] {
  const text = textOf(content);
  return text && (role === "user" || role === "assistant") ? [{ role, text }] : [];
}
