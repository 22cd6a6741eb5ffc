import type { Message, Part } from "@a2a-js/sdk";
import type { InputAnswer } from "@keelson/contracts";
import type { ask } from "@keelson/core/authoring";
import * as z from "zod";
import { dataPart, textPart } from "../a2a/parts.js";
import { joinText } from "./remote-task.js";

/** Something that a remote task needs from a person. */
export interface RemoteRequest {
  /** Its id there. */
  id: string;
  question: Parameters<typeof ask>[2];
  toPart(answer: InputAnswer): Part;
}

const object = z.record(z.string(), z.unknown());

// How a Keelson server lists them.
const listedSchema = z.object({
  requests: z
    .array(
      z.discriminatedUnion("kind", [
        z.object({ kind: z.literal("approval"), id: z.string(), tool: z.string(), args: object }),
        z.object({
          kind: z.literal("question"),
          id: z.string(),
          prompt: z.string(),
          schema: object.optional(),
          problem: z.string().optional(),
        }),
      ]),
    )
    .min(1),
});

export function requestsOf(status: Message | undefined): RemoteRequest[] {
  const parts = status?.parts ?? [];
  const listed = parts.flatMap(({ content }) => listedSchema.safeParse(content?.value).data?.requests ?? []);
  if (listed.length > 0) {
    return listed.map(({ id, ...question }) => ({
      id,
      question,
      toPart: (answer) => dataPart({ requestId: id, ...answer }),
    }));
  }
  const prompt = joinText([parts]) || "More input is needed.";
  const toPart = ({ value }: InputAnswer): Part =>
    typeof value === "object" && value !== null ? dataPart(value) : textPart(String(value));
  return [{ id: "", question: { kind: "question", prompt }, toPart }];
}
