import type { LifecycleEvent, LoggedEvent, RunEvent, ToolCall } from "@keelson/contracts";
import { textOf, toJson } from "../ui/format";
import type { MemberSpan, ModelSpan, Span, ToolSpan } from "./trace";

type AnyEvent = RunEvent | LifecycleEvent;
type SpanOf<Type extends Span["type"]> = Extract<Span, { type: Type }>;

/** Where and when an event happened. */
interface Scope {
  spans: Span[];
  /** The members around it, outermost first. */
  members: MemberSpan[];
  top: Span[];
  key: string;
  start: number;
}

export function addToSpans(top: Span[], event: LoggedEvent): void {
  const scope: Scope = { spans: top, members: [], top, key: String(event.id), start: event.at };
  if (event.type === "child.event") for (const path of event.path) enter(scope, path, event.name);
  const inner = event.type === "child.event" ? event.event : event;
  for (const add of [addModelCall, addToolCall, addStep, addWait, endMember]) add(scope, inner);
}

function enter(scope: Scope, path: string, name: string): void {
  const { spans, key, start } = scope;
  const member: MemberSpan =
    findOpen(spans, "member", (span) => span.path === path) ??
    begin(spans, { type: "member", key, name, start, path, children: [] });
  scope.members.push(member);
  scope.spans = member.children;
}

function endMember({ members, start }: Scope, event: AnyEvent): void {
  const member = members.at(-1);
  if (member && event.type === "run.completed") Object.assign(member, { end: start, usage: event.usage });
  if (member && event.type === "run.failed")
    Object.assign(member, { end: start, error: event.error.message });
}

function addModelCall(scope: Scope, event: AnyEvent): void {
  const { spans, key, start } = scope;
  const fresh = (): ModelSpan =>
    begin(spans, { type: "model", key, name: "Model", start, text: "", reasoning: "" });
  const current = (): ModelSpan => findOpen(spans, "model") ?? fresh();

  if (event.type === "step.started" || event.type === "step.restarted")
    Object.assign(current(), { text: "", reasoning: "" });
  if (event.type === "text.delta") current().text += event.text;
  if (event.type === "reasoning.delta") current().reasoning += event.text;
  if (event.type !== "step.completed") return;

  const span = findOpen(spans, "model") ?? claimSpeech(scope) ?? fresh();
  const { model, usage, message } = event;
  Object.assign(span, { end: start, usage, name: model ? `${model.provider}/${model.id}` : span.name });
  span.text ||= textOf(message.content);
  for (const part of typeof message.content === "string" ? [] : message.content)
    if (part.type === "tool-call") beginTool(scope, part);
}

/** A member that speaks for its team streams as the team, and only the end of its call comes as its own. */
function claimSpeech({ spans, members, top }: Scope): ModelSpan | undefined {
  const around = [top, ...members.map(({ children }) => children)];
  const span = around.map((outer) => findOpen(outer, "model")).findLast(Boolean);
  return span && begin(spans, Object.assign(span, { speaker: members.at(-1)?.key }));
}

function addToolCall(scope: Scope, event: AnyEvent): void {
  const find = (call: ToolCall): ToolSpan =>
    findOpen(scope.spans, "tool", ({ callId }) => callId === call.id) ?? beginTool(scope, call);

  if (event.type === "tool.started") find(event.call).start = scope.start;
  if (event.type !== "tool.completed") return;
  const { result } = event;
  const span = find({ id: result.callId, name: result.name, args: {} });
  Object.assign(span, {
    end: scope.start,
    result,
    error: result.isError ? textOf(result.content) : undefined,
    wasDenied: result.isError && wasDenied(span, scope.top),
  });
}

/** A request does not name its call, so they are matched by tool and arguments. */
function wasDenied({ name, args }: ToolSpan, top: readonly Span[]): boolean {
  const asked = top
    .filter((span) => span.type === "wait")
    .findLast(
      ({ request }) =>
        request.kind === "approval" && request.tool === name && toJson(request.args) === toJson(args),
    );
  return asked?.answer?.approved === false;
}

function beginTool({ spans, key, start }: Scope, { id, name, args, invalidArgs }: ToolCall): ToolSpan {
  const call = { callId: id, name, args: invalidArgs ?? args };
  return begin(spans, { type: "tool", key: `${key}.${id}`, start, ...call });
}

function addStep({ spans, key, start }: Scope, event: AnyEvent): void {
  if (event.type === "team.handoff")
    begin(spans, { type: "handoff", key, name: `${event.from} → ${event.to}`, start, end: start });
  if (event.type !== "workflow.step.started" && event.type !== "workflow.step.completed") return;
  const span =
    findOpen(spans, "step", ({ name }) => name === event.step) ??
    begin(spans, { type: "step", key, name: event.step, start });
  if (event.type === "workflow.step.completed")
    Object.assign(span, { end: start, changes: event.changes, text: event.text });
}

/** A member's requests come up to the run, so they are taken there alone. */
function addWait({ spans, members, key, start }: Scope, event: AnyEvent): void {
  if (members.length > 0) return;
  const find = (id: string): Span | undefined => findOpen(spans, "wait", ({ request }) => request.id === id);
  if (event.type === "input.provided")
    Object.assign(find(event.requestId) ?? {}, { end: start, answer: event.answer });
  if (event.type !== "run.suspended") return;
  for (const request of event.requests.filter(({ id }) => !find(id))) {
    const name = request.kind === "approval" ? `Approval of ${request.tool}` : "Question";
    begin(spans, { type: "wait", key: `${key}.${request.id}`, name, start, request });
  }
}

function begin<New extends Span>(spans: Span[], span: New): New {
  spans.push(span);
  return span;
}

function findOpen<Type extends Span["type"]>(
  spans: readonly Span[],
  type: Type,
  matches: (span: SpanOf<Type>) => boolean = (): boolean => true,
): SpanOf<Type> | undefined {
  return spans.findLast(
    (span): span is SpanOf<Type> =>
      span.type === type && span.end === undefined && matches(span as SpanOf<Type>),
  );
}
