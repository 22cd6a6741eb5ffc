import { createHash } from "node:crypto";
import {
  checkLabels,
  decodeKey,
  encodeValue,
  KeelsonError,
  storedKey,
  unitVector,
  type VectorItem,
  type VectorLabels,
} from "@keelson/contracts";
import type { Schemas } from "@qdrant/js-client-rest";

export const FORMAT = 1;
/** The vector's name carries the format version, so a collection has its version from the moment it exists. */
export const VECTOR = `keelson_v${FORMAT}`;

// A type, since the client wants an index signature.
type Payload = {
  owner: string;
  id: string;
  /** Each as `name="value"`. One indexed field then serves every label name, as strict mode needs. */
  labels: string[];
  /** JSON text. Qdrant would change some values and refuse others. */
  value: string;
};

export interface Point {
  id: string;
  vector: { [VECTOR]: number[] };
  payload: Payload;
}

/** Qdrant takes only numbers and UUIDs. This is a version 8 UUID, from the encoded owner and id. */
export function pointId(owner: string, id: string): string {
  const bytes = createHash("sha256").update(`${owner}\n${id}`).digest();
  bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x80, 6);
  bytes.writeUInt8((bytes.readUInt8(8) & 0x3f) | 0x80, 8);
  return bytes.toString("hex", 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** `owner` is encoded. */
export function toPoint(owner: string, item: VectorItem): Point {
  const id = storedKey(item.id);
  return {
    id: pointId(owner, id),
    vector: { [VECTOR]: Array.from(unitVector(item.vector)) },
    payload: { owner, id, labels: labelTerms(item.labels), value: encodeValue(item.value) },
  };
}

/** The conditions that select an owner's points with all of `labels`. */
export function selection(owner: string, labels: VectorLabels | undefined): Schemas["Condition"][] {
  return [
    { key: "owner", match: { value: storedKey(owner) } },
    ...labelTerms(labels).map((value) => ({ key: "labels", match: { value } })),
  ];
}

export function contentOf(point: Schemas["Record"]): Omit<VectorItem, "vector"> & { owner: string } {
  const { owner, id, labels, value } = (point.payload ?? {}) as Partial<Payload>;
  if (
    typeof owner !== "string" ||
    typeof id !== "string" ||
    typeof value !== "string" ||
    !Array.isArray(labels)
  ) {
    throw new KeelsonError("unsupported_format", `Keelson did not write the point ${point.id} in Qdrant.`);
  }
  return {
    owner: decodeKey(owner),
    id: decodeKey(id),
    value: JSON.parse(value),
    ...(labels.length > 0 && { labels: Object.fromEntries(labels.map(parseLabel)) }),
  };
}

function labelTerms(labels: VectorLabels = {}): string[] {
  checkLabels(labels);
  return Object.entries(labels).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
}

function parseLabel(term: string): [string, string] {
  const equals = term.indexOf("=");
  return [term.slice(0, equals), JSON.parse(term.slice(equals + 1))];
}
