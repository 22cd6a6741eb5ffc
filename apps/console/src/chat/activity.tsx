import type { RunStatus } from "@keelson/contracts";
import { Check, ChevronRight, Lightbulb, LoaderCircle, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { isOver, waitsForUser } from "../api/runnables";
import { SPAN_ICONS, SpanDetail } from "../trace/span-detail";
import { runsIn, type Span } from "../trace/trace";
import { Markdown } from "./markdown";

interface ActivityProps {
  spans: Span[];
  status: RunStatus;
  /** The key of the member whose spans these are. */
  member?: string;
}

/** What a run said and did, in order. */
export function Activity({ spans, status, member }: ActivityProps): ReactNode {
  return spans.map((span) => {
    if (span.type === "wait") return null;
    // A leader's work is the team's own, and a step that runs an agent shows as that agent.
    if (span.type === "member" && span.path === "leader")
      return <Activity key={span.key} spans={span.children} status={status} member={span.key} />;
    if (span.type === "step" && spans.some((other) => runsIn(other, span))) return null;
    if (span.type !== "model") return <Action key={span.key} span={span} status={status} />;
    if (member && span.speaker === member) return null;
    return (
      <div key={span.key} className="contents">
        {span.reasoning && (
          <Fold icon={Lightbulb} name="Reasoning">
            <p className="verbatim hint">{span.reasoning}</p>
          </Fold>
        )}
        {span.text && <Markdown text={span.text} />}
      </div>
    );
  });
}

function Action({ span, status }: { span: Span; status: RunStatus }): ReactNode {
  const gist =
    span.type === "tool"
      ? gistOf(span.args)
      : span.type === "member"
        ? lastWordsOf(span.children)
        : span.type;
  return (
    <Fold
      icon={SPAN_ICONS[span.type]}
      name={span.name}
      gist={gist}
      state={<State span={span} status={status} />}
    >
      {span.type === "member" && <Activity spans={span.children} status={status} member={span.key} />}
      {(span.type !== "member" || span.error) && <SpanDetail span={span} />}
    </Fold>
  );
}

function State({ span, status }: { span: Span; status: RunStatus }): ReactNode {
  if (span.error)
    return (
      <span className="badge error">{span.type === "tool" && span.wasDenied ? "Denied" : "Failed"}</span>
    );
  if (span.end !== undefined) return <Check className="done" role="img" aria-label="Done" />;
  if (isOver(status)) return <span className="badge">Unfinished</span>;
  if (waitsForUser(status)) return <span className="badge warning">Waiting</span>;
  return <LoaderCircle className="spin" role="img" aria-label="Running" />;
}

interface FoldProps {
  icon: LucideIcon;
  name: string;
  gist?: string;
  state?: ReactNode;
  children: ReactNode;
}

function Fold({ icon: Icon, name, gist, state, children }: FoldProps): ReactNode {
  return (
    <details className="fold">
      <summary>
        <ChevronRight className="chevron" />
        <Icon />
        <strong className="clip">{name}</strong>
        <span className="hint clip">{gist}</span>
        {state}
      </summary>
      <div className="stack">{children}</div>
    </details>
  );
}

function lastWordsOf(spans: Span[]): string {
  return gistOf(spans.findLast((span) => span.type === "model")?.text ?? "");
}

function gistOf(args: unknown): string {
  const values = args instanceof Object ? Object.values(args) : [args];
  return values
    .map((value) => (typeof value === "string" ? value : JSON.stringify(value)))
    .join(" · ")
    .slice(0, 200);
}
