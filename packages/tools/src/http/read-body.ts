import type { IncomingMessage } from "node:http";
import { pipeline, type Readable } from "node:stream";
import { TextDecoder } from "node:util";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { detectEncoding, KeelsonError } from "@keelson/contracts";
import { readBounded } from "../services/read-bounded.js";

const BINARY_TYPE = /^(image\/(?!svg)|audio\/|video\/|font\/|application\/(pdf|zip|gzip|wasm))/i;

/** The body as text, or no text if it is binary. The limit applies after decompression. */
export async function readBody(
  response: IncomingMessage,
  maxBytes: number,
): Promise<{ text?: string; truncated: boolean }> {
  const type = response.headers["content-type"] ?? "";
  try {
    if (BINARY_TYPE.test(type)) return { truncated: false };
    const { bytes, truncated } = await readBounded(decompressed(response), maxBytes);
    // As a stream, so that a character cut by the limit is dropped.
    const decoder = decoderFor(bytes, type);
    const text = decoder.decode(bytes, { stream: true }) + (truncated ? "" : decoder.decode());
    return { text: text.includes("\0") ? undefined : text, truncated };
  } finally {
    response.destroy();
  }
}

function decompressed(response: IncomingMessage): Readable {
  const { statusCode, headers } = response;
  const encoding = headers["content-encoding"]?.toLowerCase() || "identity";
  if (
    encoding === "identity" ||
    statusCode === 204 ||
    statusCode === 304 ||
    headers["content-length"] === "0"
  )
    return response;
  if (!/^(br|(x-)?gzip|deflate)$/.test(encoding)) {
    throw new KeelsonError(
      "unsupported_format",
      "The response is compressed in a form that was not asked for. Use another URL.",
    );
  }
  // A failure reaches the reader through the last stream.
  return pipeline(response, encoding === "br" ? createBrotliDecompress() : createUnzip(), () => {});
}

function decoderFor(bytes: Buffer, type: string): TextDecoder {
  const start = bytes.toString("latin1", 0, 1024);
  if (/^(\xEF\xBB\xBF|\xFF\xFE|\xFE\xFF)/.test(start)) return new TextDecoder(detectEncoding(bytes));
  const declared =
    /charset=["']?([\w-]+)/i.exec(type) ??
    /<(?:meta[^>]+charset|\?xml[^>]+encoding)=["']?([\w-]+)/i.exec(start);
  try {
    return new TextDecoder(declared?.[1]);
  } catch {
    return new TextDecoder();
  }
}
