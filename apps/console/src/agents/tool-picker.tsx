import type { AgentBlueprint } from "@keelson/contracts";
import { type ReactNode, useState } from "react";
import type { Draft } from "../admin/section";
import { type Tool, useAdmin } from "../admin/use-admin";
import { useRunnables } from "../api/runnables";
import { Checkbox } from "../ui/fields";
import { ErrorNotice } from "../ui/states";

type Use = NonNullable<AgentBlueprint["tools"]>[number];

const nameOf = (use: Use): string => (typeof use === "string" ? use : use.name);

export function ToolPicker({
  draft: { value, set, errorAt, isReadOnly },
}: {
  draft: Draft<AgentBlueprint>;
}): ReactNode {
  const [filter, setFilter] = useState("");
  const tools = useAdmin<Tool[]>("tools");
  const sets = useAdmin<{ name: string; tools: string[] }[]>("tool-sets");
  const others =
    useRunnables().data?.filter(({ kind, name }) => kind !== "agent" || name !== value.name) ?? [];
  const uses = value.tools ?? [];

  const offered = new Map([
    ...(tools.data ?? []).map(({ name, description }) => [name, description] as const),
    ...(sets.data ?? []).map(({ name, tools }) => [name, `The whole set: ${tools.join(", ")}`] as const),
    ...others.map(
      ({ kind, name, description }) =>
        [`${kind}:${name}`, description ?? `Hands a task to this ${kind}`] as const,
    ),
  ]);
  const names = [...new Set([...(isReadOnly ? [] : offered.keys()), ...uses.map(nameOf)])];
  const shown = names.filter((name) =>
    `${name} ${offered.get(name) ?? ""}`.toLowerCase().includes(filter.trim().toLowerCase()),
  );

  function change(name: string, use: Use | undefined): void {
    const index = uses.findIndex((one) => nameOf(one) === name);
    set({ tools: uses.toSpliced(index < 0 ? uses.length : index, 1, ...(use ? [use] : [])) });
  }

  return (
    <>
      <ErrorNotice error={tools.error} retry={tools.refetch} />
      <div className="card picker">
        {!isReadOnly && (
          <input
            type="search"
            aria-label="Filter the tools"
            placeholder={`Filter · ${uses.length} chosen`}
            value={filter}
            onChange={({ target }) => setFilter(target.value)}
            onKeyDown={(event) => event.key === "Enter" && event.preventDefault()}
          />
        )}
        <ul className="list">
          {shown.map((name) => (
            <ToolRow
              key={name}
              name={name}
              about={offered.get(name)}
              use={uses.find((use) => nameOf(use) === name)}
              onChange={(use) => change(name, use)}
            />
          ))}
          {shown.length === 0 && <li className="hint">{filter ? "No tool matches." : "No tools."}</li>}
        </ul>
      </div>
      {errorAt("tools") && <p className="problem">{errorAt("tools")}</p>}
    </>
  );
}

interface ToolRowProps {
  name: string;
  about: string | undefined;
  use: Use | undefined;
  onChange(use: Use | undefined): void;
}

function ToolRow({ name, about, use, onChange }: ToolRowProps): ReactNode {
  const rule = typeof use === "object" ? use.needsApproval : undefined;
  return (
    <li>
      <Checkbox
        label={name}
        hint={about}
        checked={use !== undefined}
        onChange={(isOn) => onChange(isOn ? name : undefined)}
      />
      {use && (
        <Checkbox
          label={typeof rule === "object" ? "Ask by a rule" : "Ask first"}
          checked={rule !== undefined}
          onChange={(asks) => onChange(asks ? { name, needsApproval: true } : name)}
        />
      )}
    </li>
  );
}
