import { type ReactNode, useEffect, useRef } from "react";
import { useBlocker } from "react-router";
import { Dialog } from "../ui/dialog";

/** The `state` of a navigation that follows a save or a delete, and so loses nothing. */
export const DONE = "done";

export function UnsavedGuard({ isOn }: { isOn: boolean }): ReactNode {
  const blocker = useBlocker(
    ({ nextLocation, historyAction }) => isOn && (historyAction === "POP" || nextLocation.state !== DONE),
  );
  const leaves = useRef(false);

  useEffect(() => {
    const warn = (event: Event): void => (isOn ? event.preventDefault() : undefined);
    addEventListener("beforeunload", warn);
    return (): void => removeEventListener("beforeunload", warn);
  }, [isOn]);

  if (blocker.state !== "blocked") return null;
  return (
    <Dialog
      title="Leave without saving?"
      confirm="Leave"
      danger
      onConfirm={() => {
        leaves.current = true;
      }}
      onClose={() => (leaves.current ? blocker.proceed() : blocker.reset())}
    >
      <p>Your changes will be lost.</p>
    </Dialog>
  );
}
