import { checkCounts, KeelsonError } from "@keelson/contracts";
import type { Namespace } from "socket.io";
import { neverThrowing } from "../options.js";
import { Caller, describeFailure, type Gateway } from "./caller.js";
import { identify } from "./handshake.js";
import type { VoiceGatewayOptions } from "./options.js";
import { Slots } from "./slots.js";

/**
 * Serves voice agents over Socket.IO, one call on a socket at a time. `close` ends every call, and resolves once
 * their turns are stored.
 *
 * @example
 * createVoiceGateway({ io: new Server(httpServer), agents: [agent], authenticate });
 */
export function createVoiceGateway(options: VoiceGatewayOptions): { close(): Promise<void> } {
  const { io, agents, authenticate, namespace: name = "/voice", onError } = { ...options };
  const {
    maxSessions = 100,
    maxSessionsPerUser = 3,
    maxAudioBytes = 256 * 1024,
    reauthenticateMs = 5000,
  } = { ...options };
  const refuse = (problem: string): never => {
    throw new KeelsonError("invalid_config", `createVoiceGateway needs ${problem}.`);
  };
  if (typeof io?.of !== "function") refuse('`io`, a Server from "socket.io"');
  if (typeof authenticate !== "function")
    refuse("`authenticate`, such as bearerAuth(…) from @keelson/transport");
  if (
    !Array.isArray(agents) ||
    !agents.length ||
    agents.some((agent) => typeof agent?.connect !== "function")
  )
    refuse("`agents`, a list of VoiceAgents");
  if (new Set(agents.map((agent) => agent.name)).size < agents.length)
    refuse("a different name for each agent");
  checkCounts("createVoiceGateway", { maxSessions, maxSessionsPerUser, maxAudioBytes, reauthenticateMs });

  const slots = new Slots(maxSessions, maxSessionsPerUser);
  const gateway: Gateway = {
    agents,
    authenticate,
    slots,
    maxAudioBytes,
    reauthenticateMs,
    onError: neverThrowing(onError),
  };
  const namespace = io.of(name) as Namespace;
  namespace.use(async (socket, next) => {
    try {
      await identify(socket, authenticate);
    } catch (thrown) {
      const data = describeFailure(gateway, thrown);
      return next(Object.assign(new Error(data.message), { data }));
    }
    next();
  });
  namespace.on("connection", (socket) => new Caller(gateway, socket).listen());
  return { close: () => slots.close() };
}
