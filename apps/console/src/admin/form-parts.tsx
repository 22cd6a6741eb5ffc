import { type ReactNode, useId } from "react";
import { TextField } from "../ui/fields";
import type { Draft } from "./section";

interface GroupProps {
  title: string;
  about: string;
  draft: { isReadOnly: boolean };
  children: ReactNode;
}

export function Group({ title, about, draft, children }: GroupProps): ReactNode {
  const id = useId();
  return (
    <fieldset className="group" aria-labelledby={id} disabled={draft.isReadOnly}>
      <div>
        <h2 id={id}>{title}</h2>
        <p className="hint">{about}</p>
      </div>
      <div className="stack">{children}</div>
    </fieldset>
  );
}

export function NameFields({
  draft,
  example,
}: {
  draft: Draft<{ name: string; description?: string }>;
  example: string;
}): ReactNode {
  const { value, set, errorAt } = draft;
  return (
    <div className="columns">
      <TextField
        label="Name"
        required
        placeholder={example}
        readOnly={!draft.isNew}
        error={errorAt("name")}
        value={value.name}
        onChange={(name) => set({ name })}
      />
      <TextField
        label="Description"
        placeholder="What it is good for"
        error={errorAt("description")}
        value={value.description}
        onChange={(description) => set({ description })}
      />
    </div>
  );
}
