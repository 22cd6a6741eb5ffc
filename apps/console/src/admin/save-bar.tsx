import { Check } from "lucide-react";
import type { ReactNode } from "react";
import { ApiError, type Issue } from "../api/request";
import { Button } from "../ui/button";
import { ErrorNotice, Notice } from "../ui/states";
import type { Editing } from "./use-draft";

export function SaveBar<Blueprint>(props: Editing<Blueprint> & { noun: string }): ReactNode {
  const { draft, noun, isChanged, isValid, isSaving, error, save, reload } = props;
  const newer = error instanceof ApiError ? error.body.version : undefined;
  const isSaved = !draft.isNew && !isChanged;
  return (
    <div className="save-bar stack">
      {draft.issues.length > 0 && (
        <Notice tone="error">
          {draft.issues.map(describe).map((line) => (
            <p key={line}>{line}</p>
          ))}
        </Notice>
      )}
      {newer === undefined ? (
        <ErrorNotice error={error} />
      ) : (
        <Notice tone="error" action={<Button onClick={() => save(newer)}>Save mine anyway</Button>}>
          Someone else has saved version {newer} meanwhile. Discard your changes to see theirs.
        </Notice>
      )}
      <div className="row end">
        <span className="hint" role="status">
          {(isSaved || isValid) && <Check className="done" />}{" "}
          {isSaved ? "Saved" : isValid ? "Valid, and not saved yet" : isChanged && "Not saved yet"}
        </span>
        {isChanged && <Button onClick={reload}>Discard</Button>}
        <Button type="submit" tone="primary" busy={isSaving} disabled={isSaved}>
          {draft.isNew ? `Create ${noun}` : "Save"}
        </Button>
      </div>
    </div>
  );
}

function describe({ path, message }: Issue): string {
  const field = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`)).join("");
  return field ? `${field.replace(/^\./, "")}: ${message}` : message;
}
