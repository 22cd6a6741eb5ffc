import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { bearerAuth } from "@keelson/transport";
import { createVoiceGateway, openaiRealtime, VoiceAgent } from "@keelson/voice";
import { Server } from "socket.io";

const http = createServer();
createVoiceGateway({
  io: new Server(http),
  agents: [new VoiceAgent({ name: "concierge", provider: openaiRealtime("gpt-realtime") })],
  authenticate: bearerAuth({ tokens: [{ token: process.env.ALICE_TOKEN ?? "", userId: "alice" }] }),
});
http.listen(Number(process.env.PORT ?? 3000), "127.0.0.1", () => {
  console.log(`http://127.0.0.1:${(http.address() as AddressInfo).port}/voice`);
});
