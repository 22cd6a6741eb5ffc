import { isKeelsonError, KeelsonError } from "@keelson/contracts";

/** Runs `work`, and puts `source`, which is a file or a key, before the message of its coded error. */
export async function blame<Result>(
  source: string | undefined,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!source || !isKeelsonError(error)) throw error;
    throw new KeelsonError(error.code, `${source}: ${error.message}`, { cause: error });
  }
}
