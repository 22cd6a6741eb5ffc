import { createRedactor } from "@keelson/contracts";
import type { McpServerConfig } from "./config.js";

const SECRET_NAME = /auth|key|token|secret|cookie|pass|pwd|credential/i;
// A shorter value, such as "1" or "debug", is a secret only if its name says so.
const SHORT_VALUE = 8;
const TOKEN_IN_PATH = 20;
// Tokens are renewed for as long as the process lives.
const TOKENS_KEPT = 16;

/** What a server was given in confidence, and may echo in its errors. */
export class Secrets {
  readonly #configured: string[];
  #tokens: string[] = [];

  constructor(config: McpServerConfig) {
    if (config.type === "stdio") {
      this.#configured = [...Object.entries(config.env).flatMap(ofSetting), ...ofArguments(config.args)];
      return;
    }
    const url = new URL(config.url);
    const { clientId, clientSecret } = config.oauth || {};
    this.#configured = [
      ...[...Object.entries(config.headers), ...url.searchParams].flatMap(ofSetting),
      ...url.pathname.split("/").filter((segment) => segment.length >= TOKEN_IN_PATH),
      ...(clientSecret ? [clientSecret, Buffer.from(`${clientId}:${clientSecret}`).toString("base64")] : []),
    ];
  }

  addToken(token: string | undefined): void {
    if (token && !this.#tokens.includes(token)) this.#tokens = [token, ...this.#tokens].slice(0, TOKENS_KEPT);
  }

  redact(text: string): string {
    return createRedactor([...this.#configured, ...this.#tokens])(text);
  }
}

function ofSetting([name, value]: [string, string]): string[] {
  const whole = value.replace(/^(Bearer|Basic|Token) +/i, "").trim();
  if (whole.length < SHORT_VALUE && !SECRET_NAME.test(name)) return [];
  // A key of many lines, or a value that is JSON, is often echoed in part.
  const pieces = whole.split(/[\r\n"]|\b(?:Bearer|Basic) /).filter((piece) => piece.length >= SHORT_VALUE);
  return [whole, ...pieces, ...passwordsIn(whole)];
}

/** Such as `--token x`, `API_KEY=x`, `Authorization: Bearer x` and `postgres://me:x@host`. */
function ofArguments(args: readonly string[]): string[] {
  return args.flatMap((arg, index) => {
    const flag = /^--?[\w-]+$/.exec(args[index - 1] ?? "")?.[0] ?? "";
    const settings: [string, string][] = [[flag, arg]];
    for (const [, name = "", value = ""] of arg.matchAll(/(?:^|[?&])([\w-]+)(?:=|:(?!\/\/) *)([^&]+)/g)) {
      settings.push([name, value]);
    }
    return [...settings.filter(([name]) => SECRET_NAME.test(name)).flatMap(ofSetting), ...passwordsIn(arg)];
  });
}

function passwordsIn(text: string): string[] {
  return [...text.matchAll(/:\/\/[^\s:/@]*:([^\s@]+)@/g)].map(([, password = ""]) => password);
}
