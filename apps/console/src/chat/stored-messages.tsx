import type { Message } from "@keelson/contracts";
import { useInfiniteQuery } from "@tanstack/react-query";
import { MessageSquareOff } from "lucide-react";
import type { ReactNode } from "react";
import { hasStatus, path, request } from "../api/request";
import { textOf } from "../ui/format";
import { Empty, Loaded, More } from "../ui/states";
import { Markdown } from "./markdown";
import { UserMessage } from "./turn";

/** A conversation that has no runs, because it was imported or they have expired. */
export function StoredMessages({ sessionId }: { sessionId: string }): ReactNode {
  const history = useInfiniteQuery({
    queryKey: ["history", sessionId],
    queryFn: ({ pageParam: cursor }) =>
      request<{ messages: (Message & { id: string })[]; nextCursor?: string }>(
        path`/api/sessions/${sessionId}`,
        {
          query: { cursor },
        },
      ),
    initialPageParam: "",
    getNextPageParam: ({ nextCursor }) => nextCursor,
    select: ({ pages }) => pages.flatMap(({ messages }) => messages),
  });

  if (hasStatus(history.error, 404)) {
    return (
      <Empty icon={MessageSquareOff} title="This conversation is not here">
        It was deleted, has expired, or belongs to someone else.
      </Empty>
    );
  }
  return (
    <>
      <Loaded query={history}>
        {(messages) =>
          messages.map(({ role, content, id }) =>
            role === "user" ? (
              <UserMessage key={id} content={content} />
            ) : (
              textOf(content) && <Markdown key={id} text={textOf(content)} />
            ),
          )
        }
      </Loaded>
      <More query={history} label="Show later messages" />
    </>
  );
}
