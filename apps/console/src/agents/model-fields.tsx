import type { ModelBlueprint, ProviderConfig } from "@keelson/contracts";
import type { ReactNode } from "react";
import { type Draft, merged } from "../admin/section";
import { useAdmin } from "../admin/use-admin";
import { SelectField, TextField } from "../ui/fields";
import { ErrorNotice } from "../ui/states";

export function ModelFields({ draft: { value, set, errorAt } }: { draft: Draft<ModelBlueprint> }): ReactNode {
  const providers = useAdmin<{ name: string }[]>("providers");

  function configure(changes: ProviderConfig): void {
    const config = merged(value.providerConfig, changes);
    set({ providerConfig: Object.keys(config).length > 0 ? config : undefined });
  }

  return (
    <>
      <ErrorNotice error={providers.error} retry={providers.refetch} />
      <div className="columns">
        <SelectField
          label="Provider"
          none={value.model?.includes("/") ? "As in the model's name" : "Choose…"}
          options={providers.data?.map(({ name }) => name) ?? []}
          error={errorAt("provider")}
          value={value.provider}
          onChange={(provider) => set({ provider })}
        />
        <TextField
          label="Model"
          required
          placeholder="The provider's id for it"
          error={errorAt("model")}
          value={value.model}
          onChange={(model) => set({ model: model.trim() })}
        />
      </div>
      <div className="columns">
        <TextField
          label="API key"
          type="password"
          autoComplete="new-password"
          placeholder="Optional"
          hint="Stored encrypted, and never shown again."
          error={errorAt("providerConfig", "apiKey")}
          value={value.providerConfig?.apiKey}
          onChange={(apiKey) => configure({ apiKey: apiKey.trim() })}
        />
        <TextField
          label="Base URL"
          inputMode="url"
          placeholder="Optional"
          hint="For a gateway or a local model."
          error={errorAt("providerConfig", "baseURL")}
          value={value.providerConfig?.baseURL}
          onChange={(baseURL) => configure({ baseURL: baseURL.trim() })}
        />
      </div>
    </>
  );
}
