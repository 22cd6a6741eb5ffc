import * as z from "zod";
import { countField, field, prefixField, writesField } from "../options.js";

export const fileSystemOptions = z.strictObject({
  root: field(z.string(), {
    type: "string",
    format: "path",
    privileged: true,
    description: "The only folder that the tools can reach",
  }),
  writes: writesField,
  maxFileBytes: countField("The largest file that is read or written", 10 * 1024 * 1024, {
    max: 256 * 1024 * 1024,
  }),
  prefix: prefixField,
});
