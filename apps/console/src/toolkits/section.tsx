import {
  Calculator,
  FolderOpen,
  GitBranch,
  Globe,
  KeyRound,
  type LucideIcon,
  MessagesSquare,
  Plug,
  Search,
} from "lucide-react";
import type { ReactNode } from "react";
import { Group } from "../admin/form-parts";
import { type Draft, merged, type Section } from "../admin/section";
import { useAdmin } from "../admin/use-admin";
import { Button } from "../ui/button";
import { Checkbox, TextField } from "../ui/fields";
import { count } from "../ui/format";
import { Loaded, Notice } from "../ui/states";
import { type ConfigField, ConfigInput } from "./config-input";

interface ToolkitConfig {
  toolkitId: string;
  instanceName: string;
  config: Record<string, unknown>;
  enabled: boolean;
}

interface CatalogEntry {
  id: string;
  name: string;
  description: string;
  requiresCredentials: boolean;
  configFields: ConfigField[];
}

interface Props {
  draft: Draft<ToolkitConfig>;
}

const ICONS: Record<string, LucideIcon> = {
  calculator: Calculator,
  duckduckgo: Search,
  github: GitBranch,
  slack: MessagesSquare,
  filesystem: FolderOpen,
  http: Globe,
};

export const toolkits: Section<ToolkitConfig> = {
  noun: "toolkit",
  route: "toolkit-configs",
  icon: Plug,
  iconOf: ({ toolkitId = "" }) => ICONS[toolkitId],
  lead: "Connect a service once, and any agent can have its tools. Credentials are stored encrypted.",
  blank: {},
  Form: ToolkitForm,
  nameOf: ({ instanceName }) => instanceName,
  factsOf: ({ toolkitId, toolNames, enabled }) => [
    toolkitId,
    enabled === false ? "off" : toolNames && count(toolNames.length, "tool"),
  ],
};

function ToolkitForm({ draft }: Props): ReactNode {
  const catalog = useAdmin<CatalogEntry[]>("toolkit-catalog");
  return (
    <Loaded query={catalog}>
      {(entries) => {
        const entry = entries.find(({ id }) => id === draft.value.toolkitId);
        if (entry) return <Settings draft={draft} entry={entry} />;
        return draft.isNew ? (
          <Catalog draft={draft} entries={entries} />
        ) : (
          <Notice>This toolkit is not in the catalog. Its settings are under JSON.</Notice>
        );
      }}
    </Loaded>
  );
}

function Catalog({ draft, entries }: Props & { entries: CatalogEntry[] }): ReactNode {
  return (
    <ul className="cards" aria-label="Catalog">
      {entries.map(({ id, name, description, requiresCredentials }) => {
        const Icon = ICONS[id] ?? Plug;
        return (
          <li key={id}>
            <button
              type="button"
              className="card tile"
              onClick={() => draft.set({ toolkitId: id, instanceName: id, config: {}, enabled: true })}
            >
              <span className="row">
                <span className="emblem">
                  <Icon />
                </span>
                <strong>{name}</strong>
              </span>
              <span className="hint">{description}</span>
              {requiresCredentials && (
                <span className="badge">
                  <KeyRound /> Needs a token
                </span>
              )}
            </button>
          </li>
        );
      })}
    </ul>
  );
}

function Settings({ draft, entry }: Props & { entry: CatalogEntry }): ReactNode {
  const { value, set, errorAt } = draft;
  const main = entry.configFields.filter(({ required, secret }) => required || secret);
  const rest = entry.configFields.filter((field) => !main.includes(field));
  const input = (field: ConfigField): ReactNode => (
    <ConfigInput
      key={field.name}
      field={field}
      error={errorAt("config", field.name)}
      value={value.config?.[field.name]}
      onChange={(given) => set({ config: merged(value.config, { [field.name]: given }) })}
    />
  );
  return (
    <>
      <Group title={entry.name} about={entry.description} draft={draft}>
        <TextField
          label="Name"
          required
          // The card that was chosen is gone, and on a phone it was far down the page.
          autoFocus={draft.isNew}
          readOnly={!draft.isNew}
          error={errorAt("instanceName")}
          value={value.instanceName}
          onChange={(instanceName) => set({ instanceName })}
        />
        {main.map(input)}
        <div className="row spread">
          <Checkbox
            label="Enabled"
            checked={value.enabled !== false}
            onChange={(enabled) => set({ enabled })}
          />
          {draft.isNew && (
            <Button
              tone="quiet"
              onClick={() =>
                set({ toolkitId: undefined, instanceName: undefined, config: undefined, enabled: undefined })
              }
            >
              Choose another toolkit
            </Button>
          )}
        </div>
      </Group>
      {rest.length > 0 && (
        <Group title="Options" about="An empty field has its default." draft={draft}>
          <div className="columns">{rest.map(input)}</div>
        </Group>
      )}
    </>
  );
}
