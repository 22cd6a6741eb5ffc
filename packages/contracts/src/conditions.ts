import * as z from "zod";

/** A test on data, as data. `path` is names joined by dots, such as `state.order.total`. */
export type Condition =
  | { all: Condition[] }
  | { any: Condition[] }
  | { not: Condition }
  | {
      path: string;
      equals?: unknown;
      contains?: unknown;
      greaterThan?: number;
      lessThan?: number;
      exists?: boolean;
    };

export const conditionSchema: z.ZodType<Condition> = z.lazy(() =>
  z.union([
    z
      .strictObject({
        path: z.string().min(1),
        equals: z.unknown().optional(),
        contains: z.unknown().optional(),
        greaterThan: z.number().optional(),
        lessThan: z.number().optional(),
        exists: z.boolean().optional(),
      })
      .refine(
        (test) => Object.keys(test).length > 1,
        "Add one of equals, contains, greaterThan, lessThan or exists",
      ),
    z.strictObject({ all: z.array(conditionSchema).min(1) }),
    z.strictObject({ any: z.array(conditionSchema).min(1) }),
    z.strictObject({ not: conditionSchema }),
  ]),
);
