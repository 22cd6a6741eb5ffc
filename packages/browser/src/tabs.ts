import { setTimeout as sleep } from "node:timers/promises";
import { KeelsonError } from "@keelson/contracts";
import type { BrowserContext, Dialog, Locator, Page, Request } from "playwright-core";
import { excerpt, untrusted } from "./page-text.js";

const MAX_TABS = 5;
const MAX_EVENTS = 10;
const MAX_LINE_CHARS = 400;
const QUIET_MS = 250;
const MAX_SETTLE_MS = 2000;

/** A run's pages: which is in front, what its references mean, and what has happened on them. */
export class Tabs {
  /** How the present action answers a confirm or prompt dialog. */
  dialogAnswer: { accept?: boolean; text?: string } = {};
  readonly #context: BrowserContext;
  readonly #maxChars: number;
  readonly #events = new Set<string>();
  readonly #loading = new Set<Request>();
  readonly #askedHosts = new Set<string>();
  readonly #failures = new Map<string, string>();
  #pages: Page[] = [];
  #lastActivity = 0;
  #awaitsTab = false;
  /** Part of each reference, so that one from an earlier page can never hit an element of this one. */
  #view: number;
  #isViewOld = true;

  constructor(context: BrowserContext, maxChars: number, viewsBefore: number) {
    this.#context = context;
    this.#maxChars = maxChars;
    this.#view = viewsBefore;
    const finish = (request: Request): void => {
      if (this.#loading.delete(request)) this.#lastActivity = performance.now();
    };
    context
      .on("page", (page) => this.#adopt(page))
      .on("dialog", (dialog) => this.#answer(dialog))
      .on("requestfinished", finish)
      .on("requestfailed", finish)
      .on("request", (request) => {
        this.#askedHosts.add(new URL(request.url()).hostname);
        if (opensTab(request)) this.#awaitsTab = true;
        if (!["eventsource", "media"].includes(request.resourceType())) this.#loading.add(request);
      });
  }

  get isEmpty(): boolean {
    return this.#pages.length === 0;
  }

  get page(): Page {
    const page = this.#pages.at(-1);
    if (!page) throw new KeelsonError("not_found", "No page is open. Start with browser_navigate.");
    return page;
  }

  get hasPopUp(): boolean {
    return this.#pages.length > 1;
  }

  async frontOrNew(): Promise<Page> {
    return this.#pages.at(-1) ?? this.#context.newPage();
  }

  note(event: string): void {
    if (this.#events.size < MAX_EVENTS) this.#events.add(event.slice(0, MAX_LINE_CHARS));
  }

  noteFailedConnection(hostname: string, reason: string): void {
    if (this.#failures.size < 100) this.#failures.set(hostname, reason);
  }

  /** What has happened since the last call, marked as the page's words. Empty if nothing has. */
  takeEvents(): string {
    // Chromium has traffic of its own, which is nothing to the model.
    for (const [host, reason] of this.#failures) if (this.#askedHosts.has(host)) this.note(reason);
    const lines = [...this.#events];
    this.#failures.clear();
    this.#events.clear();
    return lines.length > 0 ? untrusted("events", lines.join("\n")) : "";
  }

  async element(ref: string): Promise<Locator> {
    const [, view, own] = /^p(\d+)-(\w+)$/.exec(ref) ?? [];
    const isCurrent = Number(view) === this.#view && !this.#isViewOld;
    const locator = this.page.locator(`aria-ref=${own}`);
    if (isCurrent && (await locator.count().catch(() => 0)) === 1) return locator;
    throw new KeelsonError(
      "not_found",
      `Nothing was done: ${ref} is not on the page, which may have changed. Use a reference from the newest snapshot.`,
    );
  }

  /** Waits for what an action set off, but not for a page that never rests. */
  async settle(): Promise<void> {
    const start = performance.now();
    this.#lastActivity = start;
    const isBusy = (): boolean =>
      this.#awaitsTab || this.#loading.size > 0 || performance.now() - this.#lastActivity < QUIET_MS;
    while (isBusy() && performance.now() - start < MAX_SETTLE_MS) await sleep(25);
    this.#loading.clear();
    this.#awaitsTab = false;
    await this.#pages
      .at(-1)
      ?.waitForLoadState("domcontentloaded")
      .catch(() => this.note("The page is still loading."));
  }

  async snapshot(offset = 0): Promise<string> {
    const { page } = this;
    if (this.#isViewOld) this.#view++;
    this.#isViewOld = false;
    const tree = await page.ariaSnapshot({ mode: "ai" });
    return this.excerpt("snapshot", tree.replace(/\[ref=(\w+)\]/g, `[ref=p${this.#view}-$1]`), offset);
  }

  async excerpt(kind: "snapshot" | "text", text: string, offset: number): Promise<string> {
    const title = await this.page.title().catch(() => "");
    const lines = [`URL: ${this.page.url()}`, `Title: ${title}`];
    const heading = lines.map((line) => line.slice(0, MAX_LINE_CHARS)).join("\n");
    return excerpt(kind, { heading, text }, { offset, maxChars: this.#maxChars });
  }

  /** It is out of use at once, since a page that hangs may be slow to close. */
  discard(page: Page): void {
    if (page === this.#pages.at(-1)) this.#isViewOld = true;
    this.#pages = this.#pages.filter((other) => other !== page);
    page.close().catch(() => {});
  }

  #adopt(page: Page): void {
    this.#awaitsTab = false;
    if (this.#pages.length >= MAX_TABS) {
      this.note(`A pop-up was closed, because ${MAX_TABS} tabs are open.`);
      this.discard(page);
      return;
    }
    if (!this.isEmpty) this.note("A new tab opened, and is now in front. browser_back closes it.");
    this.#pages.push(page);
    this.#isViewOld = true;
    this.#lastActivity = performance.now();
    page
      .on("close", () => this.discard(page))
      .on("crash", () => {
        this.note("The page crashed, and was closed.");
        this.discard(page);
      })
      .on("framenavigated", (frame) => {
        if (frame === this.#pages.at(-1)?.mainFrame()) this.#isViewOld = true;
      })
      .on("websocket", (socket) => this.#askedHosts.add(new URL(socket.url()).hostname))
      .on("filechooser", () => this.note("The page asked for a file. Uploads are not possible."))
      .on("download", (download) =>
        this.note(
          `The download of ${JSON.stringify(download.suggestedFilename())} was refused: files are not saved.`,
        ),
      );
  }

  #answer(dialog: Dialog): void {
    const isQuestion = ["confirm", "prompt"].includes(dialog.type());
    const accepts = !isQuestion || this.dialogAnswer.accept === true;
    const outcome = accepts ? "accepted" : "dismissed (to accept it, repeat the action with acceptDialog)";
    this.note(`A dialog (${dialog.type()}) was ${outcome}: ${JSON.stringify(dialog.message())}`);
    (accepts ? dialog.accept(this.dialogAnswer.text) : dialog.dismiss()).catch(() => {});
  }
}

/** A pop-up's first request comes before Playwright knows its page, and so has no frame. */
function opensTab(request: Request): boolean {
  try {
    request.frame();
    return false;
  } catch {
    return request.isNavigationRequest();
  }
}
