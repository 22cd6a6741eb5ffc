import type { ModelSettings } from "@keelson/contracts";

/** How to reach a provider. Models and embedders share these. */
export interface ConnectionOptions {
  /** Used when a call brings no key of its own. The default is the provider's environment variable. */
  apiKey?: string;
  /** Means what it means in the provider's SDK. */
  baseURL?: string;
  headers?: Readonly<Record<string, string>>;
  /** Further attempts after the first. The default is 2. */
  maxRetries?: number;
  /** A provider that asks for a longer wait than this is not retried. The default is one minute. */
  maxRetryWaitMs?: number;
  /** For each attempt, up to the reply's last byte. The default is ten minutes. */
  timeoutMs?: number;
  fetch?: typeof fetch;
  /**
   * Fields for the request's body, in the provider's own spelling. Objects are merged, `tools` is
   * added to, and anything else is replaced. `undefined` removes a field.
   */
  extraBody?: Readonly<Record<string, unknown>>;
}

/** Its settings are defaults, which a request overrides. */
export interface ModelOptions extends ConnectionOptions, ModelSettings {}
