import { expect, test } from "vitest";
import { didYouMean } from "../src/index.js";

const KNOWN = ["port", "hostname", "maxMessages", "mcp:files", "server.host", "filesystem-assistant"];

test.each([
  ["prot", "port"],
  ["max_messages", "maxMessages"],
  ["HostNmae", "hostname"],
  ["files", "mcp:files"],
  ["host", "server.host"],
  ["assistant", "filesystem-assistant"],
  ["zebra", undefined],
  ["", undefined],
  ["x".repeat(1e6), undefined],
])("case %# suggests the closest name, or none", (given, meant) => {
  expect(didYouMean(given, KNOWN)).toBe(meant ? ` Did you mean "${meant}"?` : "");
});
