import { errorMessage, isKeelsonError, KeelsonError, unlessAborted } from "@keelson/contracts";
import { deadline } from "@keelson/core/authoring";
import type { Browser } from "playwright-core";
import type { BrowserSettings } from "./options.js";
import { type GuardProxy, startProxy } from "./proxy.js";
import { Tabs } from "./tabs.js";

export const PAGE_GONE =
  "The browser closed, because this run was paused or there was a crash. Its page is gone, with its cookies, its references and " +
  "all that was typed. Start again with browser_navigate, and check what was already submitted before repeating it.";

// An action, the load that follows and the snapshot may each take their time.
const WAITS_IN_A_CALL = 3;

interface Running {
  browser: Browser;
  proxy: GuardProxy;
  tabs: Tabs;
}

/** One run's browser. It starts with the first navigation, and does one thing at a time. */
export class BrowserSession {
  readonly settings: BrowserSettings;
  /** True from a run's resumption, or the browser's death, until it opens a page again. */
  isPageGone: boolean;
  /** Why the browser did not start. That ends the run, since no model can mend it. */
  startFailure: KeelsonError | undefined;
  readonly #launch: () => Promise<Browser>;
  #calls: number;
  #running: Promise<Running> | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;

  /** `callsBefore` counts the browser calls that the run made before it was suspended or interrupted. */
  constructor(settings: BrowserSettings, launch: () => Promise<Browser>, callsBefore: number) {
    this.settings = settings;
    this.isPageGone = callsBefore > 0;
    this.#launch = launch;
    this.#calls = callsBefore;
  }

  /** Runs `work` after every earlier call has ended. */
  inOrder<Result>(signal: AbortSignal, work: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(() => {
      signal.throwIfAborted();
      this.#calls++;
      return work();
    });
    this.#queue = result.catch(() => {});
    return result;
  }

  /** Starts the browser if it is not running. */
  async open(): Promise<void> {
    if (this.#closing) throw new KeelsonError("aborted", "The run has ended.");
    this.#running ??= this.#start();
    await this.#running;
    this.isPageGone = false;
  }

  async withTabs<Result>(work: (tabs: Tabs) => Promise<Result>): Promise<Result> {
    if (!this.#running) {
      const message = this.isPageGone ? PAGE_GONE : "No page is open. Start with browser_navigate.";
      throw new KeelsonError("not_found", message);
    }
    const { tabs } = await this.#running;
    const limit = deadline("The page", this.settings.actionTimeoutMs * WAITS_IN_A_CALL + 2000, undefined);
    try {
      return await unlessAborted(limit.signal, () => work(tabs));
    } catch (error) {
      if (!limit.signal.aborted && !isKeelsonError(error, "timeout")) throw error;
      if (!tabs.isEmpty) tabs.discard(tabs.page);
      throw new KeelsonError(
        "timeout",
        `The page stopped responding, and was closed. The action may or may not have taken effect.\n${tabs.takeEvents()}`.trim(),
      );
    } finally {
      limit.release();
    }
  }

  /** Never rejects, and also closes a browser that is still starting. */
  close(): Promise<void> {
    this.#closing ??= (async (): Promise<void> => {
      const running = await this.#running?.catch(() => undefined);
      running?.proxy.close();
      await running?.browser.close().catch(() => {});
    })();
    return this.#closing;
  }

  async #start(): Promise<Running> {
    const { allowList, viewport, actionTimeoutMs, maxPageChars } = this.settings;
    let tabs: Tabs | undefined;
    let browser: Browser | undefined;
    const proxy = await startProxy(allowList, (host, reason) => tabs?.noteFailedConnection(host, reason));
    try {
      browser = await this.#launch();
      const context = await browser.newContext({
        // Without this rule Chromium goes straight to loopback and link-local addresses.
        proxy: { server: proxy.url, bypass: "<-loopback>" },
        viewport,
        acceptDownloads: false,
        serviceWorkers: "block",
      });
      context.setDefaultTimeout(actionTimeoutMs);
      tabs = new Tabs(context, maxPageChars, this.#calls - 1);
      browser.once("disconnected", () => {
        proxy.close();
        // After a crash, the next navigation starts another.
        if (this.#closing) return;
        this.#running = undefined;
        this.isPageGone = true;
      });
      return { browser, proxy, tabs };
    } catch (cause) {
      proxy.close();
      await browser?.close().catch(() => {});
      const hint = /sandbox/i.test(errorMessage(cause).replaceAll("--no-sandbox", ""))
        ? "Its sandbox may be unavailable here: see the `sandbox` option."
        : "Check `executablePath`, and this error's cause.";
      this.startFailure = new KeelsonError("invalid_config", `Chromium did not start. ${hint}`, { cause });
      throw this.startFailure;
    }
  }
}
