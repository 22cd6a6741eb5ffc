import {
  checkDimensions,
  checkLabels,
  checkWholeNumber,
  encodeValue,
  storedKey,
  unitVector,
} from "@keelson/contracts";

/** A correct VectorStore, with each decision in a method of its own so that a subclass can get one wrong. */
export class ReferenceVectorStore {
  constructor(data) {
    data.items ??= new Map();
    this.data = data;
  }

  slot = (owner, id) => JSON.stringify([owner, id]);
  owns = (owner, item) => item.owner === owner;
  normalise = (vector) => [...unitVector(vector)];
  hasLabels = (item, labels) => Object.entries(labels).every(([name, value]) => item.labels[name] === value);
  hasId = (item, ids) => ids?.includes(item.id) ?? true;
  score = (dot) => Math.max(-1, Math.min(1, dot));
  newLabels = (labels) => ({ ...labels });
  decode = (json) => JSON.parse(json);

  fit(vector) {
    checkDimensions(vector, this.data.dimensions ?? vector.length);
    return this.normalise(vector);
  }

  async upsert(owner, items) {
    for (const { id, vector, value, labels } of items) {
      checkLabels(labels);
      for (const key of [owner, id]) storedKey(key);
      const slot = this.slot(owner, id);
      const item = { owner, id, vector: this.fit(vector), json: encodeValue(value) };
      this.data.items.set(slot, { ...item, labels: this.newLabels(labels, this.data.items.get(slot)) });
      this.data.dimensions = vector.length;
    }
  }

  async query(owner, vector, { topK, labels = {} }) {
    const unit = this.fit(vector);
    const dot = (other) => other.reduce((sum, component, index) => sum + component * unit[index], 0);
    return [...this.data.items.values()]
      .filter((item) => this.owns(owner, item) && this.hasLabels(item, labels))
      .map(({ id, vector, json }) => ({ id, score: this.score(dot(vector)), value: this.decode(json) }))
      .sort((a, b) => b.score - a.score)
      .slice(0, checkWholeNumber("topK", topK));
  }

  async delete(owner, { ids, labels = {} } = {}) {
    for (const [slot, item] of this.data.items) {
      if (this.owns(owner, item) && this.hasId(item, ids) && this.hasLabels(item, labels))
        this.data.items.delete(slot);
    }
  }

  async *scan() {
    for (const { json, ...item } of this.data.items.values())
      yield { ...structuredClone(item), value: this.decode(json) };
  }
}
