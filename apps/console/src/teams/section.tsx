import type { TeamBlueprint } from "@keelson/contracts";
import type { ReactNode } from "react";
import { Group, NameFields } from "../admin/form-parts";
import type { Draft, Section } from "../admin/section";
import { ModelFields } from "../agents/model-fields";
import { referenceTo, useRunnables } from "../api/runnables";
import { Checkbox, TextArea } from "../ui/fields";
import { capitalize, count } from "../ui/format";
import { KIND_ICONS } from "../ui/kind-icon";

const MODES = [
  ["route", "The leader picks the one member who answers."],
  ["coordinate", "The leader hands out tasks, and writes the answer."],
  ["broadcast", "All answer at once, and the leader combines them."],
  ["collaborate", "Members speak in turn until the matter is settled."],
  ["handoff", "The first member begins, and may pass the conversation on."],
] as const;

export const teams: Section<TeamBlueprint> = {
  noun: "team",
  route: "teams",
  icon: KIND_ICONS.team,
  lead: "Several agents that answer as one: routed, coordinated, or in discussion.",
  blank: { mode: "route", members: [] },
  Form: TeamForm,
  nameOf: ({ name }) => name,
  factsOf: ({ mode, members }) => [mode, members && count(members.length, "member")],
};

function TeamForm({ draft }: { draft: Draft<TeamBlueprint> }): ReactNode {
  const { value, set, errorAt } = draft;
  return (
    <>
      <Group
        title="Role"
        about="The instructions go to the leader or, in a handoff, to every member."
        draft={draft}
      >
        <NameFields draft={draft} example="support" />
        <TextArea
          label="Instructions"
          rows={3}
          error={errorAt("instructions")}
          value={value.instructions}
          onChange={(instructions) => set({ instructions })}
        />
      </Group>
      <Group
        title="Members"
        about="Agents, teams or workflows, in the order that you choose them."
        draft={draft}
      >
        <MemberPicker draft={draft} />
      </Group>
      <Group title="Mode" about="How the members work together." draft={draft}>
        {MODES.map(([mode, hint]) => (
          <Checkbox
            key={mode}
            type="radio"
            name="mode"
            label={capitalize(mode)}
            hint={hint}
            checked={value.mode === mode}
            onChange={() => set({ mode })}
          />
        ))}
      </Group>
      {(value.mode !== "handoff" || value.model || value.provider) && (
        <Group title="Leader" about="The model that directs the members." draft={draft}>
          <ModelFields draft={draft} />
        </Group>
      )}
    </>
  );
}

function MemberPicker({ draft: { value, set, errorAt } }: { draft: Draft<TeamBlueprint> }): ReactNode {
  const members = value.members ?? [];
  const offered = new Map(
    useRunnables().data?.map((runnable) => [referenceTo(runnable), runnable.description]),
  );
  offered.delete(`team:${value.name}`);
  return (
    <>
      <div className="card picker">
        <ul className="list">
          {[...new Set([...offered.keys(), ...members])].map((name) => (
            <li key={name}>
              <Checkbox
                label={name}
                hint={offered.get(name)}
                checked={members.includes(name)}
                onChange={(isOn) =>
                  set({ members: isOn ? [...members, name] : members.filter((member) => member !== name) })
                }
              />
              {members.includes(name) && <span className="badge accent">{members.indexOf(name) + 1}</span>}
            </li>
          ))}
        </ul>
      </div>
      {errorAt("members") && <p className="problem">{errorAt("members")}</p>}
    </>
  );
}
