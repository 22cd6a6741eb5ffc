import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { FileText } from "lucide-react";
import { type ReactNode, useState } from "react";
import { keyHeaders } from "../api/credentials";
import { request } from "../api/request";
import { useRunnables } from "../api/runnables";
import { usePages } from "../api/use-pages";
import type { Session } from "../chat/session-list";
import { Code } from "../ui/code";
import { SelectField, TextField } from "../ui/fields";
import { Empty, Loaded } from "../ui/states";
import { useSettled } from "../ui/use-settled";

export function ContextPreview(): ReactNode {
  const [typed, setTyped] = useState("");
  const [agent, setAgent] = useState("");
  const [sessionId, setSessionId] = useState("");
  const query = { agent, sessionId, input: useSettled(typed) };
  const agents = useRunnables().data?.filter(({ kind }) => kind === "agent") ?? [];
  const sessions = usePages<Session>("sessions").data ?? [];
  const preview = useQuery({
    queryKey: ["memories", "context", query],
    queryFn: ({ signal }) =>
      request<{ agent: string; context: string }>("/api/memories/context", {
        query,
        headers: keyHeaders(),
        signal,
      }),
    placeholderData: keepPreviousData,
  });

  return (
    <>
      <div className="columns">
        <TextField
          label="If you said"
          placeholder="Where should I go running?"
          maxLength={1000}
          value={typed}
          onChange={setTyped}
        />
        <SelectField
          label="To"
          options={agents.map(({ name }) => name)}
          value={agent || preview.data?.agent}
          onChange={setAgent}
        />
        <SelectField
          label="In"
          none="A new conversation"
          options={sessions.map((session) => session.sessionId)}
          labelOf={(id) => sessions.find((session) => session.sessionId === id)?.title || id}
          value={sessionId}
          onChange={setSessionId}
        />
      </div>
      <Loaded query={preview}>
        {({ context }) =>
          context ? (
            <>
              <Code label="Context" value={context} />
              <p className="hint">
                This exact text would follow the agent's instructions, before the conversation's own messages.
              </p>
            </>
          ) : (
            <Empty icon={FileText} title="Memory would add nothing">
              Type a message that touches on something you have said before, and see what the model would be
              told.
            </Empty>
          )
        }
      </Loaded>
    </>
  );
}
