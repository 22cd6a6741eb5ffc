import type { OwnedRuns } from "@keelson/core";
import type { Request, Response } from "express";
import type { Service } from "../service.js";

/** One authenticated request. */
export interface Call {
  service: Service;
  request: Request;
  response: Response;
  userId: string | undefined;
  runs: OwnedRuns;
  /** The run, session or Runnable that the path names. */
  target: string;
}
