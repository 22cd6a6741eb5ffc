import { benchQuality } from "./quality.js";
import { benchSpeed } from "./speed.js";

export async function benchRecall(): Promise<boolean> {
  return [await benchQuality(), await benchSpeed()].every(Boolean);
}
