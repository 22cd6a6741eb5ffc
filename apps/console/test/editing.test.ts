import { expect } from "vitest";
import { open, PHONE, test } from "./browser.js";
import { agentOn, start } from "./server.js";

async function asAdmin(options = {}) {
  const server = await start();
  const address = await server.adminLink();
  const headers = {
    authorization: `Bearer ${address.split("#token=")[1]}`,
    "content-type": "application/json",
  };
  const admin = async (path, method = "GET", body = undefined) =>
    (await fetch(`${server.url}/admin/${path}`, { method, headers, body: JSON.stringify(body) })).json();
  return { ...server, admin, ...(await open(address, options)) };
}

test("a workflow is drawn and validated as it is built, and then runs, question and all", async () => {
  const { page, mock, admin, button, link, field, sees, say, visit } = await asAdmin();
  await visit("/workflows/new");
  const add = (kind) =>
    button(new RegExp(`^${kind}`), page.getByRole("group", { name: "Step", exact: true })).click();

  await add("Agent");
  await field("Who").selectOption("assistant");
  await field("Save the result as").fill("draft");
  await button("Add a step at the end").click();
  await add("Question");
  await field("Question").fill("Publish {{state.draft}}");
  await field("Schema of the answer").fill('{ "type": ');
  await sees("This is not JSON yet");
  await field("Schema of the answer").fill('{ "type": "boolean" }');
  await field("Save the result as").fill("ok");
  await button("Add a step at the end").click();
  await add("Condition");
  await button(/Has a problem condition-1/).waitFor();
  await field("Condition").fill('{ "path": "state.ok", "equals": true }');
  await button("Add a step to this branch").first().click();
  await add("Set");
  await field("Fields").fill('{ "status": "published" }');
  await field("Answer").fill("It was {{state.status}}.");
  await sees("Valid, and not saved yet");
  await button("Create workflow").click();
  await sees("Version 1");
  expect((await admin("workflows/my-workflow")).steps[2]).toEqual({
    name: "condition-1",
    condition: { path: "state.ok", equals: true },
    steps: [{ name: "set-1", set: { status: "published" } }],
  });

  mock.enqueue("a poem");
  await link("Try it in the chat").click();
  await say("Write");
  await sees("Publish a poem");
  await button("Yes").click();
  await sees("It was published.");
});

test("a team is made in its form, a mistake is shown at its field, and a member in use cannot be deleted", async () => {
  const { page, mock, admin, button, field, sees, visit } = await asAdmin({ expected: /status of 40[09]/ });
  await admin("agents", "POST", { ...agentOn(mock), name: "scout" });
  await page.reload();
  await visit("/teams/new");
  await field("Name").fill("crew/1");
  await field("Handoff").check();
  await field("scout").check();
  await field("assistant").check();
  await button("Create team").click();
  await field("Name").and(page.locator("[aria-invalid=true]")).waitFor();
  await field("Name").fill("crew");
  await button("Create team").click();
  await sees("Version 1");
  expect(await admin("teams/crew")).toMatchObject({ mode: "handoff", members: ["scout", "assistant"] });

  await visit("/agents/edit/scout");
  await sees("Used by crew");
  await button("Delete").click();
  await button("Delete", page.getByRole("dialog")).click();
  await sees("crew", page.getByRole("alert"));
});

test("an edit keeps the secret and what the form leaves out, meets a conflict, and can be undone", async () => {
  const { page, mock, admin, call, button, link, field, sees, visit } = await asAdmin({
    expected: /status of 409/,
  });
  await admin("agents", "POST", {
    ...agentOn(mock, "openai", { apiKey: "sk-kept" }),
    name: "scout",
    toolTimeoutMs: 1234,
  });
  await visit("/agents/edit/scout");
  await field("Instructions").fill("Mine");
  await link("Runs").click();
  await button("Cancel", page.getByRole("dialog")).click();

  await admin("agents/scout", "PATCH", { instructions: "Theirs" });
  await button("Save").click();
  await sees("Someone else has saved version 2");
  await button("Save mine anyway").click();
  await sees("Version 3");
  expect(await admin("agents/scout")).toMatchObject({ instructions: "Mine", toolTimeoutMs: 1234 });
  mock.enqueue("Hello");
  await call("/api/agents/scout/run", { input: "Hi" });
  expect(mock.requests[0].apiKey).toBe("sk-kept");

  await button("History").click();
  await button("Restore").first().click();
  await button("Restore", page.getByRole("dialog")).click();
  await sees("Restored version 2");
  await button("Form").click();
  expect(await field("Instructions").inputValue()).toBe("Theirs");

  await field("Instructions").fill("Never saved");
  await link("Runs").click();
  await button("Leave").click();
  await link(/scout/).waitFor();
  await visit("/agents/edit/assistant");
  await sees("can only be changed there");
  expect(await field("Instructions").isDisabled()).toBe(true);
});

test("every revision can be reached, however many there are", async () => {
  const { page, mock, admin, button, sees, visit } = await asAdmin();
  await admin("agents", "POST", { ...agentOn(mock), name: "scout" });
  for (let maxSteps = 1; maxSteps <= 50; maxSteps++) await admin("agents/scout", "PATCH", { maxSteps });
  await visit("/agents/edit/scout");
  await button("History").click();
  await button("Show older versions").click();
  await sees("Created", page.getByRole("list", { name: "Revisions" }));
  expect([await button("Restore").count(), await button("Show older versions").count()]).toEqual([50, 0]);
});

test("a toolkit with many tools names a few of them", async () => {
  const { admin, link, sees, visit } = await asAdmin();
  const config = { token: "ghp_unused" };
  const { toolNames } = await admin("toolkit-configs", "POST", {
    toolkitId: "github",
    instanceName: "gh",
    config,
  });
  const few = `${toolNames.slice(0, 3).join(", ")} and ${toolNames.length - 3} more`;
  await visit("/toolkits");
  await link(new RegExp(few)).click();
  await sees(`Agents can have its tools: ${few}.`);
});

test("choosing a toolkit far down a phone's page leads to the top of its form", async () => {
  const { button, field, visit } = await asAdmin(PHONE);
  await visit("/toolkits/new");
  await button(/^HTTP/).tap();
  const place = (input) => [input === document.activeElement, input.getBoundingClientRect().top > 0];
  expect(await field("Name").evaluate(place)).toEqual([true, true]);
});
