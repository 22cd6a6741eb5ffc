/** A POST as an SDK has built it. */
export interface HttpRequest {
  url: string;
  headers: Headers;
  body: string;
}

export type ReplyHead = Pick<Response, "status" | "statusText" | "headers">;

/** One request on its way. */
export interface Transfer {
  readonly head: Promise<ReplyHead>;
  /** The next piece of the body, or `undefined` at its end. */
  read(): Promise<Uint8Array | undefined>;
  cancel(): void;
}

export function fetchTransfer(send: typeof fetch, { url, headers, body }: HttpRequest): Transfer {
  const controller = new AbortController();
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  const begin = async (): Promise<Response> => {
    const response = await send(url, { method: "POST", headers, body, signal: controller.signal });
    reader = response.body?.getReader();
    return response;
  };
  return {
    head: begin(),
    read: async () => (await reader?.read())?.value,
    cancel(): void {
      // A custom `fetch` may ignore the signal.
      reader?.cancel().catch(() => {});
      controller.abort();
    },
  };
}
