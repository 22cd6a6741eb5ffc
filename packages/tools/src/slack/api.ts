import { type ErrorCode, loadPeer, type ToolContext } from "@keelson/contracts";
import * as z from "zod";
import { parseBody, type Refusal, type Reply, retryAfterMs, Service } from "../services/service.js";

const CHANGING_METHODS = ["chat.postMessage", "reactions.add"];

export type SlackApi = <Result>(
  method: string,
  args: Record<string, unknown>,
  schema: z.ZodType<Result>,
  context: ToolContext,
) => Promise<Result>;

export function slackApi({
  token,
  baseURL,
  timeoutMs,
}: {
  token: string;
  baseURL: string;
  timeoutMs: number;
}): SlackApi {
  const service = new Service({ name: "Slack", token, timeoutMs, refusal });
  return async <Result>(
    method: string,
    args: Record<string, unknown>,
    schema: z.ZodType<Result>,
    { signal }: ToolContext,
  ): Promise<Result> => {
    const { WebClient, LogLevel } = await loadPeer(
      "This toolkit",
      "@slack/web-api",
      import("@slack/web-api"),
    );
    const call = { signal, bucket: method, changes: CHANGING_METHODS.includes(method) };
    // A client takes no signal for one call, so each call has its own. Its retries could post a message twice.
    const data = await service.call(call, (fetch) =>
      new WebClient(token, {
        slackApiUrl: baseURL,
        fetch,
        retryConfig: { retries: 0 },
        logLevel: LogLevel.ERROR,
      }).apiCall(method, args),
    );
    return service.parse(schema, data);
  };
}

const outcome = z.object({
  ok: z.boolean(),
  error: z.string().default("unknown_error"),
  needed: z.string().optional(),
});

const ADVICE: readonly [errors: RegExp, code: ErrorCode, advice: string][] = [
  [
    /^(invalid_auth|not_authed|token_revoked|token_expired|account_inactive)$/,
    "provider_auth",
    "The token is wrong or no longer valid. Tell the user, and do not retry.",
  ],
  [
    /^missing_scope$/,
    "forbidden",
    "Ask the user to add the scope to the Slack app, and to install it again.",
  ],
  [/^not_in_channel$/, "forbidden", "Ask the user to invite the app to the channel."],
  [
    /^(is_archived|restricted_action.*|no_permission)$/,
    "forbidden",
    "This is not allowed in that channel. Tell the user.",
  ],
  [
    /^channel_not_found$/,
    "not_found",
    "Use an id from the list of channels. The app sees a private one only after it is invited.",
  ],
  [/_not_found$/, "not_found", "Check the id or timestamp."],
  [/^invalid_cursor$/, "provider_rejected", "Cursors expire. Start again without one."],
  [/^already_reacted$/, "conflict", "The reaction is there already."],
  [
    /^(internal_error|fatal_error|service_unavailable|request_timeout)$/,
    "provider_unavailable",
    "Part of the call may have been carried out: check before you try again.",
  ],
];

/** Slack reports most failures under status 200, as `{ ok: false, error }`. */
function refusal({ status, headers, text }: Reply): Refusal | undefined {
  const body = parseBody(outcome, text);
  if (status === 429 || /^rate_?limited$/.test(body?.error ?? ""))
    return { waitMs: retryAfterMs(headers) ?? 60_000 };
  if (!body) {
    return {
      code: "provider_bad_response",
      message: `Slack sent an unexpected reply (status ${status}). The toolkit's baseURL may be wrong.`,
    };
  }
  if (body.ok) return undefined;
  const [, code = "provider_rejected", advice = "Correct the arguments before you try again."] =
    ADVICE.find(([errors]) => errors.test(body.error)) ?? [];
  return {
    code,
    message: `Slack answered ${body.error}${body.needed ? ` (it needs ${body.needed})` : ""}. ${advice}`,
  };
}
