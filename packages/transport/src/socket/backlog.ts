import type { Socket } from "socket.io";

const FULL_CHARACTERS = 256 * 1024;

/** What a socket has been given and not yet handed to the network. Socket.IO itself would buffer without end. */
export class Backlog {
  #characters = 0;
  #waiting: (() => void)[] = [];
  readonly #socket: Socket;

  constructor(socket: Socket) {
    this.#socket = socket;
    const add = ({ data }: { data?: { length: number } }): void => {
      this.#characters += data?.length ?? 0;
    };
    const clear = (): void => {
      this.#characters = 0;
      for (const wake of this.#waiting.splice(0)) wake();
    };
    socket.conn.on("packetCreate", add).on("drain", clear);
    // The connection may live on for another namespace.
    socket.once("disconnect", () => {
      socket.conn.off("packetCreate", add).off("drain", clear);
      clear();
    });
  }

  get isFull(): boolean {
    return this.#characters >= FULL_CHARACTERS && this.#socket.connected;
  }

  /** Calls `send` once there is room, or the socket has closed. */
  async whenThereIsRoom(send: () => void): Promise<void> {
    while (this.isFull) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    send();
  }
}
