import type { AgentBlueprint } from "@keelson/contracts";
import type { ReactNode } from "react";
import { type Draft, merged } from "../admin/section";
import { Checkbox } from "../ui/fields";

const STORES = [
  ["userFacts", "Learn facts", "“Is training for a marathon”"],
  ["userProfile", "Keep a profile", "Name, language, time zone"],
  ["entities", "Note people and things", "Whatever is mentioned by name"],
  ["decisions", "Log decisions", "What was settled, and why"],
  ["learnings", "Collect lessons", "What worked, and what did not"],
  ["graph", "Map relations", "Who works where, what is part of what"],
  ["procedures", "Record procedures", "Steps that are worth repeating"],
  ["tools", "Give it memory tools", "It can remember and recall on purpose"],
] as const;

export function MemoryFields({ draft }: { draft: Draft<Pick<AgentBlueprint, "memory">> }): ReactNode {
  const { memory } = draft.value;
  const options = typeof memory === "object" ? memory : {};
  return (
    <>
      <Checkbox
        label="Remember conversations"
        hint="Without this, each message stands alone."
        checked={memory !== false}
        onChange={(isOn) => draft.set({ memory: isOn ? undefined : false })}
      />
      {memory !== false && (
        <div className="columns">
          {STORES.map(([store, label, hint]) => (
            <Checkbox
              key={store}
              label={label}
              hint={hint}
              checked={Boolean(options[store])}
              onChange={(isOn) => draft.set({ memory: merged(options, { [store]: isOn || undefined }) })}
            />
          ))}
        </div>
      )}
    </>
  );
}
