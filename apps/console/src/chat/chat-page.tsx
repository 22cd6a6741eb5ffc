import "./chat.css";
import { type ReactNode, useState } from "react";
import { useParams } from "react-router";
import { useRunnables } from "../api/runnables";
import { Loaded } from "../ui/states";
import { Conversation } from "./conversation";
import { SessionList } from "./session-list";

export function ChatPage(): ReactNode {
  const { sessionId } = useParams();
  const runnables = useRunnables();
  const [showsList, setShowsList] = useState(false);
  return (
    <div className="chat" data-list={showsList}>
      <title>Chat · Keelson</title>
      <SessionList current={sessionId} onLeave={() => setShowsList(false)} />
      <div className="conversation">
        <Loaded query={runnables}>
          {(all) => (
            <Conversation
              key={sessionId}
              sessionId={sessionId}
              runnables={all}
              onShowList={() => setShowsList(true)}
            />
          )}
        </Loaded>
      </div>
    </div>
  );
}
