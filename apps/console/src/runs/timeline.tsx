import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { isOver } from "../api/runnables";
import { SPAN_ICONS, SpanDetail } from "../trace/span-detail";
import { runsIn, type Span, type Trace } from "../trace/trace";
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

function rowsOf(spans: Span[], depth: number, member?: string): Row[] {
  return spans
    .filter((span) => span.type !== "model" || span.speaker === undefined || span.speaker === member)
    .toSorted((one, other) => one.start - other.start)
    .flatMap((span) => {
      const own = spans.some((step) => runsIn(span, step)) ? depth + 1 : depth;
      return [
        { span, depth: own },
        ...(span.type === "member" ? rowsOf(span.children, own + 1, span.key) : []),
      ];
    });
}

function TimelineRow({ span, depth, trace }: Row & { trace: Trace }): ReactNode {
  const { type, name, start, end, error } = span;
  const Icon = SPAN_ICONS[type];
  const share = (ms: number): string => `${(100 * ms) / Math.max(trace.end - trace.start, 1)}%`;
  const unfinished = isOver(trace.status) ? "unfinished" : "going";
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
