import type { StepBlueprint } from "@keelson/contracts";
import type { ReactNode } from "react";
import { type Tool, useAdmin } from "../admin/use-admin";
import { referenceTo, useRunnables } from "../api/runnables";
import { JsonField, NumberField, SelectField, TextArea, TextField } from "../ui/fields";
import { kindOf, type StepKindName } from "./steps";

type Field = keyof StepBlueprint;

const TEMPLATE = "It may hold {{input}}, {{previous}} and {{state.field}}.";
const CONDITION =
  "A path, with equals, contains, greaterThan, lessThan or exists. Combine them with all, any and not.";

interface StepFieldsProps {
  step: StepBlueprint;
  errorAt(field: Field): string | undefined;
  onChange(step: StepBlueprint): void;
}

export function StepFields({ step, errorAt, onChange }: StepFieldsProps): ReactNode {
  const kind = kindOf(step);
  const runnables = useRunnables().data ?? [];
  const tools = useAdmin<Tool[]>("tools").data ?? [];
  const parameters = tools.find(({ name }) => name === step.tool)?.parameters ?? [];

  function bind<Name extends Field>(
    field: Name,
  ): { value: StepBlueprint[Name]; error?: string; onChange(value: unknown): void } {
    // The field that gives a step its kind stays, even when it is blank.
    const change = (value: unknown): void =>
      onChange({ ...step, [field]: value === "" && field !== kind ? undefined : value });
    return { value: step[field], error: errorAt(field), onChange: change };
  }

  const saveAs = (
    <TextField label="Save the result as" placeholder="A field of the state" {...bind("saveAs")} />
  );
  const fields: Record<StepKindName, ReactNode> = {
    agent: (
      <>
        <SelectField label="Who" none="Choose…" options={runnables.map(referenceTo)} {...bind("agent")} />
        <TextArea label="Input" placeholder="{{previous}}" hint={TEMPLATE} {...bind("input")} />
        {saveAs}
      </>
    ),
    tool: (
      <>
        <SelectField label="Tool" none="Choose…" options={tools.map(({ name }) => name)} {...bind("tool")} />
        <JsonField
          label="Arguments"
          placeholder={`{ ${parameters.map((name) => `"${name}": …`).join(", ")} }`}
          hint={TEMPLATE}
          {...bind("args")}
        />
        {saveAs}
      </>
    ),
    waitFor: (
      <>
        <TextArea label="Question" hint={TEMPLATE} {...bind("waitFor")} />
        <JsonField label="Schema of the answer" placeholder='{ "type": "boolean" }' {...bind("schema")} />
        {saveAs}
      </>
    ),
    set: <JsonField label="Fields" rows={4} hint={TEMPLATE} {...bind("set")} />,
    condition: <JsonField label="Condition" rows={4} hint={CONDITION} {...bind("condition")} />,
    parallel: <JsonField label="Fields whose changes add up" placeholder='["total"]' {...bind("sum")} />,
    loop: (
      <>
        <JsonField
          label="Until"
          rows={4}
          placeholder='{ "path": "previous", "contains": "done" }'
          hint={CONDITION}
          {...bind("until")}
        />
        <NumberField label="Rounds, at most" placeholder="10" {...bind("maxIterations")} />
      </>
    ),
    steps: null,
  };
  return (
    <>
      <TextField label="Step name" required {...bind("name")} />
      {fields[kind]}
    </>
  );
}
