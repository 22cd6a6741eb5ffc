import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { KeelsonError, loadPeer } from "@keelson/contracts";
import type { Browser, BrowserType } from "playwright-core";
import type { BrowserSettings } from "./options.js";

const PROGRAMS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome.exe"];

// These close the ways around the proxy: UDP, and Chromium's own look-ups.
const FLAGS = [
  "--disable-quic",
  "--force-webrtc-ip-handling-policy=disable_non_proxied_udp",
  "--webrtc-ip-handling-policy=disable_non_proxied_udp",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  "--disable-gpu",
];

/** Resolves to a function that starts a browser. It throws for what only the app's developer can mend. */
export async function findChromium(settings: BrowserSettings): Promise<() => Promise<Browser>> {
  const chromium = await loadPlaywright();
  const chosen = settings.executablePath ?? (process.env.CHROME_BIN || undefined);
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const onPath = PROGRAMS.flatMap((name) => folders.map((folder) => join(folder, name)));
  const executablePath = (chosen ? [chosen] : [...onPath, chromium.executablePath()]).find(existsSync);
  if (!executablePath) {
    throw new KeelsonError(
      "missing_dependency",
      `${chosen ? `There is no browser at ${chosen}` : "BrowserAgent found no Chromium"}. Name one in ` +
        "executablePath or CHROME_BIN, or install it with: npx playwright-core install chromium",
    );
  }
  return (): Promise<Browser> =>
    chromium.launch({
      executablePath,
      args: FLAGS,
      headless: settings.headless,
      chromiumSandbox: settings.sandbox,
      // Signals are the app's. Chromium ends by itself when its pipe to this process closes.
      handleSIGINT: false,
      handleSIGTERM: false,
      handleSIGHUP: false,
    });
}

async function loadPlaywright(): Promise<BrowserType> {
  return (await loadPeer("BrowserAgent", "playwright-core", import("playwright-core"))).chromium;
}
