import { expect } from "vitest";
import { flawsOf, open, PHONE, test } from "./browser.js";
import { asksFirst, SUM, start } from "./server.js";

const LONG = "Donaudampfschifffahrt".repeat(8);
const step = (name) => ({ name, agent: "assistant" });
const workflows = [{ name: "wide", steps: [{ name: "all", parallel: ["a", "b", "c", "d"].map(step) }] }];

const LOOKS = [
  ["light, on a desktop", { colorScheme: "light" }],
  ["dark, on a phone", { colorScheme: "dark", ...PHONE }],
];

async function check(options, pagesOf) {
  const server = await start((agent) => ({ ...asksFirst(agent), workflows }));
  server.mock.enqueue(
    `${LONG}\n\n- [x] done\n\n| ${LONG} | b |\n|-|-|\n| 1 | 2 |\n\n\`\`\`js\n${LONG}\n\`\`\``,
    SUM,
  );
  await server.ask(LONG);
  const { runId } = (await server.ask("What is 6*7?")).body;
  await server.call("/api/memories", { content: LONG });
  const { page, sees, visit } = await open(await server.adminLink(), options);

  const flaws = {};
  for (const [path, text] of Object.entries(pagesOf(runId))) {
    await visit(path);
    await sees(text, page.getByRole("main"));
    const found = await flawsOf(page);
    if (found.length > 0) flaws[path] = found;
  }
  expect(flaws).toEqual({});
}

test.each(LOOKS)("Chat, Runs and Memory pass axe-core and do not scroll sideways: %s", (_, options) =>
  check(options, (runId) => ({
    "/chat": "Talk to",
    "/chat/s": "asks to run",
    "/runs": "Everything that",
    [`/runs/${runId}`]: "Approval of calculate",
    "/memory": "added directly",
    "/memory/search": "Search as an agent does",
    "/memory/context": "This exact text",
  })),
);

test.each(LOOKS)("the admin pages pass axe-core and do not scroll sideways: %s", (_, options) =>
  check(options, () => ({
    "/agents": "test-model",
    "/agents/new": "calculate",
    "/teams": "No teams yet",
    "/teams/new": "Leader",
    "/workflows/new": "Add a step",
    "/workflows/edit/wide": "Step name",
    "/toolkits/new": "Needs a token",
  })),
);

test("the theme follows the system until one is chosen, and the choice is kept", async () => {
  const { page, button } = await open((await start()).url, { colorScheme: "dark" });
  async function isDark() {
    await button("Light theme").waitFor();
    const colour = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    return Number(/\d+/.exec(colour)[0]) < 128;
  }
  expect(await isDark()).toBe(true);
  await button("Light theme").click();
  await page.reload();
  expect(await isDark()).toBe(false);
});

test("on a phone, the menu and the past conversations are a tap away", async () => {
  const { url, mock, ask } = await start();
  mock.enqueue("About bees.");
  await ask("Bees?");
  const { button, link, sees } = await open(url, PHONE);
  await button("Conversations").tap();
  await link(/^Bees/).tap();
  await sees("About bees.");
  await button("Menu").tap();
  await link("Runs").tap();
  await sees("Completed", link(/^Bees/));
});
