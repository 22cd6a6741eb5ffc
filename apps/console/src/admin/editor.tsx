import { type ReactNode, useState } from "react";
import { path } from "../api/request";
import { Boundary } from "../ui/boundary";
import { JsonField } from "../ui/fields";
import { Notice } from "../ui/states";
import { History } from "./history";
import { SaveBar } from "./save-bar";
import type { Entity, Section } from "./section";
import { UnsavedGuard } from "./unsaved-guard";
import { useDraft } from "./use-draft";

interface EditorProps<Blueprint> {
  section: Section<Blueprint>;
  entity?: Entity<Blueprint>;
}

export function Editor<Blueprint extends object>({ section, entity }: EditorProps<Blueprint>): ReactNode {
  const editing = useDraft(section, entity);
  const { draft } = editing;
  const [view, setView] = useState("Form");
  // Fields that keep their own text start again when this changes.
  const [reloads, setReloads] = useState(0);
  const views = entity?.version ? ["Form", "JSON", "History"] : ["Form", "JSON"];
  const reload = (): Promise<void> => editing.reload().then(() => setReloads(reloads + 1));

  return (
    <>
      <form
        className="editor"
        onSubmit={(event) => {
          event.preventDefault();
          editing.save();
        }}
      >
        <div className="tabs">
          {views.map((name) => (
            <button
              key={name}
              type="button"
              aria-pressed={name === view}
              // JSON that is half typed would be lost with its field.
              onClick={({ currentTarget: { form } }) =>
                (view !== "JSON" || form?.reportValidity()) && setView(name)
              }
            >
              {name}
            </button>
          ))}
        </div>
        {view === "Form" && (
          <Boundary
            key={reloads}
            fallback={<Notice tone="error">The form cannot show this. Correct it under JSON.</Notice>}
          >
            <section.Form draft={draft} />
          </Boundary>
        )}
        {view === "JSON" && (
          <JsonField
            key={reloads}
            label="Blueprint"
            hint="Every setting is here, also those that the form leaves out."
            rows={16}
            readOnly={draft.isReadOnly}
            value={draft.value}
            refuse={(value) =>
              value instanceof Object && !Array.isArray(value)
                ? undefined
                : "A blueprint is an object, in { }."
            }
            onChange={(value) => editing.replace(value as Partial<Blueprint>)}
          />
        )}
        {view !== "History" && !draft.isReadOnly && (
          <SaveBar {...editing} noun={section.noun} reload={reload} />
        )}
      </form>
      {view === "History" && entity && (
        <History
          route={path`${section.route}/${section.nameOf(entity) ?? ""}`}
          current={entity.version}
          onRestored={reload}
        />
      )}
      <UnsavedGuard isOn={editing.isChanged} />
    </>
  );
}
