import { type ReactNode, useState } from "react";
import { refresh } from "../api/query-client";
import { path, request } from "../api/request";
import { Dialog } from "../ui/dialog";
import { SelectField, TextArea } from "../ui/fields";
import { capitalize } from "../ui/format";
import { MEMORY_KINDS, type Memory, type MemoryKind } from "./memory";

/** Corrects `memory`, or without one adds a new one. */
export function MemoryDialog({ memory, onClose }: { memory?: Memory; onClose(): void }): ReactNode {
  const [kind, setKind] = useState<MemoryKind>(memory?.kind ?? "fact");
  const [typed, setTyped] = useState<Record<string, string>>({});
  const { fields } = MEMORY_KINDS[kind];
  const textOf = (field: string): string => typed[field] ?? [memory?.[field] ?? ""].flat().join("\n");

  async function save(): Promise<void> {
    const linesOf = (text: string): string[] => text.split("\n").filter((line) => line.trim());
    const body = Object.fromEntries(
      fields.map((field) => [field, field === "steps" ? linesOf(textOf(field)) : textOf(field)]),
    );
    if (memory) await request(path`/api/memories/${memory.id}`, { method: "PATCH", body });
    else await request("/api/memories", { method: "POST", body: { kind, ...body } });
    await refresh("memories");
  }

  return (
    <Dialog
      title={memory ? "Correct this memory" : "Add a memory"}
      confirm="Save"
      onConfirm={save}
      onClose={onClose}
    >
      {!memory && (
        <SelectField
          label="Kind"
          options={Object.keys(MEMORY_KINDS)}
          value={kind}
          onChange={(name) => setKind(name as MemoryKind)}
        />
      )}
      {fields.map((field) => (
        <TextArea
          key={field}
          label={capitalize(field)}
          hint={field === "steps" && "One on each line"}
          value={textOf(field)}
          onChange={(text) => setTyped({ ...typed, [field]: text })}
        />
      ))}
    </Dialog>
  );
}

export function ForgetDialog({
  memory,
  onClose,
}: {
  memory: Pick<Memory, "id" | "content">;
  onClose(): void;
}): ReactNode {
  async function forget(): Promise<void> {
    await request(path`/api/memories/${memory.id}`, { method: "DELETE" });
    await refresh("memories");
  }
  return (
    <Dialog title="Forget this memory?" confirm="Forget" danger onConfirm={forget} onClose={onClose}>
      <blockquote className="verbatim">{memory.content}</blockquote>
      <p>A conversation in which it was said can still be recalled, until you delete that too.</p>
    </Dialog>
  );
}
