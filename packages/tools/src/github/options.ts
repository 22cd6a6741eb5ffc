import * as z from "zod";
import {
  baseUrlField,
  prefixField,
  serviceUrl,
  timeoutField,
  tokenField,
  tokenText,
  writesField,
} from "../options.js";

const ABOUT_TOKEN = "A personal access token, or an app's installation token";

export const gitHubConfig = z.strictObject({
  token: tokenField(tokenText, ABOUT_TOKEN),
  writes: writesField,
  baseURL: baseUrlField(
    serviceUrl.default("https://api.github.com"),
    "For GitHub Enterprise Server, https://HOST/api/v3",
  ),
  timeoutMs: timeoutField,
  prefix: prefixField,
});

/** Code may leave the token out, and read what is public. */
export const gitHubOptions = gitHubConfig.extend({ token: tokenField(tokenText.optional(), ABOUT_TOKEN) });
