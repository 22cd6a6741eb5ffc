import type { VectorItem, VectorLabels, VectorStore } from "@keelson/contracts";
import type { Arbitrary } from "fast-check";
import { checkRandomSteps, type FastCheck } from "./property.js";
import type { Checks } from "./suite.js";
import { checkMatches } from "./vector-views.js";

interface Step {
  method: "upsert" | "delete" | "query";
  owner: string;
  ids: string[] | undefined;
  labels: VectorLabels | undefined;
  vector: number[];
  topK: number;
}

function anyStep(fc: FastCheck): Arbitrary<Step> {
  const label = fc.constantFrom("x", "y");
  const components = fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 3, maxLength: 3 });
  return fc.record({
    method: fc.constantFrom("upsert", "upsert", "query", "query", "delete"),
    owner: fc.constantFrom("a", "ab"),
    ids: fc.option(fc.subarray([..."abcdef"], { maxLength: 3 }), { nil: undefined }),
    labels: fc.option(fc.record({ p: label, q: label }, { requiredKeys: [], noNullPrototype: true }), {
      nil: undefined,
    }),
    vector: components.filter((vector) => vector.some(Boolean)),
    topK: fc.integer({ min: 1, max: 6 }),
  });
}

export const vectorModelChecks: Checks<VectorStore> = {
  "model: random calls on two connections agree with the contract": async (writer, { connect, seed }) => {
    const reader = await connect();
    await checkRandomSteps(seed, anyStep, async (steps, scope) => {
      const model = new Map<string, VectorItem[]>();
      for (const [index, { method, owner, ids, labels, vector, topK }] of steps.entries()) {
        const items = model.get(owner) ?? [];
        const hasLabels = (item: VectorItem): boolean =>
          Object.entries(labels ?? {}).every(([name, value]) => item.labels?.[name] === value);
        if (method === "upsert") {
          const added = (ids ?? []).map((id) => ({ id, vector, labels, value: index }));
          await writer.upsert(scope + owner, added);
          model.set(owner, [...items.filter(({ id }) => !ids?.includes(id)), ...added]);
        } else if (method === "delete") {
          await writer.delete(scope + owner, { ids, labels });
          model.set(
            owner,
            items.filter((item) => !(hasLabels(item) && (ids?.includes(item.id) ?? true))),
          );
        } else {
          checkMatches(
            await reader.query(scope + owner, vector, { topK, labels }),
            items.filter(hasLabels),
            vector,
            topK,
          );
        }
      }
    });
  },
};
