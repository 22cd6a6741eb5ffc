import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import axe from "axe-core";
import { type Browser, chromium } from "playwright-core";
import { afterAll, expect, onTestFinished, test as vitestTest } from "vitest";

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

const executablePath =
  process.env.CHROME_BIN ||
  ["chromium", "google-chrome", "chromium-browser"]
    .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);

if (!executablePath) {
  const problem = "The console's tests need Chromium or Chrome, on PATH or in CHROME_BIN.";
  if (process.env.KEELSON_REQUIRE_SERVERS === "1") throw new Error(problem);
  console.warn(`${problem} They are skipped.`);
}

export const test = vitestTest.skipIf(!executablePath);

export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/**
 * A tab of a new profile. The test fails if the page asks another origin for anything, opens an alert, throws, or
 * logs an error that `expected` does not match.
 */
export async function open(address, { expected = /^$/, ...options } = {}) {
  browser ??= chromium.launch({ executablePath, args: FLAGS });
  const context = await (await browser).newContext({ viewport: { width: 1280, height: 800 }, ...options });
  context.setDefaultTimeout(20_000);
  const page = await context.newPage();
  const [trouble, requests] = [[], []];
  context.on("request", (request) => requests.push(request));
  page.on("pageerror", (error) => trouble.push(error.stack));
  page.on("dialog", (dialog) => {
    trouble.push(`A ${dialog.type()} opened`);
    dialog.dismiss();
  });
  page.on("console", (message) => {
    if (message.type() === "error" && !expected.test(message.text())) trouble.push(message.text());
  });
  onTestFinished(async () => {
    await context.close();
    const origins = new Set(requests.map((request) => new URL(request.url()).origin));
    expect({ trouble, origins: [...origins] }).toEqual({ trouble: [], origins: [new URL(address).origin] });
  });
  await page.goto(address);

  const byRole =
    (role) =>
    (name, within = page) =>
      within.getByRole(role, { name, exact: typeof name === "string" });
  return {
    page,
    requests,
    button: byRole("button"),
    link: byRole("link"),
    field: (label) => page.getByLabel(label, { exact: true }),
    sees: (text, within = page) => within.getByText(text).filter({ visible: true }).first().waitFor(),
    visit: (path) => page.goto(new URL(`#${path}`, address).href),
    async say(text) {
      await byRole("button")("Send").waitFor();
      await page.getByLabel("Message", { exact: true }).fill(text);
      await page.keyboard.press("Enter");
    },
  };
}

/** What axe-core finds wrong, and whatever scrolls sideways that is not meant to. */
export async function flawsOf(page) {
  await page.locator(".skeleton").first().waitFor({ state: "detached" });
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(axe.source);
  return page.evaluate(async () => {
    await Promise.allSettled(
      document.getAnimations().flatMap((one) => (one instanceof CSSTransition ? one.finished : [])),
    );
    // It would fetch the style sheet, which the page's policy forbids.
    const { violations } = await window.axe.run({ preload: false, resultTypes: ["violations"] });
    const wide = [
      ...document.querySelectorAll("html, main, .transcript, .sessions, .welcome, dialog"),
    ].filter(({ scrollWidth, clientWidth }) => scrollWidth > clientWidth);
    return [
      ...violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
      ...wide.map(({ tagName, className }) => `scrolls sideways: ${tagName} ${className}`),
    ];
  });
}
