import type { StepBlueprint } from "@keelson/contracts";
import { CircleAlert, Plus } from "lucide-react";
import { createContext, Fragment, type ReactNode, use, useEffect, useRef } from "react";
import type { Issue } from "../api/request";
import { gistOf, isAbout, kindOf, type Place, STEP_KINDS } from "./steps";

export interface Selection {
  place: Place;
  /** A new step is to go at this place. */
  inserts?: boolean;
}

interface Canvas {
  issues: Issue[];
  isReadOnly: boolean;
  selection?: Selection;
  select?(selection: Selection): void;
}

const CanvasContext = createContext<Canvas>({ issues: [], isReadOnly: true });

/** Steps only ever nest, so the browser's own layout draws the graph. */
export function Diagram({ steps, ...canvas }: Canvas & { steps: StepBlueprint[] }): ReactNode {
  const frame = useRef<HTMLElement>(null);
  // A diagram that is wider than its frame opens at its trunk.
  useEffect(() => {
    const { scrollWidth = 0, clientWidth = 0 } = frame.current ?? {};
    frame.current?.scrollTo((scrollWidth - clientWidth) / 2, 0);
  }, []);
  return (
    <CanvasContext value={canvas}>
      <section ref={frame} className="diagram" aria-label="Diagram">
        <div className="lane">
          <span className="badge">Input</span>
          <Sequence steps={steps} list={["steps"]} />
          <span className="badge">Answer</span>
        </div>
      </section>
    </CanvasContext>
  );
}

function Sequence({ steps = [], list }: { steps: StepBlueprint[] | undefined; list: Place }): ReactNode {
  return (
    <>
      {steps.map((step, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: in a draft, names may clash
        <Fragment key={index}>
          <Gap place={[...list, index]} label={`Add a step before ${step.name}`} />
          <Step step={step} place={[...list, index]} />
        </Fragment>
      ))}
      <Gap
        place={[...list, steps.length]}
        label={list.length === 1 ? "Add a step at the end" : "Add a step to this branch"}
      />
    </>
  );
}

function Step({ step, place }: { step: StepBlueprint; place: Place }): ReactNode {
  const { isReadOnly } = use(CanvasContext);
  const kind = kindOf(step);
  const branches = step.parallel ?? [];
  return (
    <>
      <StepNode step={step} place={place} />
      {kind === "condition" && (
        <div className="fork">
          <Lane label="If it holds">
            <Sequence steps={step.steps} list={[...place, "steps"]} />
          </Lane>
          <Lane label="Otherwise">
            <Sequence steps={step.else} list={[...place, "else"]} />
          </Lane>
        </div>
      )}
      {kind === "parallel" && (
        <div className="fork">
          {branches.map((branch, index) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: in a draft, names may clash
            <Lane key={index}>
              <Step step={branch} place={[...place, "parallel", index]} />
            </Lane>
          ))}
          {!isReadOnly && (
            <Lane>
              <Gap place={[...place, "parallel", branches.length]} label={`Add a branch to ${step.name}`} />
            </Lane>
          )}
        </div>
      )}
      {(kind === "loop" || kind === "steps") && (
        <div className="lane frame">
          <Sequence steps={step[kind]} list={[...place, kind]} />
        </div>
      )}
    </>
  );
}

function Lane({ label, children }: { label?: string; children: ReactNode }): ReactNode {
  return (
    <div className="lane">
      {label && <span className="badge">{label}</span>}
      {children}
    </div>
  );
}

function StepNode({ step, place }: { step: StepBlueprint; place: Place }): ReactNode {
  const { issues, selection, select } = use(CanvasContext);
  const { icon: Icon } = STEP_KINDS[kindOf(step)];
  const isWrong = issues.some((issue) => isAbout(issue, place));
  const isSelected = !selection?.inserts && String(selection?.place) === String(place);
  return (
    <button
      type="button"
      className="node"
      aria-pressed={isSelected}
      data-wrong={isWrong}
      onClick={() => select?.({ place })}
    >
      <span className="emblem">
        {isWrong ? <CircleAlert role="img" aria-label="Has a problem" /> : <Icon />}
      </span>
      <span>
        <strong className="clip">{step.name}</strong>
        <span className="hint clip">{gistOf(step)}</span>
      </span>
    </button>
  );
}

function Gap({ place, label }: { place: Place; label: string }): ReactNode {
  const { isReadOnly, selection, select } = use(CanvasContext);
  const isSelected = selection?.inserts === true && String(selection.place) === String(place);
  return (
    <span className="gap">
      {!isReadOnly && (
        <button
          type="button"
          aria-label={label}
          title={label}
          aria-pressed={isSelected}
          onClick={() => select?.({ place, inserts: true })}
        >
          <Plus />
        </button>
      )}
    </span>
  );
}
