import { useMutation } from "@tanstack/react-query";
import { Bot } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link, useNavigate, useSearchParams } from "react-router";
import { keyHeaders } from "../api/credentials";
import { refresh } from "../api/query-client";
import { path, request } from "../api/request";
import { isOver, type Run, type Runnable, referenceTo, waitsForUser } from "../api/runnables";
import { saved } from "../api/saved";
import { usePages } from "../api/use-pages";
import { Empty, ErrorNotice } from "../ui/states";
import { ChatHeader } from "./chat-header";
import { Composer } from "./composer";
import { Transcript } from "./transcript";
import { Welcome } from "./welcome";

const TURNS_A_PAGE = 15;

const lastChosen = saved("localStorage", "chat-with");

interface ConversationProps {
  sessionId: string | undefined;
  runnables: Runnable[];
  onShowList(): void;
}

export function Conversation({ sessionId, runnables, onShowList }: ConversationProps): ReactNode {
  const navigate = useNavigate();
  const [search] = useSearchParams();
  const turns = usePages<Run>(
    "runs",
    { sessionId, limit: TURNS_A_PAGE },
    { enabled: sessionId !== undefined },
  );
  const runs = turns.data;
  const [chosen, setChosen] = useState(search.get("with"));
  const wishes = [chosen, runs?.[0] && referenceTo(runs[0]), lastChosen.get()];
  const target =
    wishes.map((wish) => runnables.find((one) => referenceTo(one) === wish)).find(Boolean) ?? runnables[0];
  const active = runs?.filter(({ status }) => !isOver(status)) ?? [];

  const send = useMutation({
    async mutationFn({ to, input }: { to: Runnable; input: string }): Promise<void> {
      const options = {
        method: "POST",
        headers: keyHeaders(),
        body: { input, sessionId, background: true },
      } as const;
      const run = await request<Run>(path`/api/${to.kind}s/${to.name}/run`, options);
      lastChosen.set(referenceTo(to));
      await (sessionId ? refresh("runs") : navigate(path`/chat/${run.sessionId}`));
      void refresh("sessions");
    },
  });
  const stop = useMutation({
    mutationFn: () =>
      Promise.all(active.map(({ runId }) => request(path`/api/runs/${runId}/cancel`, { method: "POST" }))),
    onSettled: () => refresh("runs", "sessions"),
  });

  if (!target) {
    return (
      <Empty
        icon={Bot}
        title="There is no one to chat with yet"
        action={<Link to="/agents/new">Create an agent</Link>}
      >
        Add an agent here, or in the server's config file.
      </Empty>
    );
  }
  return (
    <>
      <ChatHeader {...{ target, runnables, onShowList }} onChoose={setChosen} />
      {sessionId ? (
        <Transcript sessionId={sessionId} turns={turns} />
      ) : (
        <Welcome target={target} onPick={(input) => send.isPending || send.mutate({ to: target, input })} />
      )}
      <div className="compose">
        <ErrorNotice error={send.error ?? stop.error} />
        <Composer
          name={target.name}
          isSending={send.isPending}
          waits={active.some(({ status }) => waitsForUser(status))}
          onSend={(input) => send.mutateAsync({ to: target, input })}
          onStop={active.length > 0 ? stop.mutate : undefined}
        />
      </div>
    </>
  );
}
