import type { Journal, RunEvent } from "@keelson/contracts";
import type { Work } from "./side-by-side.js";

type Type = RunEvent["type"];
type EventOf<Wanted extends Type> = Extract<RunEvent, { type: Wanted }>;
type Journalled = { journal?: Journal };

/**
 * Does `work`, which must yield an event of this type and key, unless an earlier attempt of the run did.
 * Then `recall` gives the result from that event.
 *
 * @example
 * const ids = yield* once(scope, "remote.accepted", undefined, () => createTask(), (event) => event);
 */
export function once<Wanted extends Type, Result>(
  scope: Journalled,
  type: Wanted,
  key: string | number | undefined,
  work: () => Work<Result>,
  recall: (event: EventOf<Wanted>) => Result,
): Work<Result> {
  const event = recorded(scope, type, key).at(-1);
  // Not a generator itself, since each level of them costs every streamed chunk its time.
  return event ? finished(() => recall(event)) : work();
}

/** What `make` gave the first time, so that a resumed run goes the same way even if it would now give another. */
export function decide<Value>(
  scope: Journalled,
  type: "workflow.decided" | "middleware.decided",
  path: string,
  make: () => Value | Promise<Value>,
): Work<Value> {
  async function* work(): Work<Value> {
    const value = await make();
    const copy = structuredClone(value);
    yield type === "workflow.decided" ? { type, step: path, value: copy } : { type, path, value: copy };
    return value;
  }
  return once(scope, type, path, work, ({ value }) => value as Value);
}

/**
 * The events of a type that earlier attempts of the run yielded, oldest first. The key is a step's number or path,
 * `<step>:<call id>` for a tool call, or a child's key. With none, it gives all of the type.
 */
export function recorded<Wanted extends Type>(
  { journal }: Journalled,
  type: Wanted,
  key?: string | number,
): readonly EventOf<Wanted>[] {
  if (!journal?.events.length) return [];
  return (indexOf(journal).get(key === undefined ? type : `${type} ${key}`) ?? []) as EventOf<Wanted>[];
}

const indexes = new WeakMap<Journal["events"], Map<string, RunEvent[]>>();

function indexOf({ events }: Journal): Map<string, RunEvent[]> {
  let index = indexes.get(events);
  if (index) return index;
  index = new Map();
  let step = 0;
  for (const event of events) {
    if (event.type === "step.completed") step = event.step;
    for (const key of [event.type, `${event.type} ${keyOf(event, step)}`])
      index.get(key)?.push(event) ?? index.set(key, [event]);
  }
  indexes.set(events, index);
  return index;
}

function keyOf(event: RunEvent, step: number): string | number | undefined {
  if (event.type === "tool.started") return `${step}:${event.call.id}`;
  if (event.type === "tool.completed") return `${step}:${event.result.callId}`;
  if (event.type === "child.event") return event.path[0];
  if (event.type === "middleware.decided") return event.path;
  return "step" in event ? event.step : undefined;
}

// biome-ignore lint/correctness/useYield: what is done has no more events
async function* finished<Result>(result: () => Result): Work<Result> {
  return result();
}
