import { type AuthRequest, didYouMean, isObject, KeelsonError } from "@keelson/contracts";
import type { Namespace, Socket } from "socket.io";
import { refusal } from "../errors.js";
import { nameField } from "../kinds.js";
import { type Admin, type Endpoint, type EndpointOptions, openEndpoint } from "./endpoint.js";
import { OPERATIONS } from "./operations.js";

export type AdminGatewayOptions = EndpointOptions & {
  /** A Socket.IO `Server`. Typed by its shape, so that apps without that package still compile. */
  io: { of(namespace: string): unknown };
  /** "/keelson-admin" by default. Only admins can connect to it. */
  namespace?: string;
};

const MAX_WAITING = 100;
const BY_EVENT = new Map(OPERATIONS.map((operation) => [operation.event, operation]));

/**
 * The admin API over Socket.IO, with a broadcast of every change.
 *
 * @example
 * const { hydrate } = createAdminGateway({ io: new Server(httpServer), storage });
 * await hydrate();
 */
export function createAdminGateway(options: AdminGatewayOptions): Admin {
  if (typeof options?.io?.of !== "function")
    throw new KeelsonError("invalid_config", 'createAdminGateway needs `io`, a Server from "socket.io".');
  const endpoint = openEndpoint(options);
  const namespace = options.io.of(options.namespace ?? "/keelson-admin") as Namespace;

  namespace.use(async (socket, next) => {
    try {
      await endpoint.admit(requestOf(socket));
      // A socket is to hear of every change from now on, and of none before.
      await endpoint.admin.refresh();
      next();
    } catch (thrown) {
      const { error } = endpoint.describe(thrown);
      next(Object.assign(new Error(error.message), { data: error }));
    }
  });
  namespace.on("connection", (socket) => {
    answerEvents(socket, endpoint);
    relayChanges(socket, endpoint);
  });
  return endpoint.admin;
}

/** One at a time, in the order in which they were sent. */
function answerEvents(socket: Socket, endpoint: Endpoint): void {
  let queue = Promise.resolve();
  let waiting = 0;
  socket.onAny((event: unknown, ...args: unknown[]) => {
    if (typeof event !== "string" || !event.startsWith("admin.") || socket.listenerCount(event) > 0) return;
    const ack = typeof args.at(-1) === "function" ? (args.pop() as (result: object) => void) : undefined;
    const fail = (thrown: unknown): void => {
      const { error } = endpoint.describe(thrown);
      if (ack) ack({ ok: false, error });
      else socket.emit("request.failed", { event: event.slice(0, 80), error });
    };
    if (waiting >= MAX_WAITING) {
      fail(
        new KeelsonError(
          "overloaded",
          `The limit of ${MAX_WAITING} unanswered events on one socket is reached.`,
        ),
      );
      return;
    }
    waiting++;
    queue = queue
      .then(() => perform(socket, endpoint, event, args[0] ?? {}))
      .then((data) => ack?.({ ok: true, data }), fail)
      .catch(() => void socket.disconnect())
      .finally(() => waiting--);
  });
}

async function perform(
  socket: Socket,
  { admin, admit }: Endpoint,
  event: string,
  input: unknown,
): Promise<unknown> {
  const by = await admit(requestOf(socket));
  const operation = BY_EVENT.get(event);
  if (!operation) {
    const hint = didYouMean(event, [...BY_EVENT.keys()]);
    throw new KeelsonError("not_found", `There is no event "${event.slice(0, 80)}".${hint}`);
  }
  if (!isObject(input)) throw new KeelsonError("invalid_input", "The payload must be an object.");
  const { parameter, run } = operation;
  const name = parameter ? input[parameter] : "";
  if (typeof name !== "string")
    throw refusal("invalid_input", [{ path: [parameter ?? ""], message: "Required" }]);
  return run({ service: admin.service, name, input, by });
}

/** Socket by socket, since every replica does this for its own, and a token may have expired since the handshake. */
function relayChanges(socket: Socket, { admin, admit, describe }: Endpoint): void {
  let queue = Promise.resolve();
  const stop = admin.service.onChange((notice, entity) => {
    const { kind, name, action } = notice;
    queue = queue.then(async () => {
      try {
        await admit(requestOf(socket));
        socket.emit(`admin.${kind}.${action}`, entity ?? { [nameField(kind)]: name });
        socket.emit("admin.changed", notice);
      } catch (thrown) {
        socket.emit("request.failed", { event: "admin.changed", error: describe(thrown).error });
        socket.disconnect();
      }
    });
  });
  socket.once("disconnect", stop);
}

/** A browser cannot set a WebSocket's headers, so the token may come in `auth`. */
function requestOf({ handshake: { auth, headers, address, query } }: Socket): AuthRequest {
  // Any page may load a script, and sends no Origin when it does.
  if ("j" in query) throw new KeelsonError("forbidden", "JSONP polling is not supported.");
  const token = typeof auth.token === "string" ? auth.token.trim().replace(/^Bearer +/i, "") : "";
  return {
    headers: token ? { ...headers, authorization: `Bearer ${token}` } : headers,
    remoteAddress: address,
  };
}
