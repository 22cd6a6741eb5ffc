import { type ErrorCode, isKeelsonError } from "@keelson/contracts";
import {
  ProtocolError,
  ProtocolErrorCode,
  SdkError,
  SdkErrorCode,
  SdkHttpError,
} from "@modelcontextprotocol/client";
import { REPLY_LOST } from "./http/streamable.js";

// What the official client's errors mean.

export function codeOf(error: unknown, otherwise: ErrorCode): ErrorCode {
  if (isKeelsonError(error)) return error.code;
  if (error instanceof SdkHttpError && error.status === 403) return "forbidden";
  return isTimeout(error) ? "timeout" : otherwise;
}

export function isTimeout(error: unknown): boolean {
  return error instanceof SdkError && error.code === SdkErrorCode.RequestTimeout;
}

/** Whether the server is still there, and only this request failed. */
export function isAnswer(error: unknown): boolean {
  if (error instanceof ProtocolError) return error.code !== REPLY_LOST;
  const silences = [SdkErrorCode.ConnectionClosed, SdkErrorCode.NotConnected, SdkErrorCode.RequestTimeout];
  return error instanceof SdkError && !silences.includes(error.code);
}

export function mayBeSse(error: unknown): boolean {
  if (error instanceof SdkHttpError) return [400, 404, 405, 406, 415].includes(error.status);
  return error instanceof SdkError && error.code === SdkErrorCode.ClientHttpUnexpectedContent;
}

// Asking first would cost every other server a round trip, and some children exit on a request before `initialize`.
export function speaksOnlyNewerProtocol(error: unknown): boolean {
  const codes: number[] = [ProtocolErrorCode.UnsupportedProtocolVersion, ProtocolErrorCode.MethodNotFound];
  if (error instanceof ProtocolError) return codes.includes(error.code);
  return error instanceof SdkHttpError && codes.some((code) => error.message.includes(String(code)));
}
