import { describeIssues, KeelsonError } from "@keelson/contracts";
import * as z from "zod";
import { withFewEntries } from "../../http/few-entries.js";

const text = z.string().nullish();

/** A webhook of either version, as 0.3 spells it. Only its first scheme is used, and the SDK would print the others. */
export const webhookSchema = z.object({
  url: z.string(),
  id: text,
  token: text,
  authentication: z
    .object({ scheme: text, schemes: withFewEntries(z.array(z.string())).default([]), credentials: text })
    .transform(({ scheme, schemes, credentials }) => ({
      schemes: scheme ? [scheme] : schemes.slice(0, 1),
      credentials,
    }))
    .nullish(),
});

const requestSchema = z.object({ taskId: z.string(), pushNotificationConfig: webhookSchema });

export function normalizeWebhookRequest(params: unknown): z.infer<typeof requestSchema> {
  const { data, error } = requestSchema.safeParse(params);
  if (error) throw new KeelsonError("invalid_input", describeIssues(error.issues));
  return data;
}

export function toCurrentWebhook({ authentication, ...rest }: z.infer<typeof webhookSchema>): object {
  return {
    ...rest,
    authentication: authentication && { ...authentication, scheme: authentication.schemes[0] },
  };
}

/** Clients of 0.3 send the webhook bare, or inside one or two envelopes. The task is the one that the path names. */
export function toLegacyRestWebhook(body: Record<string, unknown> | undefined, taskId: string): object {
  const inner = (body?.config ?? body) as typeof body;
  const given = inner?.pushNotificationConfig ?? inner?.push_notification_config ?? inner;
  const { pushNotificationConfig } = normalizeWebhookRequest({ taskId, pushNotificationConfig: given });
  return { name: `tasks/${taskId}/pushNotificationConfigs/-`, pushNotificationConfig };
}
