import type { ReactNode } from "react";
import { Link } from "react-router";
import { path } from "../api/request";
import { useTrace } from "../trace/use-trace";
import { textOf } from "../ui/format";
import { Time } from "../ui/time";
import type { Source } from "./memory";

const MAX_QUOTE = 400;

/** An agent's message has the id `<runId>:<index>`, and an imported one any id. */
export function SourceQuote({ sessionId, messageId }: Source): ReactNode {
  const [, runId] = /^([\da-f-]{36}):\d+$/.exec(messageId) ?? [];
  return (
    <blockquote>
      {runId && <RunInput runId={runId} />}
      <Link to={path`/chat/${sessionId}`}>Open the conversation</Link>
    </blockquote>
  );
}

function RunInput({ runId }: { runId: string }): ReactNode {
  const { trace, error } = useTrace(runId);
  if (!trace) return <p className="hint">{error ? "The run that it came from is not kept." : "Loading…"}</p>;
  const said = textOf(trace.input);
  return (
    <>
      <p className="verbatim">{said.length > MAX_QUOTE ? `${said.slice(0, MAX_QUOTE)}…` : said}</p>
      <span className="hint">
        Said to {trace.name}, <Time at={trace.start} /> ·{" "}
      </span>
    </>
  );
}
