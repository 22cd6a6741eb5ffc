export const turn = (n) => [
  { role: "user", content: `q${n}` },
  { role: "assistant", content: `a${n}` },
];

export const toolTurn = (n) => [
  { role: "user", content: `q${n}` },
  { role: "assistant", content: [{ type: "tool-call", id: `c${n}`, name: "look", args: {} }] },
  { role: "tool", content: [{ type: "tool-result", callId: `c${n}`, name: "look", content: `r${n}` }] },
  { role: "assistant", content: `a${n}` },
];
