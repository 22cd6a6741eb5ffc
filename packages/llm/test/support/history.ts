import * as z from "zod";

export const weather = {
  name: "weather",
  description: "The forecast",
  parameters: z.object({ city: z.string() }),
};
export const pixel = { type: "image", mediaType: "image/png", data: "iVBORw0KGgo=" };

export const user = (content) => ({ role: "user", content });
export const assistant = (content) => ({ role: "assistant", content });
export const call = (id, args = { city: "Oslo" }, name = "weather") => ({
  type: "tool-call",
  id,
  name,
  args,
});
export const result = (callId, content = "Rain") => ({
  type: "tool-result",
  callId,
  name: "weather",
  content,
});
export const results = (...content) => ({ role: "tool", content });

/** The messages that follow a response with tool calls, as storage would give them back. */
export function answered(response) {
  const answers = response.toolCalls.map(({ id }, index) => result(id, `result ${index}`));
  return JSON.parse(JSON.stringify([response.message, results(...answers)]));
}
