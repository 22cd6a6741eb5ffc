import { MessageSquare } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useParams } from "react-router";
import { path } from "../api/request";
import { waitsForUser } from "../api/runnables";
import { Attachments } from "../trace/attachments";
import type { Trace } from "../trace/trace";
import { useTrace } from "../trace/use-trace";
import { Code } from "../ui/code";
import { capitalize, formatDuration, textOf } from "../ui/format";
import { Page } from "../ui/page";
import { ErrorNotice, Loading, Notice } from "../ui/states";
import { StatusBadge } from "../ui/status-badge";
import { Timeline } from "./timeline";

export function RunPage(): ReactNode {
  const { runId = "" } = useParams();
  const { trace, error, isConnected } = useTrace(runId);
  const toChat = trace && (
    <Link className="button" to={path`/chat/${trace.sessionId}`}>
      <MessageSquare /> {waitsForUser(trace.status) ? "Answer in the chat" : "Open the conversation"}
    </Link>
  );
  return (
    <Page
      title={trace ? `Run of ${trace.name}` : "Run"}
      lead={<code>{runId}</code>}
      back={{ to: "/runs", label: "Runs" }}
      actions={toChat}
    >
      <ErrorNotice error={error} />
      {!isConnected && !error && <Notice>The connection was lost. Reconnecting…</Notice>}
      {trace ? <RunDetail trace={trace} /> : !error && <Loading />}
    </Page>
  );
}

function RunDetail({ trace }: { trace: Trace }): ReactNode {
  const { kind, status, start, end, usage, input, result, error } = trace;
  const figures = {
    [capitalize(kind)]: <StatusBadge status={status} />,
    Started: new Date(start).toLocaleString(undefined, { dateStyle: "short", timeStyle: "short" }),
    Duration: formatDuration(end - start),
    "Tokens in": usage.inputTokens.toLocaleString(),
    "Tokens out": usage.outputTokens.toLocaleString(),
  };
  return (
    <>
      <dl className="card figures">
        {Object.entries(figures).map(([label, value]) => (
          <div key={label}>
            <dt className="eyebrow">{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {error && (
        <Notice tone="error">
          <code>{error.code}</code> {error.message}
        </Notice>
      )}
      <h2>Timeline</h2>
      <Timeline trace={trace} />
      <h2>Input and answer</h2>
      <Code label="Input" value={textOf(input)} />
      <Attachments content={input} />
      {result?.text && <Code label="Answer" value={result.text} />}
      {result?.output !== undefined && <Code label="Output" value={result.output} />}
      <Attachments content={result?.files} />
    </>
  );
}
