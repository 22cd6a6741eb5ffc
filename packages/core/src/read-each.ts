const READS_AT_ONCE = 16;

/** The results that are not undefined, in order. A few reads go at a time, so that a long list does not flood the database. */
export async function readEach<Item, Result>(
  items: readonly Item[],
  read: (item: Item) => Promise<Result | undefined>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let start = 0; start < items.length; start += READS_AT_ONCE) {
    const found = await Promise.all(items.slice(start, start + READS_AT_ONCE).map(read));
    results.push(...found.filter((result) => result !== undefined));
  }
  return results;
}
