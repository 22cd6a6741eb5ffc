import { checkCounts } from "@keelson/contracts";
import type { AgentOptions } from "@keelson/core";
import { AllowList, type AllowListOptions } from "./allow-list.js";

export interface BrowserAgentOptions<Output = undefined> extends AgentOptions<Output>, AllowListOptions {
  /** Chromium or Chrome. By default `CHROME_BIN`, then one on PATH, then Playwright's own. */
  executablePath?: string;
  /** True by default. */
  headless?: boolean;
  /** Chromium's sandbox. On by default, except for root, as whom Chromium cannot start with it. */
  sandbox?: boolean;
  /** 1280 × 800 by default. */
  viewport?: { width: number; height: number };
  /** How long a page may take to load, or an element to be ready. 15 s by default. */
  actionTimeoutMs?: number;
  /** The most characters of a page in one result. The model can ask for the rest. 20,000 by default. */
  maxPageChars?: number;
}

export interface BrowserSettings {
  allowList: AllowList;
  executablePath: string | undefined;
  headless: boolean;
  sandbox: boolean;
  viewport: { width: number; height: number };
  actionTimeoutMs: number;
  maxPageChars: number;
}

export function settingsOf(options: BrowserAgentOptions<unknown>): BrowserSettings {
  const { executablePath, headless = true, sandbox = process.getuid?.() !== 0 } = options;
  const {
    viewport = { width: 1280, height: 800 },
    actionTimeoutMs = 15_000,
    maxPageChars = 20_000,
  } = options;
  checkCounts("BrowserAgent", { actionTimeoutMs, maxPageChars, ...viewport });
  const allowList = new AllowList(options);
  return { allowList, executablePath, headless, sandbox, viewport, actionTimeoutMs, maxPageChars };
}
