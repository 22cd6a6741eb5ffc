import { httpTraceSink, type TraceSink, traceRuns } from "@keelson/transport";
import type { Config } from "../config/resolve.js";
import { errorFields } from "../logging/log.js";
import type { Services } from "./services.js";

export function sendsTraceArtifacts({ events }: Config): boolean {
  return events?.enabled !== false && events?.transport !== "http";
}

/** Sends the runs' trace events and spans wherever the config, the environment and the embedding program say. */
export async function startTracing(services: Services, ownSink: TraceSink | undefined): Promise<void> {
  const { config, log, runs, parts } = services;
  const { enabled, httpUrl, httpHeaders } = config.events ?? {};
  if (ownSink) parts.add(traceRuns(runs, ownSink));
  if (enabled !== false && httpUrl) {
    const onError = (error: unknown): void => log.warn(errorFields(error), "Trace events were lost");
    parts.add(traceRuns(runs, httpTraceSink({ url: httpUrl, headers: httpHeaders, onError })));
  }
  const { OTEL_EXPORTER_OTLP_ENDPOINT, OTEL_EXPORTER_OTLP_TRACES_ENDPOINT, OTEL_SDK_DISABLED } = process.env;
  const hasEndpoint = Boolean(OTEL_EXPORTER_OTLP_ENDPOINT || OTEL_EXPORTER_OTLP_TRACES_ENDPOINT);
  if ((!config.openTelemetry && !hasEndpoint) || OTEL_SDK_DISABLED?.toLowerCase() === "true") return;
  const { exportSpans } = await import("./opentelemetry.js");
  parts.add(exportSpans(services, hasEndpoint));
}
