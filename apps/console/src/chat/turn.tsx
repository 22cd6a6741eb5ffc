import type { Part } from "@keelson/contracts";
import { type ReactNode, useEffect } from "react";
import { Link } from "react-router";
import { refresh } from "../api/query-client";
import { path } from "../api/request";
import { isOver, type Run } from "../api/runnables";
import { Attachments } from "../trace/attachments";
import { openRequests, type Trace } from "../trace/trace";
import { useTrace } from "../trace/use-trace";
import { CopyButton } from "../ui/button";
import { count, formatDuration, textOf } from "../ui/format";
import { KindIcon } from "../ui/kind-icon";
import { ErrorNotice, Loading, Notice } from "../ui/states";
import { StatusBadge } from "../ui/status-badge";
import { Activity } from "./activity";
import { Markdown } from "./markdown";
import { RequestCard } from "./request-card";
import { ResumeCard } from "./resume-card";

const KEY_ADVICE = "You can give one of your own under “Your key”, above.";

export function Turn({ run }: { run: Run }): ReactNode {
  const { trace, error, isConnected } = useTrace(run.runId);
  const status = trace?.status;

  useEffect(() => {
    if (status && status !== run.status && !isOver(run.status)) void refresh("runs", "sessions");
  }, [status, run.status]);

  return (
    <article className="turn" aria-busy={status === "running"}>
      <UserMessage content={trace?.input ?? run.title} />
      {trace ? <Reply trace={trace} /> : !error && <Loading />}
      {!isConnected && !error && <Notice>The connection was lost. Reconnecting…</Notice>}
      <ErrorNotice error={error} />
    </article>
  );
}

export function UserMessage({ content }: { content: string | readonly Part[] }): ReactNode {
  return (
    <div className="said">
      <p className="verbatim">{textOf(content)}</p>
      <Attachments content={content} />
    </div>
  );
}

function Reply({ trace }: { trace: Trace }): ReactNode {
  const { runId, kind, name, status, spans, result, error, usage } = trace;
  const answer = result?.text ?? "";
  const wasStreamed = spans.some((span) => span.type === "model" && span.text.trim() === answer.trim());
  return (
    <div className="reply">
      <p className="speaker">
        <span className="emblem">
          <KindIcon kind={kind} />
        </span>
        {name}
      </p>
      <Activity spans={spans} status={status} />
      {answer && !wasStreamed && <Markdown text={answer} />}
      <Attachments content={result?.files} />
      {openRequests(trace).map((request) => (
        <RequestCard key={request.id} runId={runId} request={request} />
      ))}
      {status === "auth-required" && <ResumeCard runId={runId} providers={trace.missingKeys ?? []} />}
      {(status === "queued" || status === "running") && (
        <span className="working" role="img" aria-label="Working" />
      )}
      {result?.finishReason === "length" && (
        <Notice>The answer was cut short at the model's output limit.</Notice>
      )}
      {error && (
        <Notice tone="error">
          {error.message} {(error.code === "missing_api_key" || error.code === "provider_auth") && KEY_ADVICE}
        </Notice>
      )}
      {isOver(status) && (
        <div className="row hint">
          {status === "canceled" && <StatusBadge status={status} />}
          {answer && <CopyButton text={answer} label="Copy the answer" />}
          <Link to={path`/runs/${runId}`} title="Show the timeline">
            {formatDuration(trace.end - trace.start)} · {count(usage.totalTokens, "token")}
          </Link>
        </div>
      )}
    </div>
  );
}
