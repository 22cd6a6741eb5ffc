import { randomUUID } from "node:crypto";
import { describeIssues, KeelsonError } from "@keelson/contracts";
import * as z from "zod";
import { withFewEntries } from "../http/few-entries.js";
import { toCurrentWebhook, webhookSchema } from "./push/webhook-request.js";

/** A2A has three spellings of a message: that of 1.0, and in 0.3 one for JSON-RPC and one for REST. */
export type Dialect = "current" | "legacy-json-rpc" | "legacy-rest";

const text = z.string().nullish();
const texts = withFewEntries(z.array(z.string())).nullish();
const object = withFewEntries(z.record(z.string(), z.unknown())).nullish();
const bytes = z
  .string()
  .regex(/^[\w+/=\s-]*$/, "Expected base64")
  .nullish();

const fileSchema = z.object({
  bytes,
  fileWithBytes: bytes,
  file_with_bytes: bytes,
  uri: text,
  fileWithUri: text,
  file_with_uri: text,
  mimeType: text,
  mime_type: text,
  name: text,
});

const partSchema = z
  .object({
    text,
    data: z.unknown().optional(),
    file: fileSchema.nullish(),
    raw: bytes,
    url: text,
    mediaType: text,
    media_type: text,
    filename: text,
    metadata: object,
  })
  .transform(({ file, ...part }) => ({
    text: part.text ?? undefined,
    data: part.data ?? undefined,
    raw: part.raw ?? file?.bytes ?? file?.fileWithBytes ?? file?.file_with_bytes ?? undefined,
    url: part.url ?? file?.uri ?? file?.fileWithUri ?? file?.file_with_uri ?? undefined,
    mediaType: part.mediaType ?? part.media_type ?? file?.mimeType ?? file?.mime_type ?? undefined,
    filename: part.filename ?? file?.name ?? undefined,
    metadata: part.metadata ?? undefined,
  }))
  .refine(
    (part) => [part.text, part.data, part.raw, part.url].filter((set) => set !== undefined).length === 1,
    {
      error: "A part needs exactly one of text, data, a file's bytes or a file's address",
    },
  );

const messageSchema = z
  .looseObject({
    role: z.literal(["user", "ROLE_USER", 1], 'Expected "user", or "ROLE_USER"'),
    messageId: text,
    message_id: text,
    contextId: text,
    taskId: text,
    parts: withFewEntries(z.array(partSchema)).optional(),
    content: withFewEntries(z.array(partSchema)).optional(),
    metadata: object,
    extensions: texts,
    referenceTaskIds: texts,
  })
  .refine(({ parts, content }) => (parts ?? content)?.length, {
    path: ["parts"],
    error: "A message needs at least one part",
  });

const configurationSchema = z.looseObject({
  blocking: z.boolean().nullish(),
  returnImmediately: z.boolean().nullish(),
  acceptedOutputModes: texts,
  taskPushNotificationConfig: webhookSchema.nullish(),
  pushNotificationConfig: webhookSchema.nullish(),
  pushNotification: webhookSchema.nullish(),
});

const requestSchema = withFewEntries(
  z.looseObject(
    {
      message: withFewEntries(messageSchema),
      configuration: withFewEntries(configurationSchema).nullish(),
      metadata: object,
    },
    "The request must be an object with a `message`.",
  ),
);

type Part = z.infer<typeof partSchema>;

/**
 * Checks the parameters of a send, in any spelling, and returns them in the one that the SDK expects.
 * Left to itself, the SDK refuses a message with no id, and coerces a value of the wrong type.
 */
export function normalizeSendRequest(params: unknown, dialect: Dialect): Record<string, unknown> {
  const { data, error } = requestSchema.safeParse(params);
  if (error) throw new KeelsonError("invalid_input", describeIssues(error.issues));
  const { parts: given, content, ...fields } = data.message;
  const parts = given ?? content ?? [];
  const message = { ...fields, messageId: fields.messageId || fields.message_id || randomUUID() };
  const request = { ...data, configuration: respell(data.configuration, dialect) };

  if (dialect === "current") return { ...request, message: { ...message, role: "ROLE_USER", parts } };
  if (dialect === "legacy-rest") {
    const restParts = parts.map((part) => toLegacyRestPart(part, given === undefined));
    return { ...request, message: { ...message, role: "ROLE_USER", content: restParts } };
  }
  return { ...request, message: { ...message, role: "user", parts: parts.map(toLegacyJsonRpcPart) } };
}

/** The SDK ignores a setting in another dialect's spelling, so a webhook would be lost, or a caller kept waiting. */
function respell(
  given: z.infer<typeof configurationSchema> | null | undefined,
  dialect: Dialect,
): object | undefined {
  const webhook =
    given?.taskPushNotificationConfig ?? given?.pushNotificationConfig ?? given?.pushNotification;
  const blocking = given?.blocking ?? not(given?.returnImmediately);
  // Servers of 0.3 wait unless they are told not to, and the SDK's compatibility layer does not.
  if (dialect === "legacy-json-rpc")
    return { ...given, blocking: blocking ?? true, pushNotificationConfig: webhook };
  if (!given) return undefined;
  if (dialect === "legacy-rest") return { ...given, blocking, pushNotification: webhook };
  return {
    ...given,
    returnImmediately: given.returnImmediately ?? not(blocking),
    taskPushNotificationConfig: webhook && toCurrentWebhook(webhook),
  };
}

function not(flag: boolean | null | undefined): boolean | undefined {
  return typeof flag === "boolean" ? !flag : undefined;
}

function toLegacyJsonRpcPart({ text, data, raw, url, mediaType, filename, metadata }: Part): object {
  if (text !== undefined) return { kind: "text", text };
  if (data !== undefined) return { kind: "data", data, metadata };
  const source = raw === undefined ? { uri: url } : { bytes: raw };
  return { kind: "file", file: { ...source, mimeType: mediaType, name: filename } };
}

/** In this spelling data lies one level deeper, where it already is if the message came in this spelling. */
function toLegacyRestPart({ text, data, raw, url, mediaType }: Part, isNative: boolean): object {
  if (text !== undefined) return { text };
  if (data === undefined) return { file: { fileWithBytes: raw, fileWithUri: url, mimeType: mediaType } };
  const value = isNative ? (data as { data?: unknown }).data : data;
  if (typeof value === "object" && value !== null) return { data: { data: value } };
  throw new KeelsonError("invalid_input", 'A data part must be an object: { "data": { "data": { … } } }.');
}
