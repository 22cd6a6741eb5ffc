import { setImmediate as giveWay } from "node:timers/promises";
import { Context, evalExpr } from "mingo/core";
import { $max, $min } from "mingo/operators/accumulator";
import * as expressions from "mingo/operators/expression";
import * as conditions from "mingo/operators/query";
import { Query } from "mingo/query";
import { BSON, Long } from "mongodb";
import { MAX_DOCUMENT_BYTES, MAX_WRITE_BATCH } from "./mock-wire.js";

const pick = (operators, names) =>
  Object.fromEntries(names.split(" ").map((name) => [name, operators[name]]));
const CONDITIONS = pick(conditions, "$eq $gt $gte $lt $lte $in $exists $expr");
const EXPRESSIONS = pick(expressions, "$gt $lte $ifNull $add $subtract $slice $literal");
const ACCUMULATORS = { $min, $max };
const MINGO = {
  context: Context.init({ query: CONDITIONS, expression: EXPRESSIONS, accumulator: ACCUMULATORS }),
};
const FIRST_BATCH = 101;

// Between all the documents of a short command, and now and then in a long one.
const pausesAt = (index) => index > 0 && (index < 4 || index % 64 === 0);

class WriteError extends Error {
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

function model(isModelled, what) {
  if (!isModelled) throw new Error(`The mock does not model ${what}.`);
}

function only(object, fields) {
  for (const field of Object.keys(object)) model(fields.split(" ").includes(field), `the field ${field}`);
  return object;
}

/** Puts the time in place of $$NOW, and refuses what the mock does not know. */
function bind(node, now) {
  if (node === "$$NOW") return now;
  if (typeof node === "string") model(!node.startsWith("$$"), node);
  if (Array.isArray(node)) return node.map((each) => bind(each, now));
  if (node?.constructor !== Object || "$literal" in node) return node;
  for (const name of Object.keys(node))
    model(name in EXPRESSIONS || name in ACCUMULATORS, `the expression ${name}`);
  return Object.fromEntries(Object.entries(node).map(([name, value]) => [name, bind(value, now)]));
}

function matcher({ $expr, ...fields }, now) {
  for (const [name, condition] of Object.entries(fields)) {
    model(/^\w+$/.test(name), `a condition on ${name}`);
    if (condition?.constructor !== Object) continue;
    for (const operator of Object.keys(condition)) model(operator in CONDITIONS, `the operator ${operator}`);
  }
  const query = new Query({ ...fields, ...($expr && { $expr: bind($expr, now) }) }, MINGO);
  return (document) => document !== undefined && query.test(document);
}

function applyPipeline(document, stages, now) {
  model(Array.isArray(stages), "an update that is not a pipeline");
  let result = document;
  for (const stage of stages) {
    const fields = Object.entries(only(stage, "$set").$set).map(([name, expression]) => {
      model(/^[a-z]\w*$/i.test(name), `setting ${name}`);
      return [name, evalExpr(result, bind(expression, now), MINGO)];
    });
    result = { ...result, ...Object.fromEntries(fields) };
  }
  return result;
}

function project(document, projection) {
  if (!projection) return document;
  const modes = new Set(Object.values(projection));
  model(modes.size === 1 && (modes.has(0) || modes.has(1)), "this projection");
  const isKept = (name) => name === "_id" || name in projection === modes.has(1);
  return Object.fromEntries(Object.entries(document).filter(([name]) => isKept(name)));
}

class Collection {
  documents = new Map();
  indexes = new Set(["_id"]);
  #ids = [];

  #placeOf(id) {
    let [low, high] = [0, this.#ids.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#ids[middle] < id) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The ids that the index on `_id` would have the server look at. */
  candidates({ _id = {} }) {
    if (typeof _id === "string") return [_id];
    if (_id.$in) return _id.$in;
    return this.#ids.slice(this.#placeOf(_id.$gte ?? ""), this.#placeOf(_id.$lt ?? "\uffff"));
  }

  insert(document) {
    // Past ASCII, JavaScript and MongoDB order strings differently.
    model(typeof document._id === "string" && /^[ -~]+$/.test(document._id), "an id that is not ASCII text");
    if (this.documents.has(document._id)) throw new WriteError(11000, "E11000 duplicate key error");
    this.replace(document);
    this.#ids.splice(this.#placeOf(document._id), 0, document._id);
  }

  replace(document) {
    if (BSON.calculateObjectSize(document) > MAX_DOCUMENT_BYTES)
      throw new WriteError(10334, "Document too large");
    this.documents.set(document._id, document);
  }

  remove(id) {
    if (this.documents.delete(id)) this.#ids.splice(this.#placeOf(id), 1);
  }
}

/** Only one document changes at once, and other commands run between two documents, also those of a read. */
export class MockDatabase {
  collections = new Map();
  clockOffsetMs = 0;
  /** How many documents commands have looked at. */
  examined = 0;
  #cursors = new Map();
  #nextCursor = 1;

  collection(namespace) {
    if (!this.collections.has(namespace)) this.collections.set(namespace, new Collection());
    return this.collections.get(namespace);
  }

  /** With `stopsMidway`, a write to many documents reaches half of them, as when the server dies. */
  async execute({ $db, lsid: _, ...command }, stopsMidway) {
    const [name] = Object.keys(command).filter((field) => Object.hasOwn(this.#commands, field));
    model(name, `the command ${Object.keys(command)}`);
    const namespace = `${$db}.${command.collection ?? command[name]}`;
    const share = (items) => (stopsMidway ? items.slice(0, items.length >> 1) : items);
    const now = new Date(Date.now() + this.clockOffsetMs);
    return this.#commands[name](command, { collection: this.collection(namespace), namespace, now, share });
  }

  async *#matches(collection, filter, now, ids = collection.candidates(filter)) {
    const isMatch = matcher(filter, now);
    for (const [index, id] of ids.entries()) {
      if (pausesAt(index)) await giveWay();
      this.examined++;
      if (isMatch(collection.documents.get(id))) yield collection.documents.get(id);
    }
  }

  /** Matches and writes with no pause between. */
  #change(collection, filter, stages, now) {
    model(typeof filter._id === "string", "an update that names no id");
    const document = collection.documents.get(filter._id);
    this.examined++;
    if (!matcher(filter, now)(document)) return null;
    collection.replace(applyPipeline(document, stages, now));
    return collection.documents.get(filter._id);
  }

  async #batch(id, field, size) {
    const cursor = this.#cursors.get(id);
    const batch = [];
    for (let bytes = 0; batch.length < size && cursor.left > 0; cursor.left--) {
      cursor.held ??= (await cursor.matches.next()).value;
      if (!cursor.held) cursor.left = 0;
      else {
        const document = project(cursor.held, cursor.projection);
        bytes += BSON.calculateObjectSize(document) + 8;
        if (bytes > MAX_DOCUMENT_BYTES && batch.length > 0) break;
        batch.push(document);
        cursor.held = undefined;
      }
    }
    if (cursor.left <= 0) this.#cursors.delete(id);
    return {
      cursor: { id: Long.fromNumber(cursor.left > 0 ? id : 0), ns: cursor.namespace, [field]: batch },
    };
  }

  async #eachWrite(writes, ordered, perform) {
    if (writes.length === 0 || writes.length > MAX_WRITE_BATCH)
      throw new Error(`A batch has ${writes.length} writes.`);
    const reply = { n: 0 };
    for (const [index, write] of writes.entries()) {
      if (pausesAt(index)) await giveWay();
      try {
        await perform(write, reply, index);
      } catch (error) {
        if (!(error instanceof WriteError)) throw error;
        reply.writeErrors ??= [];
        reply.writeErrors.push({ index, code: error.code, errmsg: error.message });
        if (ordered) break;
      }
    }
    return reply;
  }

  #commands = {
    find: (command, { collection, namespace, now }) => {
      only(command, "find filter projection sort limit singleBatch batchSize readConcern");
      const { filter, projection, sort = { _id: 1 }, limit, singleBatch, batchSize = FIRST_BATCH } = command;
      const [[field, direction], ...others] = Object.entries(sort);
      model(collection.indexes.has(field) && direction === 1 && others.length === 0, "a sort with no index");
      model(!singleBatch || limit === 1, "a single batch of many");
      const ids = [...collection.candidates(filter)];
      if (field !== "_id")
        ids.sort((a, b) => collection.documents.get(a)[field] - collection.documents.get(b)[field]);
      const id = this.#nextCursor++;
      const matches = this.#matches(collection, filter, now, ids);
      this.#cursors.set(id, { matches, projection, namespace, left: limit || Infinity });
      return this.#batch(id, "firstBatch", batchSize);
    },

    getMore: (command) => {
      const { getMore, batchSize = Infinity } = only(command, "getMore collection batchSize");
      return this.#batch(Number(getMore), "nextBatch", batchSize);
    },

    killCursors: ({ cursors }) => {
      for (const id of cursors) this.#cursors.delete(Number(id));
      return { cursorsKilled: cursors };
    },

    insert: (command, { collection, share }) => {
      const { documents, ordered } = only(command, "insert documents ordered writeConcern");
      const reached = share(documents).length;
      return this.#eachWrite(documents, ordered, (document, reply, index) => {
        if (index < reached) collection.insert(document);
        reply.n++;
      });
    },

    findAndModify: (command, { collection, now }) => {
      only(command, "findAndModify query update new remove upsert writeConcern");
      model(command.new && !command.remove && !command.upsert, "this kind of findAndModify");
      const value = this.#change(collection, command.query, command.update, now);
      return { value, lastErrorObject: { n: value ? 1 : 0, updatedExisting: value !== null } };
    },

    update: (command, { collection, now }) => {
      const { updates, ordered } = only(command, "update updates ordered writeConcern");
      return this.#eachWrite(updates, ordered, async (update, reply, index) => {
        const { q, u, upsert } = only(update, "q u upsert");
        if (upsert && q.$expr)
          throw new WriteError(224, "$expr is not allowed in the query predicate for an upsert");
        if (this.#change(collection, q, u, now)) return Object.assign(reply, { n: 1, nModified: 1 });
        if (!upsert) return Object.assign(reply, { nModified: 0 });
        // An upsert's search and its insert are two steps.
        await giveWay();
        const equalities = Object.entries(q).filter(([, condition]) => condition?.constructor !== Object);
        collection.insert(applyPipeline(Object.fromEntries(equalities), u, now));
        return Object.assign(reply, { n: 1, nModified: 0, upserted: [{ index, _id: q._id }] });
      });
    },

    delete: (command, { collection, now, share }) => {
      const { deletes, ordered } = only(command, "delete deletes ordered writeConcern");
      return this.#eachWrite(deletes, ordered, async (statement, reply) => {
        const { q, limit } = only(statement, "q limit");
        model(limit === 0 || typeof q._id === "string", "deleting one of many");
        const isMatch = matcher(q, now);
        for (const [index, id] of share(collection.candidates(q)).entries()) {
          if (pausesAt(index)) await giveWay();
          this.examined++;
          if (!isMatch(collection.documents.get(id))) continue;
          collection.remove(id);
          reply.n++;
        }
      });
    },

    createIndexes: (command, { collection }) => {
      for (const index of only(command, "createIndexes indexes writeConcern").indexes) {
        collection.indexes.add(Object.keys(only(index, "key name").key).join());
      }
      return {};
    },
  };
}
