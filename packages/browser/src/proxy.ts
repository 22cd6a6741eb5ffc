import { once } from "node:events";
import { createServer, type IncomingMessage, request, type ServerResponse } from "node:http";
import { type AddressInfo, connect, isIP, type LookupFunction, type Socket } from "node:net";
import { type Duplex, pipeline } from "node:stream";
import { errorMessage } from "@keelson/contracts";
import { type AllowList, portOf } from "./allow-list.js";

export interface GuardProxy {
  url: string;
  close(): void;
}

/**
 * The browser's only way out. Playwright's request interception would miss the later hops of a redirect,
 * and could not tie a connection to the address that was checked.
 */
export async function startProxy(
  allowList: AllowList,
  onFailure: (hostname: string, reason: string) => void,
): Promise<GuardProxy> {
  const sockets = new Set<Duplex>();
  const track = (socket: Duplex): void => {
    sockets.add(socket);
    socket.on("error", () => {}).once("close", () => sockets.delete(socket));
  };

  async function dial(url: URL, client: Duplex): Promise<Socket> {
    try {
      const lookup = pinnedTo(await allowList.addressesOf(url));
      if (client.destroyed) throw new Error("The browser gave up.");
      const host = url.hostname.replace(/^\[|\]$/g, "");
      const socket = connect({ host, port: portOf(url), lookup, autoSelectFamily: true });
      track(socket);
      await once(socket, "connect");
      return socket;
    } catch (error) {
      if (!client.destroyed) onFailure(url.hostname, errorMessage(error));
      throw error;
    }
  }

  async function forward(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    const url = new URL(incoming.url ?? "");
    const socket = await dial(url, incoming.socket);
    const { "proxy-connection": _hop, ...headers } = incoming.headers;
    const upstream = request({
      method: incoming.method,
      path: url.pathname + url.search,
      headers: { ...headers, host: url.host, connection: "close" },
      createConnection: (): Socket => socket,
    });
    outgoing.once("close", () => socket.destroy());
    incoming.pipe(upstream.on("error", () => outgoing.destroy()));
    const [reply] = (await once(upstream, "response")) as [IncomingMessage];
    outgoing.writeHead(reply.statusCode ?? 502, reply.rawHeaders);
    pipeline(reply, outgoing, () => {});
  }

  /** HTTPS and all WebSockets come this way. */
  async function tunnel({ url }: IncomingMessage, client: Duplex, head: Buffer): Promise<void> {
    const socket = await dial(new URL(`https://${url}`), client);
    client.write("HTTP/1.1 200 Connection Established\r\n\r\n");
    socket.write(head);
    pipeline(client, socket, client, () => socket.destroy());
  }

  const server = createServer({ maxHeaderSize: 256 * 1024 })
    .on("connection", track)
    .on("request", (incoming, outgoing) => forward(incoming, outgoing).catch(() => outgoing.destroy()))
    .on("connect", (incoming, client, head) =>
      tunnel(incoming, client, head).catch(() => client.end("HTTP/1.1 403 Forbidden\r\n\r\n")),
    );
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close(): void {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

function pinnedTo(addresses: readonly string[]): LookupFunction {
  const all = addresses.map((address) => ({ address, family: isIP(address) }));
  return (_hostname, _options, done): void => process.nextTick(done, null, all);
}
