import { ArrowRightLeft, Bot, Hand, ListChecks, type LucideIcon, Sparkles, Wrench } from "lucide-react";
import type { ReactNode } from "react";
import { Code } from "../ui/code";
import { textOf } from "../ui/format";
import { Attachments } from "./attachments";
import type { Span } from "./trace";

export const SPAN_ICONS: Record<Span["type"], LucideIcon> = {
  model: Sparkles,
  tool: Wrench,
  member: Bot,
  step: ListChecks,
  wait: Hand,
  handoff: ArrowRightLeft,
};

/** What went into a span, and what came out. */
export function SpanDetail({ span }: { span: Span }): ReactNode {
  const shown = Object.entries(valuesOf(span)).filter(([, value]) => value !== undefined && value !== "");
  if (shown.length === 0) return <p className="hint">There is nothing more to show.</p>;
  return (
    <>
      {shown.map(([label, value]) => (
        <Code key={label} label={label} value={value} />
      ))}
      {span.type === "tool" && <Attachments content={span.result?.content} />}
    </>
  );
}

function valuesOf(span: Span): Record<string, unknown> {
  switch (span.type) {
    case "model":
      return { Reasoning: span.reasoning, Text: span.text, Tokens: span.usage };
    case "tool":
      return { Arguments: span.args, [span.error ? "Error" : "Result"]: textOf(span.result?.content ?? "") };
    case "member":
      return { Error: span.error, Tokens: span.usage };
    case "step":
      return { Text: span.text, "Changes to the state": span.changes };
    case "wait":
      return {
        Request: span.request.kind === "approval" ? span.request.args : span.request.prompt,
        Answer: span.answer,
      };
    case "handoff":
      return {};
  }
}
