import type { MemoryProvider, Message } from "@keelson/contracts";
import type { Arbitrary } from "fast-check";
import { historyChecks } from "./memory-history.js";
import { optionalChecks } from "./memory-optional.js";
import { orgChecks } from "./memory-orgs.js";
import {
  checkRead,
  type MemoryChecks,
  type MemoryConformanceOptions,
  plainTurn,
  toolTurn,
} from "./memory-views.js";
import { checkRandomSteps, type FastCheck } from "./property.js";
import { type ConformanceSuite, defineSuite } from "./suite.js";

interface Step {
  action: "write" | "write with tools" | "repeat" | "clear" | "read";
  userId: string | undefined;
  sessionId: string;
  limit: number | undefined;
}

function anyStep(fc: FastCheck): Arbitrary<Step> {
  return fc.record({
    action: fc.constantFrom("write", "write", "write with tools", "repeat", "clear", "read"),
    userId: fc.constantFrom(undefined, "a"),
    sessionId: fc.constantFrom("s", "s1"),
    limit: fc.option(fc.integer({ min: 1, max: 12 }), { nil: undefined, freq: 2 }),
  });
}

const modelChecks: MemoryChecks = {
  "model: random calls on two connections agree with the contract": async (
    writer,
    { connect, seed, options },
  ) => {
    const reader = await connect();
    await checkRandomSteps(seed, anyStep, async (steps, scope) => {
      const model = new Map<string, { messages: Message[]; id: string; startedAt: number }[]>();
      for (const [index, { action, userId, sessionId, limit }] of steps.entries()) {
        const session = { userId, sessionId: scope + sessionId };
        const turns = model.get(`${userId} ${sessionId}`) ?? [];
        model.set(`${userId} ${sessionId}`, turns);
        if (action === "write" || action === "write with tools") {
          const id = `t${index}`;
          turns.push({
            messages: action === "write" ? plainTurn(id) : toolTurn(id),
            id,
            startedAt: Date.now(),
          });
        }
        if (action === "clear" && writer.clear) {
          await writer.clear(session.sessionId, { userId });
          turns.length = 0;
        }
        const latest = turns.at(-1);
        if (latest && action !== "read" && action !== "clear") {
          const { messages, ...turn } = latest;
          await writer.write(messages, { ...session, turn });
        }
        await checkRead(
          reader,
          { ...session, limit },
          turns.flatMap(({ messages }) => messages),
          options,
        );
      }
    });
  },
};

/** Checks a MemoryProvider against its contract, and each optional method that it has. */
export const testMemoryProvider: ConformanceSuite<MemoryConformanceOptions> = defineSuite<
  MemoryProvider,
  MemoryConformanceOptions
>("MemoryProvider", () => ({ ...historyChecks, ...optionalChecks, ...orgChecks, ...modelChecks }));
