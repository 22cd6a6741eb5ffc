import { isKeelsonError, KeelsonError } from "@keelson/contracts";

/** Runs `work`, and puts `place`, which is a file or a key, before the message of its coded error. */
export async function blame<Result>(
  place: string | undefined,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!place || !isKeelsonError(error)) throw error;
    throw new KeelsonError(error.code, `${place}: ${error.message}`, { cause: error });
  }
}
