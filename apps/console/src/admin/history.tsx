import { useInfiniteQuery } from "@tanstack/react-query";
import { Undo2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { request } from "../api/request";
import { Button } from "../ui/button";
import { Code } from "../ui/code";
import { Dialog } from "../ui/dialog";
import { capitalize } from "../ui/format";
import { Loaded, More } from "../ui/states";
import { Time } from "../ui/time";

interface Revision {
  version: number;
  action: string;
  by: string | null;
  at: string;
  changes: string[];
  blueprint?: object;
  rolledBackTo?: number;
}

interface HistoryProps {
  route: string;
  current: number | undefined;
  onRestored(): Promise<void>;
}

export function History({ route, current, onRestored }: HistoryProps): ReactNode {
  const revisions = useInfiniteQuery({
    queryKey: ["admin", route, "revisions"],
    queryFn: ({ pageParam: before, signal }) =>
      request<Revision[]>(`/admin/${route}/revisions`, { query: { before }, signal }),
    initialPageParam: undefined as number | undefined,
    // Versions count from 1, with no gaps.
    getNextPageParam: (page) => (page.at(-1)?.version === 1 ? undefined : page.at(-1)?.version),
    select: ({ pages }) => pages.flat(),
  });
  const [chosen, setChosen] = useState<Revision>();

  async function restore({ version: to }: Revision): Promise<void> {
    await request(`/admin/${route}/rollback`, { method: "POST", body: { to, version: current } });
    await onRestored();
  }

  return (
    <>
      <Loaded query={revisions}>
        {(all) => (
          <ol className="card list" aria-label="Revisions">
            {all.map((revision) => (
              <li key={revision.version} className="revision">
                <span className="emblem">{revision.version}</span>
                <div>
                  <p>{summaryOf(revision)}</p>
                  <p className="hint">
                    <Time at={revision.at} /> {revision.by && `by ${revision.by}`}
                  </p>
                </div>
                {revision.version === current && <span className="badge success">Current</span>}
                {revision.version !== current && revision.blueprint && (
                  <Button icon={Undo2} onClick={() => setChosen(revision)}>
                    Restore
                  </Button>
                )}
              </li>
            ))}
          </ol>
        )}
      </Loaded>
      <More query={revisions} label="Show older versions" />
      {chosen && (
        <Dialog
          title={`Restore version ${chosen.version}?`}
          confirm="Restore"
          onConfirm={() => restore(chosen)}
          onClose={() => setChosen(undefined)}
        >
          <Code label="Blueprint" value={chosen.blueprint} />
        </Dialog>
      )}
    </>
  );
}

function summaryOf({ action, changes, rolledBackTo }: Revision): string {
  if (rolledBackTo) return `Restored version ${rolledBackTo}`;
  return action === "updated" && changes.length > 0 ? `Changed ${changes.join(", ")}` : capitalize(action);
}
