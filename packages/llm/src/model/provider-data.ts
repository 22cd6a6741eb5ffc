import { isObject, type Json, type ProviderData } from "@keelson/contracts";

/**
 * Who wrote a piece of provider data, and alone may read it. Stored histories hold it as
 * `{ provider, data: { format, value } }`, so neither a format's name nor its values may ever change.
 */
export interface Origin {
  provider: string;
  format: "openai-chat" | "openai-responses" | "anthropic" | "gemini" | "vertex";
}

export function seal({ provider, format }: Origin, value: object): ProviderData {
  return { provider, data: { format, value: value as Json } };
}

export function isFrom({ provider, format }: Origin, opaque: ProviderData | undefined): boolean {
  const data = opaque?.provider === provider ? opaque.data : undefined;
  return isObject(data) && data.format === format && isObject(data.value);
}

/** The value that was sealed into a part. Only for repaired history, which holds no one else's data. */
export function unseal<Value>({ opaque }: { opaque?: ProviderData }): Value | undefined {
  return (opaque?.data as { value: Value } | undefined)?.value;
}
