import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { isOver, waitsForUser } from "../api/runnables";
import { SPAN_ICONS, SpanDetail } from "../trace/span-detail";
import { type Span, stepAround, type Trace } from "../trace/trace";
import { count, formatDuration } from "../ui/format";

interface Row {
  span: Span;
  depth: number;
}

export function Timeline({ trace }: { trace: Trace }): ReactNode {
  const rows = rowsOf(trace.spans, 0);
  if (rows.length === 0) return <p className="hint">No model or tool has been called.</p>;
  return (
    <ol className="card list timeline" aria-label="Timeline">
      {rows.map((row) => (
        <TimelineRow key={`${row.span.type} ${row.depth} ${row.span.key}`} {...row} trace={trace} />
      ))}
    </ol>
  );
}

/** Each span comes under its own step, since parallel branches mix in time. */
function rowsOf(spans: Span[], depth: number, member?: string): Row[] {
  const shown = spans
    .filter((span) => span.type !== "model" || span.speaker === undefined || span.speaker === member)
    .toSorted((one, other) => one.start - other.start);
  const inside = new Map(shown.filter(({ type }) => type === "step").map(({ name }) => [name, [] as Span[]]));
  const outermost: Span[] = [];
  for (const span of shown) (inside.get(stepAround(span) ?? "") ?? outermost).push(span);

  const expand = (span: Span, level: number): Row[] => [
    { span, depth: level },
    ...(span.type === "member" ? rowsOf(span.children, level + 1, span.key) : []),
    ...((span.type === "step" && inside.get(span.name)) || []).flatMap((inner) => expand(inner, level + 1)),
  ];
  return outermost.flatMap((span) => expand(span, depth));
}

function TimelineRow({ span, depth, trace }: Row & { trace: Trace }): ReactNode {
  const { type, name, start, end, error } = span;
  const Icon = SPAN_ICONS[type];
  const share = (ms: number): string => `${(100 * ms) / Math.max(trace.end - trace.start, 1)}%`;
  const unfinished = isOver(trace.status) ? "unfinished" : waitsForUser(trace.status) ? "waiting" : "running";
  return (
    <li data-type={error ? "error" : type}>
      <details>
        <summary>
          <span className="what" style={{ paddingInlineStart: `${depth}rem` }}>
            <ChevronRight className="chevron" />
            <Icon role="img" aria-label={type} />
            <span className="clip">{name}</span>
            {error && <span className="badge error">Error</span>}
          </span>
          <span className="track">
            <span
              style={{
                marginInlineStart: share(start - trace.start),
                width: share((end ?? trace.end) - start),
              }}
            />
          </span>
          <span className="figure">
            {"usage" in span && span.usage && count(span.usage.totalTokens, "token")}
          </span>
          <span className="figure">{end === undefined ? unfinished : formatDuration(end - start)}</span>
        </summary>
        <div className="stack">
          <SpanDetail span={span} />
        </div>
      </details>
    </li>
  );
}
