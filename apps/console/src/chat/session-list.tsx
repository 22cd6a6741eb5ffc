import { SquarePen, Trash2, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link, NavLink, useNavigate } from "react-router";
import { useMe } from "../api/me";
import { refresh } from "../api/query-client";
import { path, request } from "../api/request";
import { isOver, type Run } from "../api/runnables";
import { usePages } from "../api/use-pages";
import { IconButton } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { Loaded, More } from "../ui/states";
import { StatusBadge } from "../ui/status-badge";
import { Time } from "../ui/time";

export type Session = Pick<Run, "sessionId" | "title" | "kind" | "name" | "status" | "updatedAt">;

export function SessionList({
  current,
  onLeave,
}: {
  current: string | undefined;
  onLeave(): void;
}): ReactNode {
  const sessions = usePages<Session>("sessions");
  const [doomed, setDoomed] = useState<Session>();
  const navigate = useNavigate();
  const none = useMe().data?.userId
    ? "Your conversations will be kept here."
    : "This server keeps no list for anonymous callers. Bookmark a conversation to come back to it.";

  async function remove({ sessionId }: Session): Promise<void> {
    await request(path`/api/sessions/${sessionId}`, { method: "DELETE" });
    if (sessionId === current) await navigate("/chat");
    await refresh("sessions");
  }

  return (
    <nav className="sessions" aria-label="Conversations">
      <div className="row">
        <Link className="button" to="/chat" onClick={onLeave}>
          <SquarePen /> New chat
        </Link>
        <IconButton className="narrow-only" icon={X} label="Close the list" onClick={onLeave} />
      </div>
      <Loaded query={sessions}>
        {(all) =>
          all.length === 0 ? (
            <p className="hint">{none}</p>
          ) : (
            <ul>
              {all.map((session) => (
                <li key={session.sessionId}>
                  <NavLink to={path`/chat/${session.sessionId}`} onClick={onLeave}>
                    <span className="clip">{session.title || "Untitled"}</span>
                    <span className="hint clip">
                      {session.name} ·{" "}
                      {isOver(session.status) ? (
                        <Time at={session.updatedAt} />
                      ) : (
                        <StatusBadge status={session.status} />
                      )}
                    </span>
                  </NavLink>
                  <IconButton
                    icon={Trash2}
                    label={`Delete “${session.title}”`}
                    onClick={() => setDoomed(session)}
                  />
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
      <More query={sessions} />
      {doomed && (
        <Dialog
          title="Delete this conversation?"
          confirm="Delete"
          danger
          onConfirm={() => remove(doomed)}
          onClose={() => setDoomed(undefined)}
        >
          <blockquote>{doomed.title}</blockquote>
          <p>
            Its messages and runs go for good. What was learnt from it stays until you forget it under Memory.
          </p>
        </Dialog>
      )}
    </nav>
  );
}
