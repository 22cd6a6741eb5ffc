import { openTelemetryObserver } from "@keelson/transport/opentelemetry";
import { OTLPTraceExporter } from "@opentelemetry/exporter-trace-otlp-proto";
import { resourceFromAttributes } from "@opentelemetry/resources";
import { BasicTracerProvider, BatchSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { VERSION } from "../version.js";
import { within } from "../within.js";
import type { Services } from "./services.js";

const FLUSH_MS = 5000;

/** Returns how to stop. With no address to export to, spans go to the provider that the program has set up itself. */
export function exportSpans({ config, log, runs }: Services, hasEndpoint: boolean): () => Promise<void> {
  const { url, headers, serviceName = "keelson", captureContent } = config.openTelemetry ?? {};
  const service = {
    "service.name": process.env.OTEL_SERVICE_NAME || serviceName,
    "service.version": VERSION,
  };
  const provider =
    hasEndpoint || url
      ? new BasicTracerProvider({
          resource: resourceFromAttributes(service),
          spanProcessors: [
            new BatchSpanProcessor(new OTLPTraceExporter({ url: hasEndpoint ? undefined : url, headers })),
          ],
        })
      : undefined;
  const stopObserving = runs.observe(
    openTelemetryObserver({ tracer: provider?.getTracer("keelson"), captureContent }),
  );
  return async (): Promise<void> => {
    stopObserving();
    const flushed = provider?.shutdown().catch(() => log.warn("The last spans did not reach the collector"));
    if (flushed) await within(FLUSH_MS, flushed);
  };
}
