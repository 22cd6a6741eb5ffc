import type { Interface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import type { InputAnswer, InputRequest } from "@keelson/contracts";
import { KeelsonError } from "@keelson/contracts";
import { printable } from "../terminal.js";

const PAUSE_MS = 100;

/** Puts a run's requests to the person at the terminal, one at a time. */
export function askAtTerminal(
  lines: Interface,
  signal: AbortSignal,
): (request: InputRequest) => Promise<InputAnswer> {
  let earlier: Promise<unknown> = Promise.resolve();
  return (request): Promise<InputAnswer> => {
    const answer = earlier.then(() => ask(lines, request, signal));
    // A moment for the approved call's own lines, which would otherwise land on the next question.
    earlier = answer.catch(() => {}).then(() => sleep(PAUSE_MS));
    return answer;
  };
}

async function ask(lines: Interface, request: InputRequest, signal: AbortSignal): Promise<InputAnswer> {
  // The next line of a pipe was written without seeing the request, so it cannot be an answer to it.
  if (!process.stdin.isTTY)
    throw new KeelsonError("input_required", "A person must answer this, and the input is not a terminal.");
  const prompt = (text: string): Promise<string> =>
    new Promise((resolve) => lines.question(text, { signal }, resolve));

  if (request.kind === "approval") {
    console.error(
      printable(
        `\n${request.requestedBy} wants to call ${request.tool} with ${JSON.stringify(request.args, null, 2)}`,
      ),
    );
    return { approved: /^y(es)?$/i.test((await prompt("Allow it? [y/N] ")).trim()) };
  }
  console.error(
    printable(`\n${request.problem ? `That did not fit: ${request.problem}\n` : ""}${request.prompt}`),
  );
  const text = await prompt("? ");
  try {
    return { value: request.schema && request.schema.type !== "string" ? JSON.parse(text) : text };
  } catch {
    return { value: text };
  }
}
