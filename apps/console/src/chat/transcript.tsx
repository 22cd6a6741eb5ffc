import type { UseInfiniteQueryResult } from "@tanstack/react-query";
import { type ReactNode, useEffect, useRef } from "react";
import type { Run } from "../api/runnables";
import { Loaded, More } from "../ui/states";
import { StoredMessages } from "./stored-messages";
import { Turn } from "./turn";

const NEAR_END_PX = 60;

export function Transcript({
  sessionId,
  turns,
}: {
  sessionId: string;
  turns: UseInfiniteQueryResult<Run[]>;
}): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const newest = turns.data?.[0]?.runId;

  // biome-ignore lint/correctness/useExhaustiveDependencies: a new turn brings the reader back to the end
  useEffect(() => (scroller.current ? keepAtEnd(scroller.current) : undefined), [newest]);

  return (
    <div className="transcript" ref={scroller}>
      <div role="log" aria-label="Messages">
        <More query={turns} label="Show earlier messages" />
        <Loaded query={turns}>
          {(runs) =>
            runs.length > 0 ? (
              runs.toReversed().map((run) => <Turn key={run.runId} run={run} />)
            ) : (
              <StoredMessages sessionId={sessionId} />
            )
          }
        </Loaded>
      </div>
    </div>
  );
}

/** Follows the content as it grows, unless the reader has scrolled up or unfolded something. */
function keepAtEnd(scroller: HTMLElement): () => void {
  let follows = true;
  let lastTop = 0;
  function onScroll(): void {
    const { scrollTop, scrollHeight, clientHeight } = scroller;
    follows = scrollHeight - scrollTop - clientHeight < NEAR_END_PX || (follows && scrollTop >= lastTop);
    lastTop = scrollTop;
  }
  function onClick({ target }: Event): void {
    if (target instanceof Element && target.closest("summary")) follows = false;
  }
  const observer = new ResizeObserver(() => follows && scroller.scrollTo(0, scroller.scrollHeight));
  for (const element of [scroller, ...scroller.children]) observer.observe(element);
  scroller.addEventListener("scroll", onScroll);
  scroller.addEventListener("click", onClick);
  return (): void => {
    observer.disconnect();
    scroller.removeEventListener("scroll", onScroll);
    scroller.removeEventListener("click", onClick);
  };
}
