import { decodeText, detectEncoding, KeelsonError } from "@keelson/contracts";

/** Replaces one passage, and keeps the file's encoding, byte-order mark and line endings. */
export function replaceOnce(bytes: Buffer, path: string, oldText: string, newText: string): Buffer {
  const text = decodeText(bytes, path);
  const usesCrlf = text.includes("\r\n") && !/(?<!\r)\n/.test(text);
  const asInFile = (passage: string): string => (usesCrlf ? passage.replace(/\r?\n/g, "\r\n") : passage);
  const wanted = asInFile(oldText);
  const at = text.indexOf(wanted);
  if (at < 0)
    throw new KeelsonError(
      "not_found",
      `${path}: oldText is not in the file. Read it again, and copy the passage exactly.`,
    );
  if (text.includes(wanted, at + 1)) {
    throw new KeelsonError(
      "conflict",
      `${path}: oldText is in the file more than once. Include more of the text around it.`,
    );
  }

  const encoding = detectEncoding(bytes);
  const encode = (content: string): Buffer => {
    const encoded = Buffer.from(content, encoding === "utf-8" ? "utf8" : "utf16le");
    return encoding === "utf-16be" ? encoded.swap16() : encoded;
  };
  const mark = bytes.subarray(0, bytes.length - encode(text).length);
  return Buffer.concat([
    mark,
    encode(text.slice(0, at) + asInFile(newText) + text.slice(at + wanted.length)),
  ]);
}
