import { checkCaller, type ErrorInfo, type Identity, KeelsonError } from "@keelson/contracts";
import type { Socket } from "socket.io";
import { toFailure } from "../http/error-handlers.js";
import type { Service } from "../service.js";
import { describeUnknownName } from "../unknown-name.js";
import { Backlog } from "./backlog.js";
import { GATEWAY_EVENTS, type GatewayAck, type GatewayEvent } from "./events.js";
import { HANDLERS } from "./handlers.js";
import { readHandshake, withKeys } from "./handshake.js";
import { checkPayload } from "./payload.js";
import { Subscriptions } from "./subscriptions.js";

const MAX_WAITING = 100;

/** Authenticates a socket's handshake anew, and counts one request against its caller's rate limit. */
export async function admitSocket(service: Service, socket: Socket): Promise<Identity> {
  const { request } = readHandshake(socket);
  const identity = await service.signIn(request);
  await service.rateLimits?.countCaller({ ...request, ...checkCaller(identity) });
  return identity;
}

/** What the client is told. `onError` hears of the server's own faults. */
export function describeFailure(service: Service, event: string, thrown: unknown): ErrorInfo {
  return toFailure(thrown, { method: "SOCKET", originalUrl: event }, service.onError).error;
}

/** Answers one socket's events, one at a time and in the order in which they were sent. */
export function serveSocket(service: Service, socket: Socket, maxSubscriptions: number): void {
  const backlog = new Backlog(socket);
  const subscriptions = new Subscriptions({
    socket,
    backlog,
    max: maxSubscriptions,
    authenticate: (): Promise<Identity> => service.authenticate(readHandshake(socket).request),
    describe: (thrown): ErrorInfo => describeFailure(service, "run.event", thrown),
  });
  let queue = Promise.resolve();
  let waiting = 0;

  async function handle(event: string, payload: unknown, reply: (ack: GatewayAck) => void): Promise<void> {
    let afterAck = (): void => {};
    try {
      const identity = await admitSocket(service, socket);
      const runs = service.runs.for(identity);
      if (!isGatewayEvent(event)) {
        throw new KeelsonError("not_found", describeUnknownName("event", event, GATEWAY_EVENTS));
      }
      const data = await HANDLERS[event]({
        service,
        identity,
        runs,
        subscriptions,
        payload: checkPayload(payload ?? {}, service.limits),
        keysOf(given, runnable): ReturnType<Service["keysOf"]> {
          const { request, keys } = readHandshake(socket);
          const headers = withKeys(withKeys(request.headers, keys, runnable), given, runnable);
          return service.keysOf({ headers }, runnable);
        },
        follow(runId, after): void {
          afterAck = (): void => subscriptions.add(runs, runId, after);
        },
      });
      await backlog.whenThereIsRoom(() => reply({ ok: true, data }));
      afterAck();
    } catch (thrown) {
      const error = describeFailure(service, event, thrown);
      await backlog.whenThereIsRoom(() => reply({ ok: false, error }));
    }
  }

  socket.onAny((name: string | number, ...args: unknown[]) => {
    const event = String(name);
    // The app may have events of its own on this namespace.
    if (!isGatewayEvent(event) && (socket.listenerCount(event) > 0 || socket.listenersAny().length > 1))
      return;
    const ack = typeof args.at(-1) === "function" ? (args.pop() as (ack: GatewayAck) => void) : undefined;
    const reply = (result: GatewayAck): void => {
      if (ack) ack(result);
      else if (!result.ok) socket.emit("request.failed", { event: event.slice(0, 80), error: result.error });
    };
    if (waiting < MAX_WAITING) {
      waiting++;
      queue = queue.then(() => handle(event, args[0], reply)).finally(() => waiting--);
    } else if (backlog.isFull) {
      // It keeps sending and reads nothing, so even refusals would pile up.
      socket.conn.close(true);
    } else {
      const message = `The limit of ${MAX_WAITING} unanswered events on one socket is reached.`;
      reply({ ok: false, error: { code: "overloaded", message } });
    }
  });
}

function isGatewayEvent(event: string): event is GatewayEvent {
  return Object.hasOwn(HANDLERS, event);
}
