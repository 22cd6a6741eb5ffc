import { testStorage } from "@keelson/testing";
import { test } from "vitest";
import MapStorage from "../src/custom-storage.js";

// The same name must reach the same data. For a database, it would name a schema or a key prefix.
const databases = new Map();

testStorage({
  test,
  open: (name) => databases.get(name) ?? databases.set(name, new MapStorage()).get(name),
});
