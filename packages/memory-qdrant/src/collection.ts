import { setTimeout as sleep } from "node:timers/promises";
import { checkFormat, KeelsonError } from "@keelson/contracts";
import type { Schemas } from "@qdrant/js-client-rest";
import type { Settings } from "./options.js";
import { FORMAT, VECTOR } from "./points.js";
import { APPLIED, hasStatus, send, write } from "./requests.js";

/** A collection that is ready for use, with the most that one request may ask of it. */
export interface Collection {
  dimensions: number;
  pageSize: number;
  pointsInUpsert: number;
  idsInCondition: number;
}

const POINTS_A_REQUEST = 256;
const INDEXES: Record<string, Schemas["KeywordIndexParams"]> = {
  owner: { type: "keyword", is_tenant: true },
  labels: { type: "keyword" },
};
const PAUSES_AFTER_CREATING_MS = [0, 100, 400, 1500];

/** Resolves to undefined if there is no collection yet. */
export async function openCollection(settings: Settings): Promise<Collection | undefined> {
  const { client, collection } = settings;
  const info = await send(settings, () => client.getCollection(collection)).catch((error: Error) => {
    // Another 404 means a wrong address, which must not pass for an empty store.
    if (hasStatus(error, 404) && /collection/i.test(error.message)) return undefined;
    throw error;
  });
  if (!info) return undefined;
  const dimensions = checkLayout(info, `The Qdrant collection ${JSON.stringify(collection)}`);
  // Whoever created the collection may not have got this far, and strict mode refuses a filter with no index.
  for (const [field_name, field_schema] of Object.entries(INDEXES)) {
    if (info.payload_schema[field_name]?.data_type === field_schema.type) continue;
    await write(settings, () =>
      client.createPayloadIndex(collection, { ...APPLIED, field_name, field_schema }),
    );
  }
  const given = info.config.strict_mode_config as Schemas["StrictModeConfigOutput"] | null | undefined;
  const strict = given?.enabled ? given : {};
  const atMost = (limit?: number | null): number => Math.min(limit || POINTS_A_REQUEST, POINTS_A_REQUEST);
  return {
    dimensions,
    pageSize: atMost(strict.max_query_limit),
    pointsInUpsert: atMost(strict.upsert_max_batchsize),
    idsInCondition: atMost(strict.condition_max_size),
  };
}

/** Resolves to the collection as it is, which another instance may have created first with other dimensions. */
export async function createCollection(settings: Settings, dimensions: number): Promise<Collection> {
  const { client, collection } = settings;
  await send(settings, () =>
    client.createCollection(collection, {
      vectors: { [VECTOR]: { size: dimensions, distance: "Cosine" } },
      // Every search names an owner, so each owner gets a graph, and none is built over all of them.
      hnsw_config: { m: 0, payload_m: 16 },
    }),
  ).catch((error: Error) => {
    if (!hasStatus(error, 400, 409) || !/already exists/.test(error.message)) throw error;
  });
  // In a cluster, the node that answers next may not have heard of it yet.
  for (const pauseMs of PAUSES_AFTER_CREATING_MS) {
    await sleep(pauseMs);
    const opened = await openCollection(settings);
    if (opened) return opened;
  }
  const message = `Qdrant does not show the collection ${JSON.stringify(collection)}, though it has been created.`;
  throw new KeelsonError("storage_unavailable", message);
}

/** Returns the collection's dimensions. */
function checkLayout(info: Schemas["CollectionInfo"], subject: string): number {
  const vectors = (info.config?.params?.vectors ?? {}) as Record<string, Schemas["VectorParams"] | undefined>;
  const versions = Object.keys(vectors).map((name) => Number(/^keelson_v(\d+)$/.exec(name)?.[1] ?? 0));
  checkFormat({ v: Math.max(0, ...versions) }, FORMAT, subject);
  const params = vectors[VECTOR];
  if (!params) {
    const message = `${subject} has no vector named ${VECTOR}, so it is not Keelson's. Choose another \`collection\`.`;
    throw new KeelsonError("unsupported_format", message);
  }
  if (
    params.distance === "Cosine" &&
    !params.multivector_config &&
    /^float/.test(String(params.datatype ?? "float"))
  ) {
    return params.size;
  }
  throw new KeelsonError(
    "unsupported_format",
    `${subject} must have ${VECTOR} as one vector of floats with Cosine distance, and has ${JSON.stringify(params)}.`,
  );
}
