import { defineKeyFamily, defineTool, type KeyFamily, type Storage, type Tool } from "@keelson/contracts";
import * as z from "zod";

export const drafts: KeyFamily = defineKeyFamily({
  pattern: "drafts/<owner>/<session>/<id>/",
  kind: "record",
  holds: "A reply that the user has not sent yet",
});

export function draftTool(storage: Storage): Tool {
  return defineTool({
    name: "save_draft",
    description: "Keeps a reply for later",
    parameters: z.object({ text: z.string() }),
    async execute({ text }, context): Promise<string> {
      await storage.put(drafts.key(context, context.sessionId, context.idempotencyKey), { text });
      return "Saved.";
    },
  });
}
