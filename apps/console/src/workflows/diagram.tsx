import type { StepBlueprint } from "@keelson/contracts";
import { CircleAlert, Plus } from "lucide-react";
import { createContext, Fragment, type ReactNode, use, useEffect, useRef } from "react";
import type { Issue } from "../api/request";
import { gistOf, isAbout, kindOf, STEP_KINDS, type StepPath } from "./steps";

export interface Selection {
  path: StepPath;
  /** A new step is to go at this path. */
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

function Sequence({ steps = [], list }: { steps: StepBlueprint[] | undefined; list: StepPath }): ReactNode {
  return (
    <>
      {steps.map((step, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: in a draft, names may clash
        <Fragment key={index}>
          <Gap path={[...list, index]} label={`Add a step before ${step.name}`} />
          <Step step={step} path={[...list, index]} />
        </Fragment>
      ))}
      <Gap
        path={[...list, steps.length]}
        label={list.length === 1 ? "Add a step at the end" : "Add a step to this branch"}
      />
    </>
  );
}

function Step({ step, path }: { step: StepBlueprint; path: StepPath }): ReactNode {
  const { isReadOnly } = use(CanvasContext);
  const kind = kindOf(step);
  const branches = step.parallel ?? [];
  return (
    <>
      <StepNode step={step} path={path} />
      {kind === "condition" && (
        <div className="fork">
          <Lane label="If it holds">
            <Sequence steps={step.steps} list={[...path, "steps"]} />
          </Lane>
          <Lane label="Otherwise">
            <Sequence steps={step.else} list={[...path, "else"]} />
          </Lane>
        </div>
      )}
      {kind === "parallel" && (
        <div className="fork">
          {branches.map((branch, index) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: in a draft, names may clash
            <Lane key={index}>
              <Step step={branch} path={[...path, "parallel", index]} />
            </Lane>
          ))}
          {!isReadOnly && (
            <Lane>
              <Gap path={[...path, "parallel", branches.length]} label={`Add a branch to ${step.name}`} />
            </Lane>
          )}
        </div>
      )}
      {(kind === "loop" || kind === "steps") && (
        <div className="lane frame">
          <Sequence steps={step[kind]} list={[...path, kind]} />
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

function StepNode({ step, path }: { step: StepBlueprint; path: StepPath }): ReactNode {
  const { issues, selection, select } = use(CanvasContext);
  const { icon: Icon } = STEP_KINDS[kindOf(step)];
  const isWrong = issues.some((issue) => isAbout(issue, path));
  const isSelected = !selection?.inserts && String(selection?.path) === String(path);
  return (
    <button
      type="button"
      className="node"
      aria-pressed={isSelected}
      data-wrong={isWrong}
      onClick={() => select?.({ path })}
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

function Gap({ path, label }: { path: StepPath; label: string }): ReactNode {
  const { isReadOnly, selection, select } = use(CanvasContext);
  const isSelected = selection?.inserts === true && String(selection.path) === String(path);
  return (
    <span className="gap">
      {!isReadOnly && (
        <button
          type="button"
          aria-label={label}
          title={label}
          aria-pressed={isSelected}
          onClick={() => select?.({ path, inserts: true })}
        >
          <Plus />
        </button>
      )}
    </span>
  );
}
