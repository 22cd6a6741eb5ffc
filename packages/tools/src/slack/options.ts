import * as z from "zod";
import {
  baseUrlField,
  flagField,
  prefixField,
  serviceUrl,
  timeoutField,
  tokenField,
  tokenText,
  writesField,
} from "../options.js";

export const slackOptions = z.strictObject({
  token: tokenField(tokenText, "A bot token (xoxb-…) or a user token (xoxp-…)"),
  writes: writesField,
  allowMentions: flagField("Whether a message may notify people with <@U…>, <!here> and the like"),
  baseURL: baseUrlField(
    serviceUrl.default("https://slack.com/api"),
    "For GovSlack, https://slack-gov.com/api",
  ),
  timeoutMs: timeoutField,
  prefix: prefixField,
});
