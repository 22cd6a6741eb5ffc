import { type ComponentProps, type ReactNode, useId, useState } from "react";
import { toJson } from "./format";

export interface Described {
  label: string;
  hint?: ReactNode;
  error?: string;
}

type Props<Tag extends "input" | "textarea" | "select", Value> = Described &
  Omit<ComponentProps<Tag>, "value" | "onChange"> & {
    value: Value | undefined;
    onChange(value: Value): void;
  };

interface Control {
  id: string;
  "aria-describedby": string;
  "aria-invalid": boolean;
}

function Field({
  label,
  hint,
  error,
  children,
}: Described & { children(control: Control): ReactNode }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, "aria-describedby": `${id}-note`, "aria-invalid": Boolean(error) })}
      <p id={`${id}-note`} className={error ? "problem" : "hint"}>
        {error ?? hint}
      </p>
    </div>
  );
}

export function TextField({
  label,
  hint,
  error,
  value = "",
  onChange,
  ...rest
}: Props<"input", string>): ReactNode {
  return (
    <Field {...{ label, hint, error }}>
      {(control) => (
        <input
          autoComplete="off"
          // A secret is replaced whole, so that nothing is typed onto its mask.
          onFocus={({ target }) => target.type === "password" && target.select()}
          {...control}
          {...rest}
          value={value}
          onChange={({ target }) => onChange(target.value)}
        />
      )}
    </Field>
  );
}

export function NumberField({ value, onChange, ...rest }: Props<"input", number | undefined>): ReactNode {
  return (
    <TextField
      type="number"
      step="any"
      {...rest}
      value={String(value ?? "")}
      onChange={(text) => onChange(text === "" ? undefined : Number(text))}
    />
  );
}

export function TextArea({
  label,
  hint,
  error,
  value = "",
  onChange,
  ...rest
}: Props<"textarea", string>): ReactNode {
  return (
    <Field {...{ label, hint, error }}>
      {(control) => (
        <textarea {...control} {...rest} value={value} onChange={({ target }) => onChange(target.value)} />
      )}
    </Field>
  );
}

interface SelectProps extends Props<"select", string> {
  options: readonly string[];
  /** The label of an option that stands for no choice. */
  none?: string;
  labelOf?(option: string): string;
}

export function SelectField({
  label,
  hint,
  error,
  value = "",
  onChange,
  options,
  none,
  labelOf = String,
  ...rest
}: SelectProps): ReactNode {
  // A stored value that is no longer on offer must not look like another.
  const all = value && !options.includes(value) ? [value, ...options] : options;
  return (
    <Field {...{ label, hint, error }}>
      {(control) => (
        <select {...control} {...rest} value={value} onChange={({ target }) => onChange(target.value)}>
          {none && <option value="">{none}</option>}
          {all.map((option) => (
            <option key={option} value={option}>
              {labelOf(option)}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

interface CheckboxProps extends Pick<Described, "label" | "hint"> {
  checked: boolean;
  type?: "checkbox" | "radio";
  name?: string;
  onChange(checked: boolean): void;
}

export function Checkbox({ label, hint, type = "checkbox", onChange, ...rest }: CheckboxProps): ReactNode {
  const id = useId();
  return (
    <label className="checkbox">
      <input
        type={type}
        aria-labelledby={id}
        aria-describedby={`${id}-note`}
        {...rest}
        onChange={({ target }) => onChange(target.checked)}
      />
      <span id={id}>{label}</span>
      <span id={`${id}-note`} className="hint">
        {hint}
      </span>
    </label>
  );
}

interface JsonFieldProps extends Props<"textarea", unknown> {
  /** Why a value cannot be taken, if it cannot. */
  refuse?(value: unknown): string | undefined;
}

/** It keeps what is typed. While that is not JSON it says why, and its form cannot be sent. */
export function JsonField({ value, onChange, refuse, error, ...rest }: JsonFieldProps): ReactNode {
  const [text, setText] = useState(() => toJson(value));
  const [problem, setProblem] = useState<string>();

  function change(typed: string): void {
    setText(typed);
    try {
      const parsed: unknown = typed.trim() ? JSON.parse(typed) : undefined;
      const refusal = refuse?.(parsed);
      setProblem(refusal);
      if (!refusal) onChange(parsed);
    } catch (thrown) {
      setProblem(`This is not JSON yet. ${(thrown as Error).message}`);
    }
  }

  return (
    <TextArea
      className="mono"
      spellCheck={false}
      ref={(element) => element?.setCustomValidity(problem ?? "")}
      {...rest}
      error={problem ?? error}
      value={text}
      onChange={change}
    />
  );
}
