import { abortError, type RunEvent } from "@keelson/contracts";
import { deadline, type Scope, type Work } from "@keelson/core/authoring";
import { redact } from "../environment.js";
import { Replay } from "./replay.js";
import { answerRequests, type Policy, reply, settledAnswer } from "./requests.js";
import type { TurnLog } from "./turn-log.js";

export interface Following {
  subject: string;
  policy: Policy;
  timeoutMs: number;
  secrets: readonly string[];
}

// The calls of one step ask one after another, and a person should get them together.
const GATHER_MS = 250;

/** Yields what is new in the turn and answers its requests, until it ends. `seen` collects all of its events. */
export async function* follow(
  log: TurnLog,
  scope: Scope,
  following: Following,
  seen: RunEvent[],
): Work<void> {
  const { subject, policy, timeoutMs, secrets } = following;
  const replay = new Replay(scope.journal?.events ?? [], log.events);
  let limit = deadline(subject, timeoutMs, scope.signal);
  let askAt: number | undefined;
  try {
    for (;;) {
      if (limit.signal.aborted) throw abortError(limit.signal);
      const event = log.events[seen.length];
      if (event) {
        const clean = withoutSecrets(event, secrets);
        const news = replay.news(clean, seen.push(clean) - 1);
        if (news) scope.meter.observe(news);
        if (news) yield news;
        continue;
      }
      if (log.outcome === "completed") return;
      if (log.outcome) throw log.outcome;

      const [settled] = [...log.requests.values()].flatMap((request) => {
        const answer = settledAnswer(request, policy);
        return answer && answer.approved !== false ? { request, answer } : [];
      });
      askAt = log.requests.size > 0 ? (askAt ?? Date.now() + GATHER_MS) : undefined;
      if (settled) await reply(log, settled.request, settled.answer);
      else if (askAt === undefined || askAt > Date.now())
        await log.changed(limit.signal, askAt && askAt - Date.now());
      else {
        await answerRequests(log, scope, policy);
        // The time that a person takes is not the program's.
        limit.release();
        limit = deadline(subject, timeoutMs, scope.signal);
        askAt = undefined;
      }
    }
  } finally {
    limit.release();
  }
}

function withoutSecrets(event: RunEvent, secrets: readonly string[]): RunEvent {
  if (event.type !== "tool.completed" || typeof event.result.content !== "string") return event;
  return { ...event, result: { ...event.result, content: redact(event.result.content, secrets) } };
}
