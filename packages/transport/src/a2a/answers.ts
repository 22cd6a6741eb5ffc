import type { Part } from "@a2a-js/sdk";
import { checkAnswer, type InputAnswer, type InputRequest, isObject, KeelsonError } from "@keelson/contracts";
import { writtenText } from "./parts.js";

export interface AddressedAnswer {
  requestId: string;
  answer: InputAnswer;
  /** The words that it was read from, if any. */
  text?: string;
}

// "Yes, but only half" is no approval, so a yes must stand alone. A no may go on to give its reason.
const YES = /^(?:y|yes|ok|okay|approve|approved|allow)[.!]?$/i;
const NO = /^(?:n|no|deny|denied|reject)(?:$|[\s.,:;!]+(.*))/is;

/** The data parts that name their request. */
export function namedAnswers(parts: readonly Part[]): Record<string, unknown>[] {
  return dataOf(parts).filter(
    (data): data is Record<string, unknown> => isObject(data) && "requestId" in data,
  );
}

/** What a message answers. One that names no request answers the first, which is the one that the status asks. */
export function answersIn(
  parts: readonly Part[],
  [first, ...others]: readonly [InputRequest, ...InputRequest[]],
): AddressedAnswer[] {
  const named = namedAnswers(parts);
  if (named.length === 0) return [{ requestId: first.id, ...unnamedAnswer(parts, first) }];
  const open = new Map([first, ...others].map((request) => [request.id, request]));
  return named.map(({ requestId, ...answer }) => {
    const request = open.get(String(requestId));
    if (request && open.delete(request.id))
      return { requestId: request.id, answer: checkAnswer(request, answer) };
    const ids = [first, ...others].map(({ id }) => id).join(", ");
    throw invalid(`A requestId is repeated, or is not one of the task's open requests: ${ids}.`);
  });
}

function unnamedAnswer(parts: readonly Part[], request: InputRequest): Omit<AddressedAnswer, "requestId"> {
  if (parts.some(({ content }) => content?.$case === "raw" || content?.$case === "url"))
    throw invalid("An answer is text or data, and cannot hold a file.");
  const [data, ...more] = dataOf(parts);
  if (more.length > 0) throw invalid("When a message has several answers, each needs its requestId.");
  if (data !== undefined) {
    const isWhole = request.kind === "approval" || (isObject(data) && Object.keys(data).join() === "value");
    return { answer: checkAnswer(request, isWhole ? data : { value: data }) };
  }
  const text = writtenText(parts).trim();
  if (!text) throw invalid("The answer is empty.");
  if (request.kind === "question") return { text, answer: { value: readAs(text, request.schema?.type) } };
  if (YES.test(text)) return { text, answer: { approved: true } };
  const refusal = NO.exec(text);
  if (refusal)
    return { text, answer: checkAnswer(request, { approved: false, reason: refusal[1] || undefined }) };
  throw invalid(
    `The task waits for approval of "${request.tool}". Answer "yes" or "no", or send the data { "approved": true }.`,
  );
}

/** Words for a question that wants something else are read as that, if they can be. Its schema then judges them. */
function readAs(text: string, type: unknown): unknown {
  if (type === undefined || type === "string") return text;
  if (type === "boolean" && (YES.test(text) || NO.test(text))) return YES.test(text);
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function dataOf(parts: readonly Part[]): unknown[] {
  return parts.flatMap(({ content }) => (content?.$case === "data" ? [content.value] : []));
}

function invalid(problem: string): KeelsonError {
  return new KeelsonError("invalid_input", problem);
}
