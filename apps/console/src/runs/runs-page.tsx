import "./runs.css";
import { Activity } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useSearchParams } from "react-router";
import { useMe } from "../api/me";
import { path } from "../api/request";
import { isOver, type Run } from "../api/runnables";
import { usePages } from "../api/use-pages";
import { count, formatDuration } from "../ui/format";
import { KindIcon } from "../ui/kind-icon";
import { Page } from "../ui/page";
import { Empty, Loaded, More } from "../ui/states";
import { STATUSES, StatusBadge } from "../ui/status-badge";
import { Time } from "../ui/time";

const REFRESH_MS = 5000;

export function RunsPage(): ReactNode {
  const [search, setSearch] = useSearchParams();
  const status = search.get("status") ?? "";
  const runs = usePages<Run>("runs", { status, limit: 30 }, { refetchInterval: REFRESH_MS });
  const filter = (
    <select
      aria-label="Status"
      value={status}
      onChange={({ target }) => setSearch(target.value ? { status: target.value } : {})}
    >
      <option value="">Any status</option>
      {Object.entries(STATUSES).map(([value, { label }]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );

  return (
    <Page title="Runs" lead="Everything that you have asked for, here or over any API." actions={filter}>
      <Loaded query={runs}>
        {(all) =>
          all.length === 0 ? (
            <NoRuns isFiltered={status !== ""} />
          ) : (
            <ul className="card list">
              {all.map((run) => (
                <RunRow key={run.runId} run={run} />
              ))}
            </ul>
          )
        }
      </Loaded>
      <More query={runs} />
    </Page>
  );
}

function RunRow({ run }: { run: Run }): ReactNode {
  return (
    <li>
      <Link className="run-row" to={path`/runs/${run.runId}`}>
        <span className="emblem">
          <KindIcon kind={run.kind} />
        </span>
        <span>
          <strong className="clip">{run.title || "Untitled"}</strong>
          <span className="hint clip">
            {run.name} · <Time at={run.createdAt} />
          </span>
        </span>
        <span className="figure">{isOver(run.status) && formatDuration(run.updatedAt - run.createdAt)}</span>
        <span className="figure">{count(run.usage.totalTokens, "token")}</span>
        <StatusBadge status={run.status} />
      </Link>
    </li>
  );
}

function NoRuns({ isFiltered }: { isFiltered: boolean }): ReactNode {
  const isAnonymous = useMe().data?.userId === null;
  if (isFiltered) return <Empty icon={Activity} title="No run has this status" />;
  return (
    <Empty
      icon={Activity}
      title="No runs yet"
      action={
        <Link className="button primary" to="/chat">
          Start a chat
        </Link>
      }
    >
      {isAnonymous
        ? "This server keeps no list for anonymous callers. The link under an answer opens its timeline."
        : "Each message starts a run. Its model calls, tools and members show here on a timeline."}
    </Empty>
  );
}
