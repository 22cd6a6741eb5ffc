import {
  A2AError,
  RequestMalformedError,
  TaskNotFoundError,
  UnsupportedOperationError,
} from "@a2a-js/sdk/errors";
import type { Failure } from "../http/error-handlers.js";

/** The protocol's internal error. The SDK takes the status of a REST reply from these two fields. */
class ServerError extends A2AError {
  readonly transport = "rest";
  readonly statusCode: number;

  constructor({ status, error }: Failure) {
    super({ message: error.message, metadata: { code: error.code } });
    this.statusCode = status;
  }
}

export function toA2AError(failure: Failure): A2AError {
  const { code, message } = failure.error;
  if (code === "not_found") return new TaskNotFoundError("There is no task with this id.");
  // A run calls the parts of a message its input.
  if (code === "invalid_input" || code === "limit_exceeded")
    return new RequestMalformedError(message.replace(/(?<=^|; )input(?=[[:]| is )/g, "message.parts"));
  if (code === "conflict") return new UnsupportedOperationError(message);
  return new ServerError(failure);
}

/** A2A leaves authentication to HTTP, so these are answered as on any other route. */
export function isAuthFailure({ status }: Failure): boolean {
  return status === 401 || status === 403;
}
