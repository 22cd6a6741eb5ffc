import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { type WebSocket, WebSocketServer } from "ws";

export const KEY = "good-key-0123456789";

export interface Reply {
  text?: string;
  /** 10 by default. */
  audioMs?: number;
  calls?: { name: string; args: Record<string, unknown> }[];
  /** It is still being made when the mock falls silent. */
  unfinished?: boolean;
}

/** What the two services' mocks have in common. Each connection takes the next replies of one script. */
export abstract class MockService {
  readonly script: Reply[] = [];
  /** Everything that a client did which the real service would refuse. */
  readonly refusals: string[] = [];
  readonly keys: string[] = [];
  readonly toolOutputs: string[] = [];
  /** What the model has been told, as `role: text`. */
  readonly context: string[] = [];
  instructions = "";
  toolNames: string[] = [];
  audioBytes = 0;
  ignoresSetup = false;
  socket!: WebSocket;
  /** For a test that serves the vendor's other APIs at the same address. */
  readonly http = createServer();
  protected server!: WebSocketServer;

  get url(): string {
    return `http://127.0.0.1:${(this.http.address() as AddressInfo).port}`;
  }

  get openSockets(): number {
    return this.server.clients.size;
  }

  protected async listen(options: object): Promise<void> {
    this.server = new WebSocketServer({ server: this.http, ...options });
    await once(this.http.listen(0, "127.0.0.1"), "listening");
  }

  abstract start(): Promise<this>;

  /** As if it had found these words in the audio. With `lateMs`, the transcript follows the reply. */
  abstract hear(words: string, options?: { lateMs?: number }): void;

  close(): void {
    for (const client of this.server.clients) client.terminate();
    this.http.close().closeAllConnections();
  }
}

export function speech(ms: number): string {
  return Buffer.alloc(ms * 48, 7).toString("base64");
}
