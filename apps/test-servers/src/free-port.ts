import { randomInt } from "node:crypto";
import { createServer } from "node:net";

/**
 * A free loopback port below the range that the system hands out, so that no outgoing connection takes
 * it while its server is down.
 */
export async function freePort(): Promise<number> {
  for (;;) {
    const port = randomInt(10_000, 27_000);
    const probe = createServer();
    const isFree = await new Promise<boolean>((resolve, reject) => {
      probe.once("error", (error: NodeJS.ErrnoException) =>
        error.code === "EADDRINUSE" ? resolve(false) : reject(error),
      );
      probe.listen(port, "127.0.0.1", () => probe.close(() => resolve(true)));
    });
    if (isFree) return port;
  }
}
