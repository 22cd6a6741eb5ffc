import { BSON } from "mongodb";

const OP_REPLY = 1;
const OP_QUERY = 2004;
const OP_MSG = 2013;
const HEADER_BYTES = 16;

export const MAX_DOCUMENT_BYTES = 16 * 1024 * 1024;
export const MAX_MESSAGE_BYTES = 48_000_000;
export const MAX_WRITE_BATCH = 100_000;
// A command, or a reply, may be a little larger than a stored document.
const MAX_COMMAND_BYTES = MAX_DOCUMENT_BYTES + 16 * 1024;

export async function* messagesOf(socket) {
  let chunks = [];
  let received = 0;
  for await (const chunk of socket) {
    chunks.push(chunk);
    received += chunk.length;
    while (received >= 4) {
      const length = Buffer.concat(chunks, 4).readInt32LE();
      if (length > MAX_MESSAGE_BYTES) throw new Error(`A message has ${length} bytes.`);
      if (received < length) break;
      const bytes = Buffer.concat(chunks);
      chunks = [bytes.subarray(length)];
      received -= length;
      yield parse(bytes.subarray(0, length));
    }
  }
}

function documentAt(bytes, offset) {
  const length = bytes.readInt32LE(offset);
  if (length > MAX_COMMAND_BYTES) throw new Error(`A document in a message has ${length} bytes.`);
  return BSON.deserialize(bytes.subarray(offset, offset + length));
}

function parse(bytes) {
  const requestId = bytes.readInt32LE(4);
  const opCode = bytes.readInt32LE(12);
  // The driver opens each connection with one message in the old form.
  if (opCode === OP_QUERY) return { requestId, opCode, command: documentAt(bytes, bytes.indexOf(0, 20) + 9) };
  const flags = bytes.readUInt32LE(HEADER_BYTES);
  if (opCode !== OP_MSG || flags & ~2)
    throw new Error(`The mock does not model op ${opCode} with flags ${flags}.`);
  const command = {};
  for (let offset = HEADER_BYTES + 4; offset < bytes.length; ) {
    const isSequence = bytes[offset++] === 1;
    const end = offset + bytes.readInt32LE(offset);
    if (isSequence) {
      const nameEnd = bytes.indexOf(0, offset + 4);
      const documents = [];
      for (let at = nameEnd + 1; at < end; at += bytes.readInt32LE(at)) documents.push(documentAt(bytes, at));
      command[bytes.toString("utf8", offset + 4, nameEnd)] = documents;
    } else Object.assign(command, documentAt(bytes, offset));
    offset = end;
  }
  return { requestId, opCode, command, wantsNoReply: flags === 2 };
}

export function replyTo({ requestId, opCode }, document) {
  const body = BSON.serialize(document);
  if (body.length > MAX_COMMAND_BYTES) throw new Error(`A reply has ${body.length} bytes.`);
  const head = Buffer.alloc(HEADER_BYTES + (opCode === OP_QUERY ? 20 : 5));
  head.writeInt32LE(head.length + body.length);
  head.writeInt32LE(requestId, 8);
  head.writeInt32LE(opCode === OP_QUERY ? OP_REPLY : OP_MSG, 12);
  if (opCode === OP_QUERY) head.writeInt32LE(1, 32);
  return Buffer.concat([head, body]);
}
