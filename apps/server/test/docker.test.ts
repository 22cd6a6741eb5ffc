import { execFile, execFileSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:https";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { folder } from "./keelson.js";

const ENTRYPOINT = join(import.meta.dirname, "../bin/docker-entrypoint.sh");
const CHECK = ["check", "--allow-anonymous"];

function enter(args, env, cwd = folder()) {
  const options = { cwd, env: { PATH: process.env.PATH, TMPDIR: cwd, ...env } };
  return new Promise((resolve) =>
    execFile("sh", [ENTRYPOINT, ...args], options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

/** A server with a private certificate, and a config whose storage module calls it as the command loads. */
async function privateSite() {
  const cwd = folder({ "keelson.json": { storage: { module: "./call.mjs" } } });
  const request =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key -out cert -subj /CN=Corporate -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", request.split(" "), { cwd, stdio: "ignore" });
  const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(cwd, name), "utf8"));
  const server = createServer({ key, cert }, (_request, response) => response.end()).listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await once(server, "listening");
  writeFileSync(
    join(cwd, "call.mjs"),
    `export default await fetch("https://127.0.0.1:${server.address().port}");`,
  );
  return { cwd, cert };
}

test.each([
  ["PEM", (cert) => cert],
  ["DER", (cert) => new X509Certificate(cert).raw],
  ["UTF-16 with CRLF", (cert) => Buffer.from(`\uFEFF${cert.replaceAll("\n", "\r\n")}`, "utf16le")],
])("a CA that is mounted as %s is trusted", async (_name, save) => {
  const { cwd, cert } = await privateSite();
  writeFileSync(join(cwd, "corporate ca.crt"), save(cert));
  expect(await enter(CHECK, { KEELSON_CA_FILE: "corporate ca.crt" }, cwd)).toMatchObject({
    code: 0,
    stderr: "",
  });
});

test("a site is not trusted without its CA, and one in NODE_EXTRA_CA_CERTS stays trusted", async () => {
  const [{ cwd }, other] = [await privateSite(), await privateSite()];
  const env = { KEELSON_CA_FILE: join(other.cwd, "cert") };
  expect((await enter(CHECK, env, cwd)).stderr).toContain("fetch failed");
  expect((await enter(CHECK, { ...env, NODE_EXTRA_CA_CERTS: "cert" }, cwd)).code).toBe(0);
});

test.each([
  ["folder", "it is a folder"],
  ["text", "it is not a PEM or DER certificate"],
])("a mounted %s stops the start", async (name, message) => {
  const cwd = folder({ text: "Hello" });
  mkdirSync(join(cwd, "folder"));
  expect(await enter(CHECK, { KEELSON_CA_FILE: name }, cwd)).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("the image asks for every interface, and so for auth, unless HOSTNAME names an address", async () => {
  expect((await enter(["check"], { HOSTNAME: hostname() })).stderr).toContain(
    "Binding 0.0.0.0 would let anyone",
  );
  expect((await enter(["check"], { HOSTNAME: "127.0.0.2" })).code).toBe(0);
});
