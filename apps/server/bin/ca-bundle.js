// Prints the certificates of the given files as one PEM bundle. Node would only warn of a file that it cannot use.
import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";

const PEM = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

for (const file of process.argv.slice(2)) {
  try {
    const bytes = readFileSync(file);
    // Windows exports a certificate as DER, or saves its text as UTF-16.
    const certificates = bytes.toString("latin1").replaceAll("\0", "").match(PEM) ?? [bytes];
    for (const certificate of certificates) process.stdout.write(new X509Certificate(certificate).toString());
  } catch (error) {
    const problems = {
      EISDIR: "it is a folder, which Docker makes when the path on the host does not exist",
      ENOENT: "there is no such file",
      EACCES: "this user may not read it",
    };
    console.error(
      `keelson: Cannot trust ${file}: ${problems[error.code] ?? "it is not a PEM or DER certificate"}.`,
    );
    process.exit(1);
  }
}
