import { expect } from "vitest";
import { open, PHONE, test } from "./browser.js";
import { start } from "./server.js";

test("a workflow's timeline has each agent under its own step: in branches, loops and retries", async () => {
  const step = (name) => ({ name, agent: "assistant" });
  const steps = [
    { ...step("first"), retry: { maxRetries: 1, backoffMs: 1 } },
    { name: "both", parallel: [step("a"), step("b")] },
    { name: "again", loop: [step("c")], maxIterations: 1 },
    { name: "ask", waitFor: "Publish?" },
  ];
  const { url, mock, call } = await start(() => ({ workflows: [{ name: "w", steps }] }));
  mock.enqueue({ error: { status: 500 } }, "One", "Two", "Three", "Four");
  const { runId } = (await call("/api/workflows/w/run", { input: "Go" })).body;
  const { page, sees, visit } = await open(url, PHONE);
  await visit(`/runs/${runId}`);
  await sees("Question");

  const outline = await page
    .locator(".timeline .what")
    .evaluateAll((rows) =>
      rows.map(
        (row) =>
          "  ".repeat(Number.parseFloat(row.style.paddingInlineStart)) +
          row.querySelector(".clip").textContent,
      ),
    );
  expect(outline.filter((row) => !/model$/i.test(row))).toEqual([
    "first",
    "  assistant",
    "  assistant",
    "both",
    "  both/a",
    "    assistant",
    "  both/b",
    "    assistant",
    "again",
    "  again#1/c",
    "    assistant",
    "ask",
    "Question",
  ]);
  expect(await page.locator(".timeline summary").last().textContent()).toBe("Questionwaiting");
  // In one column, the figures would push the timeline off a phone's screen.
  expect((await page.locator(".figures").boundingBox()).height).toBeLessThan(PHONE.viewport.height * 0.4);
});
