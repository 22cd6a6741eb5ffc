import { type ErrorCode, isKeelsonError } from "@keelson/contracts";

/** For `catch`: an error with this code gives `undefined`, and any other is thrown on. */
export function ignoring(code: ErrorCode): (error: unknown) => undefined {
  return (error): undefined => {
    if (!isKeelsonError(error, code)) throw error;
  };
}
