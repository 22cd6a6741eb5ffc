import { readFile, writeFile } from "node:fs/promises";
import { SqliteStorage } from "@keelson/memory-sqlite";
import { openaiRealtime, VoiceAgent } from "@keelson/voice";

const agent = new VoiceAgent({
  provider: openaiRealtime("gpt-realtime", { voice: "marin" }),
  instructions: "You are a friendly concierge. Keep it short.",
  memory: { storage: new SqliteStorage("agents.db"), userFacts: true },
  turnDetection: "manual",
});

const question = await readFile("question.pcm");
const call = await agent.connect({ userId: "user-42" });
for (let at = 0; at < question.length; at += 48_000) call.sendAudio(question.subarray(at, at + 48_000));
call.endTurn();

const answer: Uint8Array[] = [];
for await (const event of call) {
  if (event.type === "audio") answer.push(event.data);
  if (event.type === "transcript") console.log(`${event.role}: ${event.text}`);
  if (event.type === "error" || event.type === "closed") throw new Error(event.error?.message);
  if (event.type === "turn.completed") break;
}
await writeFile("answer.pcm", answer);
await agent.memory?.drain();
