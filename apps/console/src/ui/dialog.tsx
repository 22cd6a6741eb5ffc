import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useEffect, useId, useRef } from "react";
import { Button } from "./button";
import { ErrorNotice } from "./states";

interface DialogProps {
  title: string;
  /** The label of the button that submits it. */
  confirm: string;
  danger?: boolean;
  /** The dialog closes once this resolves, and shows the error if it rejects. */
  onConfirm(): unknown;
  onClose(): void;
  children: ReactNode;
}

/** A modal form, open for as long as it is rendered. */
export function Dialog({ title, confirm, danger, onConfirm, onClose, children }: DialogProps): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const close = (): void => dialog.current?.close();
  const action = useMutation({ mutationFn: async () => onConfirm(), onSuccess: close });
  useEffect(() => dialog.current?.showModal(), []);

  return (
    <dialog ref={dialog} aria-labelledby={titleId} onClose={onClose}>
      <form
        className="stack"
        onSubmit={(event) => {
          event.preventDefault();
          action.mutate();
        }}
      >
        <h2 id={titleId}>{title}</h2>
        {children}
        <ErrorNotice error={action.error} />
        <div className="row end">
          <Button onClick={close}>Cancel</Button>
          <Button type="submit" tone={danger ? "danger" : "primary"} busy={action.isPending}>
            {confirm}
          </Button>
        </div>
      </form>
    </dialog>
  );
}
