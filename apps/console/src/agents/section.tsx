import type { AgentBlueprint } from "@keelson/contracts";
import type { ReactNode } from "react";
import { Group, NameFields } from "../admin/form-parts";
import type { Draft, Section } from "../admin/section";
import { NumberField, SelectField, TextArea } from "../ui/fields";
import { count } from "../ui/format";
import { KIND_ICONS } from "../ui/kind-icon";
import { MemoryFields } from "./memory-fields";
import { ModelFields } from "./model-fields";
import { ToolPicker } from "./tool-picker";

export const agents: Section<AgentBlueprint> = {
  noun: "agent",
  route: "agents",
  icon: KIND_ICONS.agent,
  lead: "A model with instructions, tools and a memory. A change is live at once.",
  blank: {},
  Form: AgentForm,
  nameOf: ({ name }) => name,
  factsOf: ({ model, tools = [] }) => [model, tools.length > 0 && count(tools.length, "tool")],
};

function AgentForm({ draft }: { draft: Draft<AgentBlueprint> }): ReactNode {
  const { value, set, errorAt } = draft;
  const number = (label: string, field: "temperature" | "maxOutputTokens" | "maxSteps"): ReactNode => (
    <NumberField
      label={label}
      placeholder="Default"
      error={errorAt(field)}
      value={value[field]}
      onChange={(given) => set({ [field]: given })}
    />
  );
  return (
    <>
      <Group title="Role" about="A team's leader chooses among members by their descriptions." draft={draft}>
        <NameFields draft={draft} example="researcher" />
        <TextArea
          label="Instructions"
          rows={4}
          placeholder="You are a careful researcher. Name your sources."
          error={errorAt("instructions")}
          value={value.instructions}
          onChange={(instructions) => set({ instructions })}
        />
      </Group>
      <Group
        title="Model"
        about="With no key of its own, it uses the server's or the caller's."
        draft={draft}
      >
        <ModelFields draft={draft} />
      </Group>
      <Group
        title="Tools"
        about="With “Ask first”, each call waits for a person's approval. Add more under Toolkits."
        draft={draft}
      >
        <ToolPicker draft={draft} />
      </Group>
      <Group
        title="Memory"
        about="Learning takes one more model call after each turn, in the background."
        draft={draft}
      >
        <MemoryFields draft={draft} />
      </Group>
      <Group title="Tuning" about="The defaults suit most agents." draft={draft}>
        <div className="columns">
          {number("Temperature", "temperature")}
          <SelectField
            label="Reasoning"
            none="Default"
            options={["none", "low", "medium", "high"]}
            value={value.reasoning}
            onChange={(reasoning) => set({ reasoning: reasoning as AgentBlueprint["reasoning"] })}
          />
        </div>
        <div className="columns">
          {number("Output tokens, at most", "maxOutputTokens")}
          {number("Steps in a run, at most", "maxSteps")}
        </div>
      </Group>
    </>
  );
}
