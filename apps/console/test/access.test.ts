import { expect } from "vitest";
import { open, test } from "./browser.js";
import { serve, start } from "./server.js";

const [ALICE, OPS] = ["alice-0123456789+/abcdef==", "ops-0123456789abcdef"];
const REFUSAL = { expected: /status of 401/ };

test("with auth it asks for a token, shows each user their own, and forgets all at sign-out", async () => {
  const tokens = [
    { token: ALICE, userId: "alice" },
    { token: OPS, userId: "ops", admin: true },
  ];
  const { url, call } = await start(() => ({ auth: { tokens } }));
  await call("/api/memories", { content: "Alice likes tea" }, { authorization: `Bearer ${ALICE}` });
  const { page, button, link, field, sees } = await open(`${url}/#/memory`, REFUSAL);
  async function signIn(token) {
    await field("Token").fill(token);
    await button("Sign in").click();
  }

  await signIn("wrong");
  await sees("does not accept this token");
  await signIn(` Bearer ${ALICE} `);
  await sees("Alice likes tea");
  await link("Agents").click();
  await signIn(ALICE);
  await sees("not an admin's token");
  await signIn(`${url}/#token=${OPS}`);
  await link("New agent").waitFor();
  await link("Memory").click();
  await sees("Nothing is noted yet");

  await button("Sign out").click();
  await sees("Sign in to Keelson");
  expect(JSON.stringify(await page.context().storageState())).not.toContain(OPS);
  await page.evaluate((token) => (location.hash = `token=${token}`), ALICE);
  await sees("alice");
  expect(page.url()).not.toContain("token");
});

test("an earlier server's token does not lock anyone out of one that needs none", async () => {
  const { sees } = await open(`${(await serve()).url}/#token=stale`);
  await sees("Talk to assistant");
  await sees("Not an admin");
});

test("an anonymous caller can chat, and is told why nothing is kept", async () => {
  const { link, sees, say } = await open((await serve(["--allow-anonymous"])).url);
  await say("What is 6*7?");
  await sees("The answer is 42.");
  await link("Memory").click();
  await sees("Anonymous callers are not remembered");
});
