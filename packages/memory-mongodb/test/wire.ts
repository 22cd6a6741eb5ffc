import { BSON } from "mongodb";

const OP_MSG = 2013;
const OP_QUERY = 2004;
// The header, the flags and the kind of the first section.
const BODY_OFFSET = 21;

export async function* messagesOf(socket) {
  let chunks = [];
  let received = 0;
  for await (const chunk of socket) {
    chunks.push(chunk);
    received += chunk.length;
    while (received >= 4) {
      const length = Buffer.concat(chunks, 4).readInt32LE();
      if (received < length) break;
      const bytes = Buffer.concat(chunks);
      chunks = [bytes.subarray(length)];
      received -= length;
      yield bytes.subarray(0, length);
    }
  }
}

/** A command, or a reply in the current form. The driver opens each connection with a message in the old one. */
export function documentIn(message) {
  const offset = message.readInt32LE(12) === OP_QUERY ? message.indexOf(0, 20) + 9 : BODY_OFFSET;
  return BSON.deserialize(message.subarray(offset, offset + message.readInt32LE(offset)));
}

export function messageWith(document, { inReplyTo = undefined, inPlaceOf = undefined }) {
  const body = BSON.serialize(document);
  const head = Buffer.alloc(BODY_OFFSET);
  head.writeInt32LE(head.length + body.length);
  head.writeInt32LE(inPlaceOf?.readInt32LE(4) ?? 0, 4);
  head.writeInt32LE(inReplyTo?.readInt32LE(4) ?? 0, 8);
  head.writeInt32LE(OP_MSG, 12);
  return Buffer.concat([head, body]);
}
