/** Counted from 1, among values that are not negative. It is 0 if there are fewer than `n`. */
export function nthHighest(values: Float64Array, n: number): number {
  if (values.length < n) return 0;
  // The highest so far, as a heap with the least of them at the root.
  const heap = new Float64Array(n);
  for (let index = 0; index < values.length; index++) {
    const value = values[index] ?? 0;
    if (value <= (heap[0] ?? 0)) continue;
    let at = 0;
    for (let child = 1; child < n; child = 2 * at + 1) {
      if (child + 1 < n && (heap[child + 1] ?? 0) < (heap[child] ?? 0)) child++;
      const lesser = heap[child] ?? 0;
      if (lesser >= value) break;
      heap[at] = lesser;
      at = child;
    }
    heap[at] = value;
  }
  return heap[0] ?? 0;
}
