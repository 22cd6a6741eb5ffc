import { checkCounts, KeelsonError } from "@keelson/contracts";
import type { Namespace } from "socket.io";
import { createService, type ServiceOptions } from "../service.js";
import { admitSocket, describeFailure, serveSocket } from "./connection.js";

export interface AgentGatewayOptions extends ServiceOptions {
  /** A Socket.IO `Server`. Typed by its shape, so that apps without that package still compile. */
  io: { of(namespace: string): unknown };
  /** "/" by default. All who connect to it must pass `authenticate`. */
  namespace?: string;
  /** How many runs one socket may follow at once. 100 by default. */
  maxSubscriptions?: number;
}

/**
 * Serves everything in a registry over Socket.IO.
 *
 * @example
 * createAgentGateway({ io: new Server(httpServer), runs, authenticate });
 */
export function createAgentGateway(options: AgentGatewayOptions): void {
  const { io, namespace: name = "/", maxSubscriptions = 100 } = { ...options };
  if (typeof io?.of !== "function" || typeof name !== "string") {
    throw new KeelsonError(
      "invalid_config",
      'createAgentGateway takes { io }, a Server from "socket.io", and may take the name of a namespace.',
    );
  }
  checkCounts("createAgentGateway", { maxSubscriptions });
  const service = createService("createAgentGateway", options);
  const namespace = io.of(name) as Namespace;

  namespace.use((socket, next) => {
    admitSocket(service, socket).then(
      () => next(),
      (thrown: unknown) => {
        const error = describeFailure(service, "connect", thrown);
        next(Object.assign(new Error(error.message), { data: error }));
      },
    );
  });
  namespace.on("connection", (socket) => serveSocket(service, socket, maxSubscriptions));
}
