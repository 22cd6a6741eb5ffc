import { type Message, type OpaquePart, partsOf, type Runnable } from "@keelson/contracts";
import { runChild } from "../turn/child.js";
import { recorded } from "../turn/once.js";
import { type Mode, type TeamSetup, withNotes } from "./modes.js";

// No provider has this name, so no model is ever sent the part that bears it.
const MARK = "keelson:team";

/** One member has the conversation, and may pass it to another, who keeps it for later turns too. */
export function handoff({ name, members, instructions, maxHandoffs }: TeamSetup): Mode {
  const briefing: Message[] = instructions ? [{ role: "system", content: instructions }] : [];
  const named = (wanted: unknown): Runnable | undefined => members.find((member) => member.name === wanted);

  return async function* (scope, past): ReturnType<Mode> {
    const conversation = [...briefing, ...past];
    const told = recorded(scope, "team.handoff").length;
    const handovers: { from: string; note: string }[] = [];
    // A resumed run goes by its own start, since other turns may have moved the session on.
    const first = recorded(scope, "child.event").find(({ path }) => path.length === 1);
    let member = (named(first?.name ?? lastHolder(name, past)) ?? members[0]) as Runnable;

    for (let hop = 0; ; hop++) {
      const from = member.name;
      const result = yield* runChild(scope, member, {
        key: `${hop}:${from}`,
        input: hop > 0 ? withNotes(scope.input, { handedOverToYou: handovers }) : scope.input,
        handoffs: hop < maxHandoffs ? members.filter((other) => other.name !== from) : [],
        conversation,
        speaks: true,
      });
      const next = hop < maxHandoffs ? named(result.handoff?.to) : undefined;
      if (!next) {
        const mark: OpaquePart = { type: "opaque", opaque: { provider: MARK, data: [name, from] } };
        return {
          ...result,
          message: { role: "assistant", content: [{ type: "text", text: result.text }, mark] },
        };
      }
      handovers.push({ from, note: result.handoff?.note ?? "" });
      if (hop >= told) yield { type: "team.handoff", from, to: next.name };
      member = next;
    }
  };
}

function lastHolder(team: string, past: readonly Message[]): unknown {
  const marks = past
    .flatMap(({ content }) => partsOf(content))
    .flatMap((part) => (part.type === "opaque" && part.opaque.provider === MARK ? [part.opaque.data] : []));
  return marks.filter(Array.isArray).findLast(([owner]) => owner === team)?.[1];
}
