// The console is a private package, so its built files are shipped in this one.
import { cpSync, rmSync } from "node:fs";

const target = new URL("../dist/public", import.meta.url);
rmSync(target, { recursive: true, force: true });
cpSync(new URL("../../console/dist", import.meta.url), target, { recursive: true });
