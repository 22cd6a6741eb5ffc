import * as z from "zod";
import { parseBody, type Refusal, type Reply, retryAfterMs } from "../services/service.js";

const detail = z.union([
  z.string(),
  z
    .object({ message: z.string(), field: z.string(), code: z.string() })
    .partial()
    .transform(({ message, field, code }) => message ?? [field, code].filter(Boolean).join(" ")),
]);
const errorBody = z.object({ message: z.string(), errors: z.array(detail).catch([]) });

export function refusal({ status, headers, text }: Reply): Refusal | undefined {
  if (status < 300) return undefined;
  const body = parseBody(errorBody, text);
  const said = `GitHub answered ${status}${body ? ` (${[body.message, ...body.errors].join("; ")})` : ""}.`;

  if (status === 403 || status === 429) {
    const waitMs = retryAfterMs(headers) ?? untilReset(headers);
    if (waitMs !== undefined) return { waitMs };
    // With neither header, GitHub asks for a wait of at least a minute.
    if (status === 429 || /rate limit/i.test(said)) return { waitMs: 60_000 };
  }
  if (status < 400) {
    return {
      code: "provider_rejected",
      message: `${said} It has moved, so nothing was changed. Read it to learn its new name.`,
    };
  }
  switch (status) {
    case 401:
      return {
        code: "provider_auth",
        message: `${said} The token is missing, wrong or expired. Tell the user, and do not retry.`,
      };
    case 403: {
      const needed = headers.get("x-accepted-github-permissions");
      return {
        code: "forbidden",
        message: `${said} The token may not do this${needed ? `: it needs ${needed}` : ""}. Tell the user.`,
      };
    }
    case 404:
      return {
        code: "not_found",
        message: `${said} Check the names. GitHub also says this of what the token may not see.`,
      };
    case 409:
      return { code: "conflict", message: `${said} Read the current state before you try again.` };
    default:
      return { code: "provider_rejected", message: `${said} Correct the arguments before you try again.` };
  }
}

function untilReset(headers: Headers): number | undefined {
  const reset = Number(headers.get("x-ratelimit-reset"));
  if (headers.get("x-ratelimit-remaining") !== "0" || !reset) return undefined;
  // The reset time is by GitHub's clock, which may differ from ours.
  const now = Date.parse(headers.get("date") ?? "") || Date.now();
  return Math.max(1000, reset * 1000 - now);
}
