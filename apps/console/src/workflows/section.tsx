import "./workflows.css";
import type { WorkflowBlueprint } from "@keelson/contracts";
import { type ReactNode, useState } from "react";
import { Group, NameFields } from "../admin/form-parts";
import type { Draft, Section } from "../admin/section";
import { JsonField, TextField } from "../ui/fields";
import { count } from "../ui/format";
import { KIND_ICONS } from "../ui/kind-icon";
import { Diagram, type Selection } from "./diagram";
import { Inspector } from "./inspector";

export const workflows: Section<WorkflowBlueprint> = {
  noun: "workflow",
  route: "workflows",
  icon: KIND_ICONS.workflow,
  lead: "Steps in a fixed order, with conditions, loops, branches and questions for a person.",
  blank: { name: "my-workflow", steps: [] },
  validatesAtOnce: true,
  Form: WorkflowForm,
  nameOf: ({ name }) => name,
  factsOf: ({ steps }) => [steps && count(steps.length, "step")],
};

function WorkflowForm({ draft }: { draft: Draft<WorkflowBlueprint> }): ReactNode {
  const { value, set, errorAt, issues, isReadOnly } = draft;
  const steps = value.steps ?? [];
  const [selection, select] = useState<Selection>({ path: ["steps", 0], inserts: steps.length === 0 });
  return (
    <>
      <fieldset disabled={isReadOnly}>
        <NameFields draft={draft} example="review" />
      </fieldset>
      <div className="card workbench">
        <Diagram {...{ steps, issues, isReadOnly, selection, select }} />
        <Inspector {...{ draft, selection, select }} />
      </div>
      <Group
        title="State and answer"
        about="Steps share a state, which templates read as {{state.field}}."
        draft={draft}
      >
        <JsonField
          label="Initial state"
          placeholder='{ "status": null }'
          error={errorAt("initialState")}
          value={value.initialState}
          onChange={(state) => set({ initialState: state as WorkflowBlueprint["initialState"] })}
        />
        <TextField
          label="Answer"
          placeholder="The text of the last step"
          error={errorAt("answer")}
          value={value.answer}
          onChange={(answer) => set({ answer })}
        />
      </Group>
    </>
  );
}
