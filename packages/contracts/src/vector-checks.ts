import { KeelsonError } from "./errors.js";
import type { VectorLabels } from "./vector-store.js";

/** `vector` at length 1, so that a dot product is a cosine. Throws `invalid_input` if it has no direction. */
export function unitVector(vector: readonly number[]): Float32Array {
  let largest = 0;
  for (const component of vector) {
    if (!Number.isFinite(component)) {
      throw new KeelsonError("invalid_input", `A vector holds ${component}, which is not a finite number.`);
    }
    largest = Math.max(largest, Math.abs(component));
  }
  if (largest === 0) throw new KeelsonError("invalid_input", "A vector needs a component that is not zero.");
  // Scaling first keeps the squares from overflowing or vanishing.
  const length = Math.sqrt(vector.reduce((sum, component) => sum + (component / largest) ** 2, 0));
  return Float32Array.from(vector, (component) => component / largest / length);
}

export function checkDimensions(vector: ArrayLike<number>, dimensions: number): void {
  if (vector.length === dimensions) return;
  throw new KeelsonError(
    "invalid_input",
    `A vector has ${vector.length} dimensions, and this store holds vectors of ${dimensions}. ` +
      "Use one embedding model for each store.",
  );
}

export function checkLabels(labels: VectorLabels = {}): void {
  for (const [name, value] of Object.entries(labels)) {
    if (/^\w+$/.test(name) && typeof value === "string") continue;
    throw new KeelsonError(
      "invalid_input",
      `Label ${JSON.stringify(name)} needs a name of letters, digits and "_", and a string as its value.`,
    );
  }
}
