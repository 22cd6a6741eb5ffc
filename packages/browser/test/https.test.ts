import { execFileSync } from "node:child_process";
import { createHash, X509Certificate } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { expect, onTestFinished, vi } from "vitest";
import { agentOn, call, serve, test } from "./site.js";

const launch = chromium.launch.bind(chromium);

function certificate() {
  const cwd = mkdtempSync(join(tmpdir(), "keelson-browser-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const request =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -days 1 -subj /CN=shop.test";
  execFileSync("openssl", request.split(" "), { cwd, stdio: "ignore" });
  const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(cwd, name)));
  return { key, cert };
}

/** This one certificate, so that Chromium still checks every other. */
function trust({ cert }) {
  const key = new X509Certificate(cert).publicKey.export({ type: "spki", format: "der" });
  const flag = `--ignore-certificate-errors-spki-list=${createHash("sha256").update(key).digest("base64")}`;
  vi.mocked(chromium.launch).mockImplementation((options) =>
    launch({ ...options, args: [...options.args, flag] }),
  );
}

test("HTTPS pages load through the proxy, under the same list, and a bad certificate is refused", async () => {
  const tls = certificate();
  const [site, other, forged] = [await serve({}, tls), await serve({}, tls), await serve({}, certificate())];
  const host = `shop.test:${site.port}`;
  const redirect = (location) => (_request, response) => void response.writeHead(302, { location });
  const plain = await serve({ "/": redirect(`https://${host}/`) });
  site.pages["/"] = (_request, response) => {
    response.setHeader("set-cookie", "cart=1; Secure");
    return `<!--${"x".repeat(2_000_000)}--><img src=${other.url}/img><p id=out></p>
      <form method=post action=/order><input name=item aria-label=Item></form>
      <script>new WebSocket("wss://${host}/").onmessage = ({ data }) => (out.textContent = data)</script>`;
  };
  site.pages["/order"] = ({ headers }, _response, body) => `<h1>Got ${body} and ${headers.cookie}</h1>`;
  site.pages["/out"] = redirect(other.url);
  const { agent, results } = agentOn(
    site,
    [
      call("navigate", { url: plain.url }),
      async () => {
        await expect.poll(() => site.hits, { timeout: 10_000 }).toContain("ws /");
        return call("snapshot");
      },
      (ref) => call("type", { ref: ref("Item"), text: "hive", submit: true }),
      call("navigate", { url: `https://${host}/out` }),
      call("navigate", { url: forged.url }),
    ],
    {
      allowedDomains: [plain.host, forged.host],
      allowedPrivateHosts: [host],
      resolver: async () => ["127.0.0.1"],
    },
  );
  trust(tls);
  await agent.run("Go.");
  expect(results[0].text).toContain(`URL: https://${host}/`);
  expect(results[2].text).toContain("Got item=hive and cart=1");
  expect(results[3].text).toContain(`${other.host} is blocked`);
  expect(results[4]).toMatchObject({ isError: true, text: expect.stringContaining("ERR_CERT_") });
  expect([other.connections, forged.hits]).toEqual([0, []]);
});
