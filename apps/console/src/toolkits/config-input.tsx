import { type ReactNode, useState } from "react";
import { Checkbox, type Described, JsonField, NumberField, SelectField, TextField } from "../ui/fields";
import { capitalize } from "../ui/format";

export interface ConfigField {
  name: string;
  type: "string" | "number" | "boolean" | "list" | "record";
  description: string;
  required: boolean;
  secret: boolean;
  privileged: boolean;
  choices?: string[];
  default?: unknown;
}

interface ConfigInputProps {
  field: ConfigField;
  error: string | undefined;
  value: unknown;
  onChange(value: unknown): void;
}

/** The control that a field of the catalog calls for. */
export function ConfigInput({ field, error, value, onChange }: ConfigInputProps): ReactNode {
  const { name, type, description, required, secret, privileged, choices } = field;
  const hint = privileged ? `${description}. Needs admin.allow in the server's config.` : description;
  const common = { label: labelOf(name), hint, error, required, onChange };
  const placeholder = String(field.default ?? "");
  const text = String(value ?? "");

  if (choices)
    return (
      <SelectField
        {...common}
        none={placeholder ? `Default (${placeholder})` : "Choose…"}
        options={choices}
        value={text}
      />
    );
  switch (type) {
    case "boolean":
      return (
        <Checkbox
          label={common.label}
          hint={error ?? hint}
          checked={(value ?? field.default) === true}
          onChange={onChange}
        />
      );
    case "number":
      return (
        <NumberField {...common} placeholder={placeholder} value={text === "" ? undefined : Number(text)} />
      );
    case "list":
      return <ListField {...common} initial={[value ?? []].flat().join(", ")} />;
    case "record":
      return <JsonField {...common} placeholder='{ "Name": "value" }' value={value} />;
    default:
      return secret ? (
        <TextField
          {...common}
          type="password"
          autoComplete="new-password"
          value={text}
          onChange={(typed) => onChange(typed.trim())}
        />
      ) : (
        <TextField {...common} placeholder={placeholder} value={text} />
      );
  }
}

function ListField({
  initial,
  onChange,
  ...rest
}: Described & { initial: string; onChange(list?: string[]): void }): ReactNode {
  const [text, setText] = useState(initial);
  function change(typed: string): void {
    const items = typed.split(",").flatMap((item) => item.trim() || []);
    setText(typed);
    onChange(items.length > 0 ? items : undefined);
  }
  return <TextField {...rest} placeholder="Separated by commas" value={text} onChange={change} />;
}

/** "baseURL" becomes "Base URL", and "timeoutMs" becomes "Timeout (ms)". */
function labelOf(name: string): string {
  const words = name.replace(/Ms$/, " (ms)").replace(/(?<=[a-z])(?=[A-Z])/g, " ");
  return capitalize(words.replace(/ [A-Z](?=[a-z])/g, (start) => start.toLowerCase()));
}
