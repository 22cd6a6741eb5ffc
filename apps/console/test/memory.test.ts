import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { open, test } from "./browser.js";
import { start } from "./server.js";

test("a memory can be added, corrected and found, and the context shown is the one that the model gets", async () => {
  const { url, mock, ask } = await start(undefined, { reply: () => "Noted." });
  await ask("My hive swarmed");
  const { page, button, link, field, sees } = await open(`${url}/#/memory`);

  await button("Add a memory").click();
  await field("Content").fill("User keeps wasps");
  await button("Save").click();
  await button("Correct").click();
  await field("Content").fill("User keeps a hive");
  await button("Save").click();
  await page.getByRole("dialog").waitFor({ state: "detached" });

  await link("Search").click();
  await page.getByRole("searchbox").fill("hive");
  await sees("My hive swarmed");
  await sees(/^\d+\.\d+$/, page.getByRole("listitem").filter({ hasText: "User keeps a hive" }));

  await link("What the model gets").click();
  await field("If you said").fill("How is my hive?");
  await sees("swarmed", page.locator("pre"));
  const shown = await page.locator("pre").textContent();
  await ask("How is my hive?", { sessionId: "new" });
  expect(mock.requests.at(-1).messages).toContainEqual({ role: "system", content: shown });
});

test("everything can be exported, and then forgotten", async () => {
  const { url, call } = await start();
  await call("/api/memories", { content: "User likes tea" });
  const { page, button, sees } = await open(`${url}/#/memory`);

  const [download] = await Promise.all([page.waitForEvent("download"), button("Export").click()]);
  expect(JSON.parse(readFileSync(await download.path(), "utf8")).memories).toMatchObject([
    { content: "User likes tea" },
  ]);
  await button("Forget everything").click();
  await button("Forget everything", page.getByRole("dialog")).click();
  await sees("Nothing is noted yet");
});
