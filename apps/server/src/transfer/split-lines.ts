import { TextDecoder } from "node:util";
import { detectEncoding, KeelsonError } from "@keelson/contracts";

const MAX_LINE_LENGTH = 256 * 1024 * 1024;

/**
 * The lines of UTF-8 or UTF-16 text, which is what PowerShell's `>` writes. Node's readline will not
 * do, because it also breaks at U+2028, which JSON leaves unescaped.
 */
export async function* splitLines(chunks: AsyncIterable<Buffer>, source: string): AsyncGenerator<string> {
  let rest = "";
  for await (const text of decode(chunks, source)) {
    const pieces = text.split(/[\r\n]/);
    const unfinished = pieces.pop() ?? "";
    for (const piece of pieces) {
      yield rest + piece;
      rest = "";
    }
    rest += unfinished;
    if (rest.length > MAX_LINE_LENGTH) {
      throw new KeelsonError(
        "limit_exceeded",
        `${source} has a line past the limit of ${MAX_LINE_LENGTH} characters.`,
      );
    }
  }
  yield rest;
}

/** Also turns CRLF into one line break, even when a chunk ends between the two. */
async function* decode(chunks: AsyncIterable<Buffer>, source: string): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let afterReturn = false;
  const next = (chunk?: Buffer): string => {
    try {
      return decoder?.decode(chunk, { stream: chunk !== undefined }) ?? "";
    } catch (cause) {
      const message = `${source} is not whole UTF-8 text: it was cut short, compressed, or saved in another encoding.`;
      throw new KeelsonError("invalid_input", message, { cause });
    }
  };
  for await (const chunk of chunks) {
    decoder ??= new TextDecoder(detectEncoding(chunk), { fatal: true });
    const text = next(chunk);
    yield text.slice(afterReturn && text.startsWith("\n") ? 1 : 0).replaceAll("\r\n", "\n");
    afterReturn = text.endsWith("\r");
  }
  yield next();
}
