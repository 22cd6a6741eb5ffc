import type { StepBlueprint, WorkflowBlueprint } from "@keelson/contracts";
import { ArrowDown, ArrowUp, Trash2 } from "lucide-react";
import { type ReactNode, useEffect, useRef } from "react";
import type { Draft } from "../admin/section";
import { type Tool, useAdmin } from "../admin/use-admin";
import { useRunnables } from "../api/runnables";
import { IconButton } from "../ui/button";
import type { Selection } from "./diagram";
import { StepFields } from "./step-fields";
import {
  kindOf,
  newStep,
  STEP_KIND_NAMES,
  STEP_KINDS,
  type StepKindName,
  siblingsAt,
  withSiblings,
} from "./steps";

interface InspectorProps {
  draft: Draft<WorkflowBlueprint>;
  selection: Selection;
  select(selection: Selection): void;
}

/** Edits the step that is selected in the diagram, or offers the kinds of a new one. */
export function Inspector({ draft, selection, select }: InspectorProps): ReactNode {
  const { path } = selection;
  const firstAgent = useRunnables().data?.find(({ kind }) => kind === "agent")?.name ?? "";
  const firstTool = useAdmin<Tool[]>("tools").data?.[0]?.name ?? "";
  const steps = draft.value.steps ?? [];
  const siblings = siblingsAt(steps, path);
  const index = Number(path.at(-1));
  const step = selection.inserts ? undefined : siblings[index];
  const update = (changed: StepBlueprint[]): void => draft.set({ steps: withSiblings(steps, path, changed) });

  // The keyboard, and a phone's view, follow the selection here.
  const panel = useRef<HTMLFieldSetElement>(null);
  const first = useRef(selection);
  useEffect(() => {
    if (selection !== first.current) panel.current?.focus();
  }, [selection]);

  function insert(kind: StepKindName): void {
    const choice = kind === "agent" ? { agent: firstAgent } : kind === "tool" ? { tool: firstTool } : {};
    update(siblings.toSpliced(index, 0, { ...newStep(kind, siblings), ...choice }));
    select({ path });
  }
  function move(moved: StepBlueprint, to: number): void {
    update(siblings.toSpliced(index, 1).toSpliced(to, 0, moved));
    select({ path: path.with(-1, to) });
  }
  function remove(): void {
    update(siblings.toSpliced(index, 1));
    select({ path, inserts: true });
  }

  return (
    <fieldset
      ref={panel}
      tabIndex={-1}
      className="inspector stack"
      aria-label="Step"
      disabled={draft.isReadOnly}
    >
      {step ? (
        <>
          <div className="row">
            <h2>{STEP_KINDS[kindOf(step)].label}</h2>
            <IconButton
              icon={ArrowUp}
              label="Move earlier"
              disabled={index === 0}
              onClick={() => move(step, index - 1)}
            />
            <IconButton
              icon={ArrowDown}
              label="Move later"
              disabled={index === siblings.length - 1}
              onClick={() => move(step, index + 1)}
            />
            <IconButton icon={Trash2} label="Remove the step" onClick={remove} />
          </div>
          <StepFields
            key={String(path)}
            step={step}
            errorAt={(field) => draft.errorAt(...path, field)}
            onChange={(changed) => update(siblings.with(index, changed))}
          />
        </>
      ) : (
        <KindChooser onChoose={insert} />
      )}
    </fieldset>
  );
}

function KindChooser({ onChoose }: { onChoose(kind: StepKindName): void }): ReactNode {
  return (
    <>
      <h2>Add a step</h2>
      <div className="kinds">
        {STEP_KIND_NAMES.map((kind) => {
          const { icon: Icon, label, about } = STEP_KINDS[kind];
          return (
            <button key={kind} type="button" className="node" onClick={() => onChoose(kind)}>
              <span className="emblem">
                <Icon />
              </span>
              <span>
                <strong className="clip">{label}</strong>
                <span className="hint clip">{about}</span>
              </span>
            </button>
          );
        })}
      </div>
    </>
  );
}
