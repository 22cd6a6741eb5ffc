export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** Something that Qdrant may well accept, and of which this mock knows nothing. */
export class Unmodelled extends Error {}

function only(object, ...fields) {
  const other = Object.keys(object).find((field) => !fields.includes(field));
  if (other) throw new Unmodelled(`The mock does not model ${other}.`);
  return object;
}

function checkLimit(collection, setting, value) {
  const limit = collection.strict[setting];
  if (value > (limit ?? Infinity)) throw new Refusal(400, `Bad request: Limit exceeded ${value} > ${limit}`);
}

function unit(collection, name, vector) {
  const size = collection.vectors[name]?.size;
  if (!size) throw new Refusal(400, `Wrong input: Not existing vector name error: ${name}`);
  if (vector.length !== size) {
    throw new Refusal(
      400,
      `Wrong input: Vector dimension error: expected dim: ${size}, got ${vector.length}`,
    );
  }
  const length = Math.hypot(...vector);
  return vector.map((component) => Math.fround(component / length));
}

function matcher(collection, condition) {
  const { key, match, has_id } = only(condition, "key", "match", "has_id");
  if (has_id) {
    checkLimit(collection, "condition_max_size", has_id.length);
    const ids = new Set(has_id);
    return (point) => ids.has(point.id);
  }
  if (!collection.indexes[key])
    throw new Refusal(400, `Bad request: Index required but not found for "${key}"`);
  const { value } = only(match, "value");
  return (point) => [point.payload[key]].flat().includes(value);
}

function select(collection, filter = {}) {
  const { must = [], must_not = [] } = only(filter, "must", "must_not");
  const wanted = must.map((condition) => matcher(collection, condition));
  const unwanted = must_not.map((condition) => matcher(collection, condition));
  return [...collection.points.values()].filter(
    (point) => wanted.every((test) => test(point)) && !unwanted.some((test) => test(point)),
  );
}

function update(query, apply) {
  only(query, "wait", "ordering");
  if (query.wait === "true") apply();
  else setTimeout(apply, 50);
  return { operation_id: 1, status: query.wait === "true" ? "completed" : "acknowledged" };
}

/** Always in strict mode, so a filter on a field with no index is refused. */
export function newCollection(body) {
  const { vectors, hnsw_config, strict_mode_config } = only(
    body,
    "vectors",
    "hnsw_config",
    "strict_mode_config",
  );
  const strict = { enabled: true, unindexed_filtering_retrieve: false, unindexed_filtering_update: false };
  return {
    vectors,
    hnsw: hnsw_config,
    strict: { ...strict, ...strict_mode_config },
    indexes: {},
    points: new Map(),
  };
}

/** By method and by the path after the collection's name. */
export const operations = {
  "get ": (collection) => ({
    status: "green",
    optimizer_status: "ok",
    segments_count: 1,
    config: {
      params: { vectors: collection.vectors },
      hnsw_config: { m: 16, ef_construct: 100, full_scan_threshold: 10_000, ...collection.hnsw },
      optimizer_config: { default_segment_number: 0, flush_interval_sec: 5 },
      strict_mode_config: collection.strict,
    },
    payload_schema: Object.fromEntries(
      Object.entries(collection.indexes).map(([name, params]) => [
        name,
        { data_type: params.type, params, points: 0 },
      ]),
    ),
  }),

  "put /index"(collection, body, query) {
    const { field_name, field_schema } = only(body, "field_name", "field_schema");
    return update(query, () => Object.assign(collection.indexes, { [field_name]: field_schema }));
  },

  "put /points"(collection, body, query) {
    const { points } = only(body, "points");
    checkLimit(collection, "upsert_max_batchsize", points.length);
    if (new Set(points.map(({ id }) => id)).size < points.length)
      throw new Unmodelled("One id is there twice.");
    const stored = points.map((point) => {
      const { id, vector, payload } = only(point, "id", "vector", "payload");
      if (!/^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(id))
        throw new Refusal(400, "Not a valid point ID");
      const vectors = Object.entries(vector).map(([name, each]) => [name, unit(collection, name, each)]);
      return { id, payload, vector: Object.fromEntries(vectors) };
    });
    return update(query, () => {
      for (const point of stored) collection.points.set(point.id, point);
    });
  },

  "post /points/delete"(collection, body, query) {
    const points = select(collection, only(body, "filter").filter);
    return update(query, () => {
      for (const { id } of points) collection.points.delete(id);
    });
  },

  "post /points/query"(collection, body) {
    const {
      query,
      using,
      filter,
      limit = 10,
    } = only(body, "query", "using", "filter", "limit", "with_payload");
    checkLimit(collection, "max_query_limit", limit);
    const direction = unit(collection, using, query);
    const scored = select(collection, filter).map(({ id, vector, payload }) => ({
      id,
      version: 1,
      score: Math.fround(
        vector[using].reduce((sum, component, index) => sum + component * direction[index], 0),
      ),
      payload: body.with_payload ? payload : null,
    }));
    // Ties come in another order each time.
    collection.isReversed = !collection.isReversed;
    if (collection.isReversed) scored.reverse();
    return { points: scored.sort((a, b) => b.score - a.score).slice(0, limit) };
  },

  "post /points/scroll"(collection, body) {
    const { offset = "", limit } = only(body, "offset", "limit", "with_payload", "with_vector");
    checkLimit(collection, "max_query_limit", limit);
    const ids = [...collection.points.keys()].filter((id) => id >= offset).sort();
    const points = ids.slice(0, limit).map((id) => {
      const { payload, vector } = collection.points.get(id);
      return { id, payload: body.with_payload ? payload : null, vector: body.with_vector ? vector : null };
    });
    return { points, next_page_offset: ids[limit] ?? null };
  },
};
