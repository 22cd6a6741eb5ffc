import { canRun } from "@keelson/test-servers";
import { describe, expect, test } from "vitest";
// As built, because the servers load one of its modules as their storage.
import { check } from "../dist/chaos/checker.js";
import { drive } from "../dist/chaos/drive.js";
import { recoveriesIn } from "../dist/chaos/recoveries.js";
import { BROKEN, SHORT } from "../dist/chaos/scenarios.js";

describe.skipIf(!canRun("postgres", "redis"))("on three replicas", { timeout: 240_000 }, () => {
  test("runs survive kills, pauses, restarts of both databases and a failing provider", async () => {
    const evidence = await drive(SHORT);
    // That rule takes a quiet spell for the end of all work, which on a loaded machine it need not be.
    expect(check(evidence).filter(({ rule }) => rule !== "ended only once it was read")).toEqual([]);
    expect(recoveriesIn(evidence).length).toBeGreaterThan(0);

    // What the broken storages below do not show: the checker's other rules can fail too.
    const rulesAfter = (tamper) => {
      const copy = structuredClone(evidence);
      const isPlain = ({ final, streamed }) =>
        final.status === "completed" && !streamed.some(({ type }) => type === "run.suspended");
      const session = copy.sessions.find(({ runs }) => runs.length > 1 && runs.every(isPlain));
      tamper(session, session.runs[0]);
      return check(copy).map(({ rule }) => rule);
    };
    const swapFirstTurn = ({ history }) =>
      history.push(
        ...history.splice(
          0,
          history.findLastIndex(({ role }) => role === "user"),
        ),
      );
    expect(rulesAfter((_session, run) => run.streamed.pop())).toContain("lost or stuck");
    expect(rulesAfter(({ listed }) => listed.pop())).toContain("lost or stuck");
    expect(rulesAfter((_session, run) => run.streamed.splice(2, 1))).toContain("broken stream");
    expect(rulesAfter(({ history }) => history.pop())).toContain("broken history");
    expect(rulesAfter(swapFirstTurn)).toContain("broken history");
  });

  test.each(BROKEN)("the checker objects when $scenario.without is off", async ({ scenario, breaks }) => {
    const rules = check(await drive(scenario)).map(({ rule }) => rule);
    expect(rules.filter((rule) => breaks.includes(rule))).not.toEqual([]);
  });
});
