import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import type { TestServer } from "./server.js";

/** The network between a client and a test server, with faults. */
export interface TestProxy {
  readonly url: string;
  /** How many times a server began to answer, on any connection. */
  readonly roundTrips: number;
  /** Cuts the connection that next gets a reply, in place of delivering it. Resolves once it has. */
  loseNextReply(): Promise<void>;
  /** Connections stay open and carry nothing, ever again. So do new ones, until the returned function is called. */
  silence(): () => void;
  stop(): Promise<void>;
}

export async function startProxy(server: Pick<TestServer, "url" | "port">): Promise<TestProxy> {
  const links = new Set<{ sockets: Socket[]; isSilent: boolean }>();
  let isSilent = false;
  let roundTrips = 0;
  let onReply: (() => void) | undefined;

  const listener = createServer({ noDelay: true, allowHalfOpen: true }, (client) => {
    const upstream = connect({ host: "127.0.0.1", port: server.port, noDelay: true });
    const link = { sockets: [client, upstream], isSilent };
    links.add(link);
    function cut(): void {
      if (link.isSilent) return;
      for (const socket of link.sockets) socket.destroySoon();
      links.delete(link);
    }
    for (const socket of link.sockets) socket.on("error", cut).on("end", cut).on("close", cut);
    let awaitsReply = false;
    client.on("data", (chunk) => {
      awaitsReply = true;
      if (!link.isSilent) upstream.write(chunk);
    });
    upstream.on("data", (chunk) => {
      if (link.isSilent) return;
      if (awaitsReply) roundTrips++;
      awaitsReply = false;
      if (!onReply) return void client.write(chunk);
      cut();
      onReply();
      onReply = undefined;
    });
  });
  await once(listener.listen(0, "127.0.0.1"), "listening");
  const url = new URL(server.url);
  url.port = String((listener.address() as AddressInfo).port);

  return {
    url: url.href,
    get roundTrips(): number {
      return roundTrips;
    },
    loseNextReply: () =>
      new Promise((resolve) => {
        onReply = resolve;
      }),
    silence(): () => void {
      isSilent = true;
      for (const link of links) link.isSilent = true;
      return () => {
        isSilent = false;
      };
    },
    async stop(): Promise<void> {
      for (const socket of [...links].flatMap((link) => link.sockets)) socket.destroy();
      await new Promise((resolve) => listener.close(resolve));
    },
  };
}
