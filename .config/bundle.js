// Joins a package's modules into a file for each of its exports. Node spends about half a millisecond on
// each module that it loads, which adds up in the packages that everyone imports, or that a server starts with.
import { readFileSync } from "node:fs";
import { isAbsolute } from "node:path";

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const names = Object.values(exports).map((entry) => /^\.\/dist\/(.*)\.js$/.exec(entry.default)[1]);

export default {
  input: Object.fromEntries(names.map((name) => [name, `src/${name}.ts`])),
  external: (id) => !id.startsWith(".") && !isAbsolute(id) && !id.startsWith("src/"),
  platform: "node",
  logLevel: "warn",
  output: { dir: "dist", chunkFileNames: "[name].chunk.js", comments: false },
};
