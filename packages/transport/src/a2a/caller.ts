import { A2AError } from "@a2a-js/sdk/errors";
import type { ServerCallContext, User } from "@a2a-js/sdk/server";
import type { Identity, Runnable } from "@keelson/contracts";
import type { OwnedRuns } from "@keelson/core";
import type { Request, Response } from "express";
import { toFailure } from "../http/error-handlers.js";
import { closeSignal } from "../http/sse.js";
import { setErrorStatus } from "../http/statuses.js";
import type { Service } from "../service.js";
import { toA2AError } from "./errors.js";

/** One authenticated request. It travels through the SDK as the `user` of the call's context. */
export class Caller implements User {
  readonly identity: Identity;
  readonly isAuthenticated: boolean;
  readonly userName: string;
  readonly runs: OwnedRuns;
  /** Fires when the client has gone. It ends the waiting, and never the task. */
  readonly signal: AbortSignal;
  readonly request: Request;
  readonly response: Response;
  /** The SSE id of the update that is about to be written. */
  eventId = 0;
  readonly #service: Service;

  constructor(service: Service, request: Request, response: Response, identity: Identity) {
    this.identity = identity;
    this.isAuthenticated = identity.userId !== undefined;
    this.userName = identity.userId ?? "";
    this.runs = service.runs.for(identity);
    this.signal = closeSignal(response);
    this.request = request;
    this.response = response;
    this.#service = service;
  }

  static of(context: ServerCallContext): Caller {
    return context.user as Caller;
  }

  keysFor(agent: Runnable): ReturnType<Service["keysOf"]> {
    return this.#service.keysOf({ headers: this.request.headers }, agent);
  }

  /** What to throw to the SDK, which would show the caller the message of any error at all. */
  translate(thrown: unknown): A2AError {
    if (thrown instanceof A2AError) return thrown;
    const failure = toFailure(thrown, this.request, this.#service.onError);
    // The protocol has no error for these, so the HTTP status is what tells a client to try again.
    if (failure.status >= 429 && !this.response.headersSent)
      setErrorStatus(this.response, failure.status, failure.error.retryAfterMs);
    return toA2AError(failure);
  }
}
