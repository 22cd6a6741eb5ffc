import { type LoggedEvent, type RunEvent, textOf, type Usage } from "@keelson/contracts";
import type { RunObserver, RunSubject } from "@keelson/core";
import {
  type Attributes,
  context,
  type Span,
  SpanKind,
  SpanStatusCode,
  type Tracer,
  trace,
} from "@opentelemetry/api";
import { clip, maskedJson } from "./trace-event.js";

export interface OpenTelemetryOptions {
  /** By default, that of the global provider. */
  tracer?: Tracer;
  /** Records tools' arguments and results, which may be personal data. */
  captureContent?: boolean;
}

type Inner = LoggedEvent | Extract<RunEvent, { type: "child.event" }>["event"];

/** The open spans of one Runnable: the run's own, or a child's. */
interface Level {
  span: Span;
  parent?: Level;
  tools: Map<string, Span>;
  children: Map<string, Level>;
  /** When the model call in progress began. */
  stepStart?: number;
}

// A run that another process ends is never seen to end here, so the oldest must give way in time.
// Its span is dropped: to end it would report the hours since then as the run's duration.
const MAX_OPEN_RUNS = 20_000;

/**
 * Makes spans in the GenAI conventions from the events of runs. A run that waits for a person ends its
 * span, and goes on in a new one.
 *
 * @example
 * runs.observe(openTelemetryObserver());
 */
export function openTelemetryObserver(options: OpenTelemetryOptions = {}): RunObserver {
  const { tracer = trace.getTracer("keelson"), captureContent = false } = options;
  const open = new Map<string, Level>();

  function start(
    name: string,
    parent: Level | undefined,
    at: number,
    attributes: Attributes,
    kind?: SpanKind,
  ): Span {
    const within = parent && trace.setSpan(context.active(), parent.span);
    return tracer.startSpan(name, { kind, startTime: new Date(at), attributes }, within);
  }

  function startLevel({ kind, name, sessionId, runId }: RunSubject, at: number, parent?: Level): Level {
    const subject = kind === "workflow" ? kind : "agent";
    const span = start(`invoke_${subject} ${name}`, parent, at, {
      "gen_ai.operation.name": `invoke_${subject}`,
      [`gen_ai.${subject}.name`]: name,
      "gen_ai.conversation.id": sessionId,
      "keelson.run.id": runId,
    });
    return { span, parent, tools: new Map(), children: new Map() };
  }

  /** Made when the call ends, since only then is the model named. */
  function startChat(level: Level, at: number, model?: { provider: string; id: string }): Span {
    // A child whose words are its parent's answer begins its steps in the parent's name.
    let holder: Level | undefined = level;
    while (holder && holder.stepStart === undefined) holder = holder.parent;
    const began = holder?.stepStart ?? at;
    if (holder) holder.stepStart = undefined;
    const provider = { "gen_ai.provider.name": model && providerName(model.provider) };
    level.span.setAttributes(provider);
    const attributes = { "gen_ai.operation.name": "chat", "gen_ai.request.model": model?.id, ...provider };
    return start(model ? `chat ${model.id}` : "chat", level, began, attributes, SpanKind.CLIENT);
  }

  /** Returns whether the level has ended. */
  function record(level: Level, event: Inner, at: number): boolean {
    switch (event.type) {
      case "step.started":
        level.stepStart = at;
        return false;
      case "step.completed":
        startChat(level, at, event.model)
          .setAttributes({
            ...usageAttributes(event.usage),
            "gen_ai.response.finish_reasons": [event.finishReason],
          })
          .end(new Date(at));
        return false;
      case "tool.started": {
        const { id, name, args } = event.call;
        const span = start(`execute_tool ${name}`, level, at, {
          "gen_ai.operation.name": "execute_tool",
          "gen_ai.tool.name": name,
          "gen_ai.tool.call.id": id,
          "gen_ai.tool.call.arguments": captureContent ? clip(maskedJson(args)) : undefined,
        });
        level.tools.set(id, span);
        return false;
      }
      case "tool.completed": {
        const { callId, content, isError } = event.result;
        const span = level.tools.get(callId);
        level.tools.delete(callId);
        if (captureContent) span?.setAttribute("gen_ai.tool.call.result", clip(textOf(content)));
        if (span && isError) fail(span, "tool_error");
        span?.end(new Date(at));
        return false;
      }
      case "run.completed":
        level.span.setAttributes(usageAttributes(event.usage));
        return true;
      case "run.failed":
        if (level.stepStart !== undefined) fail(startChat(level, at), event.error.code).end(new Date(at));
        fail(level.span, event.error.code, event.error.message);
        return true;
      default:
        return event.type === "run.suspended" || event.type === "run.canceled";
    }
  }

  return (logged, run): void => {
    if (!open.has(run.runId) && (logged.type === "run.queued" || logged.type === "run.started")) {
      if (open.size >= MAX_OPEN_RUNS) open.delete(open.keys().next().value ?? "");
      open.set(run.runId, startLevel(run, logged.at));
    }
    const child = logged.type === "child.event" ? logged : undefined;
    let [siblings, key, level] = [open, run.runId, open.get(run.runId)];
    for (const step of child?.path ?? []) {
      if (!level || !child) return;
      [siblings, key] = [level.children, step];
      if (!siblings.has(key) && child.event.type === "run.started")
        siblings.set(key, startLevel({ ...run, kind: "agent", name: child.name }, logged.at, level));
      level = siblings.get(key);
    }
    if (!level || !record(level, child?.event ?? logged, logged.at)) return;
    siblings.delete(key);
    endLevel(level, logged.at);
  };
}

function endLevel({ span, tools, children }: Level, at: number): void {
  for (const child of children.values()) endLevel(child, at);
  for (const unfinished of [...tools.values(), span]) unfinished.end(new Date(at));
}

function fail(span: Span, type: string, message?: string): Span {
  return span.setAttribute("error.type", type).setStatus({ code: SpanStatusCode.ERROR, message });
}

function usageAttributes(usage: Usage): Attributes {
  return {
    "gen_ai.usage.input_tokens": usage.inputTokens,
    "gen_ai.usage.output_tokens": usage.outputTokens,
    "gen_ai.usage.cache_read.input_tokens": usage.cacheReadTokens,
    "gen_ai.usage.cache_creation.input_tokens": usage.cacheWriteTokens,
  };
}

const PROVIDER_NAMES = new Map([
  ["google", "gcp.gen_ai"],
  ["mistral", "mistral_ai"],
  ["xai", "x_ai"],
]);

function providerName(provider: string): string {
  return PROVIDER_NAMES.get(provider) ?? provider;
}
