import { advanceRun, type OwnedRuns, type RunState } from "@keelson/core";
import type { Response } from "express";
import { closeSignal, openEventStream, writeEvent } from "../http/sse.js";
import { waitsAfter } from "../rest/views.js";
import { type Chunk, deltaChunk, finishChunk, usageChunk, waitingNotice } from "./replies.js";
import { RunningText } from "./running-text.js";

// Until the stream opens, a failure can still have its own status. Proxies won't wait for ever, though.
const OPEN_AFTER_MS = 10_000;

export interface StreamOptions {
  runs: OwnedRuns;
  run: RunState;
  model: string;
  includeUsage: boolean;
}

/** Streams the run until it ends or waits, and resolves to its state. If it failed, the reply is left open. */
export async function streamCompletion(response: Response, options: StreamOptions): Promise<RunState> {
  const { runs, run, model, includeUsage } = options;
  const signal = closeSignal(response);
  const text = new RunningText();
  const write = (chunk: Chunk): Promise<void> =>
    writeEvent(response, includeUsage ? { usage: null, ...chunk } : chunk);
  const open = (): void => {
    if (response.headersSent) return;
    openEventStream(response);
    void write(deltaChunk(run, model, { role: "assistant", content: "" }));
  };
  const say = async (field: "content" | "reasoning_content", words: string): Promise<void> => {
    if (!words) return;
    open();
    await write(deltaChunk(run, model, { [field]: words }));
  };
  const isLast = waitsAfter(run);

  let ended = run;
  const timer = setTimeout(open, OPEN_AFTER_MS);
  try {
    for await (const event of runs.events(run.runId, { signal })) {
      ended = advanceRun(ended, event);
      if (event.type === "reasoning.delta") await say("reasoning_content", event.text);
      await say("content", text.add(event));
      if (isLast(event)) break;
    }
  } finally {
    clearTimeout(timer);
  }

  if (ended.status === "failed" || ended.status === "canceled") return ended;
  open();
  await say("content", text.paragraph(waitingNotice(ended)));
  await write(finishChunk(ended, model));
  if (includeUsage) await write(usageChunk(ended, model));
  response.end("data: [DONE]\n\n");
  return ended;
}
