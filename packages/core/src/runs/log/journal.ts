import type { InputAnswer, Journal, LifecycleEvent, RunEvent } from "@keelson/contracts";

type AnyEvent = RunEvent | LifecycleEvent;

const PROGRESS = new Set(["step.completed", "tool.completed", "workflow.step.completed", "run.suspended"]);

/** What the Runnable itself has yielded, and been answered. */
export function journalOf(events: readonly AnyEvent[]): Journal {
  const answers: Record<string, InputAnswer> = {};
  const own: RunEvent[] = [];
  for (const event of events) {
    if (event.type === "input.provided") answers[event.requestId] = event.answer;
    else if (event.type === "run.queued" || event.type === "run.resumed" || deltaOf(event)) continue;
    else if (event.type !== "run.suspended" || !event.missingKeys) own.push(event as RunEvent);
  }
  return { events: own, answers };
}

/** A `step.restarted` for each answer, the run's own or a child's, that was cut off half written. */
export function restartsOf(events: readonly AnyEvent[]): RunEvent[] {
  const steps = new Map<string, number>();
  const restarts = new Map<string, RunEvent>();
  for (const outer of events) {
    const child = outer.type === "child.event" ? outer : undefined;
    const [event, path] = child ? [child.event, child.path] : [outer, []];
    const writer = JSON.stringify(path);
    if (event.type === "step.started") steps.set(writer, event.step);
    if (deltaOf(outer)) {
      const restart = { type: "step.restarted", step: steps.get(writer) ?? 1 } as const;
      restarts.set(writer, child ? { type: "child.event", path, name: child.name, event: restart } : restart);
    } else if (event.type === "step.completed") {
      // A child that speaks for its parent writes in the parent's name, and completes its steps in its own.
      for (let length = 0; length <= path.length; length++)
        restarts.delete(JSON.stringify(path.slice(0, length)));
    } else if (["step.started", "step.restarted", "run.completed", "run.failed"].includes(event.type)) {
      restarts.delete(writer);
    }
  }
  return [...restarts.values()];
}

/** How often the run has been taken up since it last got anything done. */
export function fruitlessResumes(events: readonly AnyEvent[]): number {
  const lastProgress = events.findLastIndex((event) =>
    PROGRESS.has((event.type === "child.event" ? event.event : event).type),
  );
  return events.slice(lastProgress + 1).filter(({ type }) => type === "run.resumed").length;
}

export function deltaOf(outer: AnyEvent): { type: string; text: string } | undefined {
  const event = outer.type === "child.event" ? outer.event : outer;
  return event.type === "text.delta" || event.type === "reasoning.delta" ? event : undefined;
}
