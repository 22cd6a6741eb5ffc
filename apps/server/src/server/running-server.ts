import type { Server } from "node:http";

export interface RunningServer {
  server: Server;
  /** Such as "http://127.0.0.1:3000". */
  url: string;
  /** The admin token that the server generated, if its config names no admin. */
  adminToken?: string;
  /** Gives the runs in flight 5 seconds, and then ends all that the server started. It may be called again. */
  close(): Promise<void>;
}
