import { Server } from "socket.io";
import { io as connectTo } from "socket.io-client";
import { expect, onTestFinished, vi } from "vitest";
import { createAgentGateway } from "../src/index.js";
import { serve } from "./harness.js";

/** All that `serve` gives, and a gateway on the same runs. */
export async function serveSockets({ ioOptions = {}, ...options } = {}) {
  const served = await serve(options);
  const io = new Server(served.server, ioOptions);
  createAgentGateway({ io, registry: served.registry, runs: served.runs, ...options });
  onTestFinished(() => io.engine.close());

  /** Rejects with the server's `{ code, message }` if it is refused. */
  async function connect(auth = {}, more = {}) {
    const settings = { auth, forceNew: true, reconnection: false, transports: ["websocket"], ...more };
    const socket = connectTo(served.url + (options.namespace ?? ""), settings);
    onTestFinished(() => void socket.close());
    const events = [];
    socket.on("run.event", (event) => events.push(event));
    await new Promise((resolve, reject) =>
      socket.on("connect", resolve).on("connect_error", (error) => reject(error.data ?? error)),
    );
    const until = (type) =>
      vi.waitUntil(() => events.find((event) => event.type === type), { timeout: 30_000, interval: 5 });
    return { socket, events, until, ask: (event, payload = {}) => socket.emitWithAck(event, payload) };
  }
  return { ...served, io, connect };
}

export const HELLO = { name: "assistant", input: "Hello" };

export function refusal(code, words = "") {
  return { ok: false, error: { code, message: expect.stringContaining(words) } };
}
