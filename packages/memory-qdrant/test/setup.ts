import { expect, onTestFinished } from "vitest";
import { startMockQdrant } from "./mock-server.js";

export async function serve(options) {
  const mock = await startMockQdrant(options);
  onTestFinished(async () => {
    await mock.stop();
    expect(mock.problems).toEqual([]);
  });
  return mock;
}

export const item = (id, vector = [1, 0]) => ({ id, vector, value: id });
export const items = (length) => Array.from({ length }, (_, index) => item(String(index)));
export const idsOf = async (store) =>
  (await store.query("o", [1, 0], { topK: Infinity })).map(({ id }) => id).sort();
export const failure = (call) =>
  call.then(
    () => expect.unreachable("The call succeeded."),
    (error) => error,
  );
