import type { Document } from "mongodb";
import type { Documents } from "./documents.js";
import { EXPIRED, LIVE } from "./expiry.js";
import type { RecordDocument } from "./layout.js";

/** Selects a record that has not expired, and has `version` if that is given. */
export function liveRecord(id: string, version?: string): Document {
  // `$eq` keeps a version that is not a string from being read as a query.
  return { _id: id, ...LIVE, ...(version !== undefined && { version: { $eq: version } }) };
}

/** Resolves to whether the condition held. */
export async function writeRecord(
  records: Documents<RecordDocument>,
  id: string,
  fields: Document,
  ifVersion: string | null | undefined,
): Promise<boolean> {
  if (ifVersion === undefined) {
    await records.overwrite(id, fields);
    return true;
  }
  if (ifVersion !== null) return records.update(liveRecord(id, ifVersion), fields);
  // An upsert cannot ask the time in its filter, so an expired record is taken out of the way first.
  while (!(await records.create(id, fields))) {
    if (await records.findOne(liveRecord(id), { _id: 1 })) return false;
    await records.deleteOne({ _id: id, ...EXPIRED });
  }
  return true;
}
