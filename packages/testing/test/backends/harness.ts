/** An `open` for the kit: each call makes a new `Backend`, on the data of that name. */
export function opener(Backend) {
  const data = new Map();
  return (name) => {
    if (!data.has(name)) data.set(name, {});
    return new Backend(data.get(name));
  };
}

/** `Base` with some members replaced. `replacements` gets the backend and its original members. */
export function broken(Base, replacements) {
  return class extends Base {
    constructor(data) {
      super(data);
      Object.assign(this, replacements(this, new Base(data)));
    }
  };
}

/** Runs the one check whose name holds `words`, and resolves to what it throws. */
export async function failureOf(suite, options, words) {
  const matching = [];
  suite({ ...options, test: (name, run) => name.includes(words) && matching.push(run) });
  if (matching.length !== 1) throw new Error(`${matching.length} checks match "${words}".`);
  return matching[0]().catch((error) => error);
}
