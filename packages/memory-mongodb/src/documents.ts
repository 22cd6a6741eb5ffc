import { KeelsonError } from "@keelson/contracts";
import type { Collection, Document, MongoBulkWriteError } from "mongodb";

/** Waits for one command, for a limited time, and turns its failure into `storage_unavailable`. */
export type Send = <Result>(command: () => Promise<Result>) => Promise<Result>;

/** The ids with `from <= id < to`. */
export interface IdRange {
  from: string;
  to: string;
}

// MongoDB's limit is 16 MiB for a whole document, and about the same for a whole command.
const MAX_VALUE_BYTES = 16_000_000;
// These keep each command short, however much a call has to do.
const BATCH_DOCUMENTS = 1000;
const BATCH_BYTES = 8_000_000;
const DUPLICATE_KEY = 11000;

export function checkSize(json: string): string {
  const bytes = Buffer.byteLength(json);
  if (bytes <= MAX_VALUE_BYTES) return json;
  const message = `A value has ${bytes} bytes as JSON, and the limit in MongoDB is ${MAX_VALUE_BYTES}.`;
  throw new KeelsonError("limit_exceeded", message);
}

export function within({ from, to }: IdRange): Document {
  return { _id: { $gte: from, $lt: to } };
}

/** Pipeline fields that hold exactly these values, even a string that starts with "$". */
export function literals(fields: object): Document {
  return Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, { $literal: value }]));
}

/**
 * One collection, through the only commands that this package uses. Nothing depends on more than one
 * document changing at once. An update is a list of pipeline stages, each the fields to set.
 */
export class Documents<Stored extends { _id: string }> {
  readonly #collection: Collection;
  readonly #send: Send;

  constructor(collection: Collection, send: Send) {
    this.#collection = collection;
    this.#send = send;
  }

  async findOne(filter: Document, projection?: Document): Promise<Stored | undefined> {
    return (await this.#send(() => this.#collection.findOne<Stored>(filter, { projection }))) ?? undefined;
  }

  /** In the order of `_id`, unless `sort` says otherwise. */
  async find(filter: Document, limit: number, projection?: Document, sort?: Document): Promise<Stored[]> {
    const found: Stored[] = [];
    for await (const document of this.stream(filter, limit, projection, sort)) found.push(document);
    return found;
  }

  async *stream(
    filter: Document,
    limit = Number.POSITIVE_INFINITY,
    projection?: Document,
    sort: Document = { _id: 1 },
  ): AsyncGenerator<Stored> {
    // To MongoDB, 0 means no limit.
    if (limit === 0) return;
    const cursor = this.#collection.find<Stored>(filter, {
      projection,
      sort,
      limit: limit < 2 ** 31 - 1 ? limit : undefined,
    });
    try {
      while (await this.#send(() => cursor.hasNext())) yield* cursor.readBufferedDocuments();
    } finally {
      cursor.close().catch(() => {});
    }
  }

  /** Resolves to false if a document has this id. It is an upsert, as an insert cannot read the server's clock. */
  create(id: string, fields: Document): Promise<boolean> {
    // No document matches, so the server must insert, and the unique index on `_id` decides.
    return this.#upsert({ _id: id, neverSet: { $exists: true } }, fields);
  }

  async overwrite(id: string, fields: Document): Promise<void> {
    // Of two upserts that both find nothing, one may be refused. It finds the document the next time.
    while (!(await this.#upsert({ _id: id }, fields)));
  }

  /** Resolves to whether a document matched. */
  async update(filter: Document, ...stages: Document[]): Promise<boolean> {
    const { matchedCount } = await this.#send(() => this.#collection.updateOne(filter, pipeline(stages)));
    return matchedCount === 1;
  }

  /** Resolves to the document as the update left it. */
  async updateAndGet(filter: Document, ...stages: Document[]): Promise<Stored | undefined> {
    const updated = await this.#send(() =>
      this.#collection.findOneAndUpdate(filter, pipeline(stages), { returnDocument: "after" }),
    );
    return (updated as Stored | null) ?? undefined;
  }

  /** Leaves alone each document whose id is already there. */
  async insertMissing(documents: Iterable<Stored> | AsyncIterable<Stored>): Promise<void> {
    let batch: Stored[] = [];
    let bytes = 0;
    for await (const document of documents) {
      batch.push(document);
      for (const field of Object.values(document)) bytes += Buffer.byteLength(String(field));
      if (batch.length < BATCH_DOCUMENTS && bytes < BATCH_BYTES) continue;
      await this.#insertBatch(batch);
      batch = [];
      bytes = 0;
    }
    if (batch.length > 0) await this.#insertBatch(batch);
  }

  async deleteOne(filter: Document): Promise<boolean> {
    return (await this.#send(() => this.#collection.deleteOne(filter))).deletedCount === 1;
  }

  /** Resolves to whether more may be left. `sort` should name the index that `filter` uses. */
  async deleteBatch(filter: Document, sort?: Document): Promise<boolean> {
    const ids = (await this.find(filter, BATCH_DOCUMENTS, { _id: 1 }, sort)).map(({ _id }) => _id);
    // The filter is there again because a document may have changed since it was found.
    const stillMatching: Document = { ...filter, _id: { $in: ids } };
    if (ids.length > 0) await this.#send(() => this.#collection.deleteMany(stillMatching));
    return ids.length === BATCH_DOCUMENTS;
  }

  async deleteRange(range: IdRange): Promise<void> {
    while (range.from < range.to && (await this.deleteBatch(within(range))));
  }

  async createIndex(field: keyof Stored & string): Promise<void> {
    await this.#send(() => this.#collection.createIndex({ [field]: 1 }));
  }

  #upsert(filter: Document, fields: Document): Promise<boolean> {
    return this.#send(async () => {
      try {
        await this.#collection.updateOne(filter, pipeline([fields]), { upsert: true });
        return true;
      } catch (error) {
        if ((error as { code?: unknown }).code === DUPLICATE_KEY) return false;
        throw error;
      }
    });
  }

  #insertBatch(batch: Document[]): Promise<void> {
    return this.#send(async () => {
      try {
        await this.#collection.insertMany(batch, { ordered: false });
      } catch (error) {
        // A lost connection or an unmet write concern has the same class of error, but leaves documents uncounted.
        const { writeErrors = [], result } = error as Partial<MongoBulkWriteError>;
        const duplicates = [writeErrors].flat().filter(({ code }) => code === DUPLICATE_KEY).length;
        if (!result || result.insertedCount + duplicates !== batch.length) throw error;
      }
    });
  }
}

function pipeline(stages: Document[]): Document[] {
  return stages.map((fields) => ({ $set: fields }));
}
