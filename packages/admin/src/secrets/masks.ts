import { isDeepStrictEqual } from "node:util";
import { createRedactor, SHORTEST_SECRET } from "@keelson/contracts";
import { type Issue, refusal } from "../errors.js";
import { type ValueAtPath, withValues } from "../fields.js";
import type { Definition } from "../kinds.js";
import { type Slot, slotsOf } from "./slots.js";

const STARS = "*".repeat(14);
// These say what kind of token it is, and are the same in everyone's.
const PUBLIC_PREFIX = /^(xox[a-z]|gh[a-z]_|gith(?=ub_pat_)|gsk_|sk-|AIza)(?=.)/;
const VARIABLE_ALONE = /^(Bearer |Basic )?\$\{\w+\}$/;
const HARMLESS_PARAMETER = /^(sslmode|api-version)=/;

function maskOf({ value, isAddress }: Slot): string {
  if (isAddress) return maskAddress(value);
  if (!value.trim() || VARIABLE_ALONE.test(value)) return value;
  return (PUBLIC_PREFIX.exec(value)?.[0] ?? "") + STARS;
}

/** Not by the URL parser, since people leave "/" and "#" unescaped in database passwords. */
function maskAddress(address: string): string {
  const userInfo = /^https?:\/\/[\w.-]+(:\d+)?\//i.test(address) ? /^$/ : /^([^/]*\/\/).*@/s;
  return address
    .replace(userInfo, (found, scheme: string) => found && `${scheme}${STARS}@`)
    .replace(/(?<=[?&#])[^&#]+/g, (parameter, offset: number, whole: string) => {
      if (offset <= whole.search(/[?#]/) || HARMLESS_PARAMETER.test(parameter)) return parameter;
      return parameter.slice(0, parameter.indexOf("=") + 1) + STARS;
    });
}

export function secretsOf(definition: Definition): Slot[] {
  return slotsOf(definition).filter((slot) => maskOf(slot) !== slot.value);
}

export function masked(definition: Definition): Definition["blueprint"] {
  const masks = secretsOf(definition).map((slot) => ({ path: slot.path, value: maskOf(slot) }));
  return withValues(definition.blueprint, masks);
}

export function withSecrets(definition: Definition, secrets: readonly ValueAtPath[]): Definition {
  return { ...definition, blueprint: withValues(definition.blueprint, secrets) } as Definition;
}

/** Puts the secrets of `before` back where `edited` has their masks. It throws for a mask that has none to stand for. */
export function unmasked(edited: Definition, before: Definition | undefined): Definition {
  const known = before ? secretsOf(before) : [];
  const issues: Issue[] = [];
  const restore = (definition: Definition, isAddress: boolean): Definition => {
    const masks = slotsOf(definition).filter(
      (slot) => slot.isAddress === isAddress && slot.value.includes("****"),
    );
    const secrets = masks.flatMap((mask) => {
      const secret = secretBehind(mask, known);
      if (secret) return { path: mask.path, value: secret.value };
      const message =
        "Enter this secret itself. A mask keeps a saved secret only while its provider and address stay the same.";
      issues.push({ path: mask.path, message });
      return [];
    });
    return withSecrets(definition, secrets);
  };
  // Addresses first, since they are the destinations of the rest.
  const restored = restore(restore(edited, true), false);
  if (issues.length > 0) throw refusal("invalid_input", issues);
  return restored;
}

/** Fallbacks may have been reordered, so the model counts for more than the path. */
function secretBehind(mask: Slot, known: readonly Slot[]): Slot | undefined {
  const likeness = ({ model, path }: Slot): number =>
    2 * Number(model === mask.model) + Number(isDeepStrictEqual(path, mask.path));
  return known
    .filter((slot) => slot.destination === mask.destination && maskOf(slot) === mask.value)
    .sort((a, b) => likeness(b) - likeness(a))[0];
}

/** For a message from code that was handed the secrets, and may quote them. */
export function withoutSecrets(message: string, definition: Definition): string {
  return secretsOf(definition)
    .filter(({ value }) => value.trim().length >= SHORTEST_SECRET)
    .sort((a, b) => b.value.length - a.value.length)
    .reduce((text, slot) => createRedactor([slot.value.trim()], { mask: maskOf(slot) })(text), message);
}
