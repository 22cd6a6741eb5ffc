import { isObject, parseJson } from "@keelson/contracts";

export interface CallFragment {
  index?: number | null;
  id?: string | null;
  function?: { name?: string | null; arguments?: unknown } | null;
  custom?: { name?: string; input?: string };
  /** Gemini's compatible API puts a call's signature here. */
  extra_content?: object | null;
}

export interface AssembledCall {
  index: number | undefined;
  id: string;
  name: string;
  args: string;
  extra: object | undefined;
}

/** Adds a fragment to the call that it continues, or starts one. A `whole` fragment always starts one. */
export function addFragment(calls: AssembledCall[], fragment: CallFragment, whole: boolean): void {
  const given = fragment.function?.arguments ?? fragment.custom?.input ?? "";
  const piece: AssembledCall = {
    index: fragment.index ?? undefined,
    id: fragment.id ?? "",
    name: fragment.function?.name ?? fragment.custom?.name ?? "",
    args: typeof given === "string" ? given : JSON.stringify(given),
    extra: fragment.extra_content ?? undefined,
  };
  const call = whole ? undefined : continuedCall(calls, piece);
  if (!call) {
    if (whole || piece.id || piece.name || piece.args) calls.push(piece);
    return;
  }
  call.id ||= piece.id;
  if (piece.name !== call.name) call.name += piece.name;
  call.args += piece.args;
  call.extra ??= piece.extra;
}

/** Servers leave out indexes and ids, give every call the same one, or repeat the name on each fragment. */
function continuedCall(calls: AssembledCall[], piece: AssembledCall): AssembledCall | undefined {
  const { index, id, name, args } = piece;
  const peers = index === undefined ? calls : calls.filter((call) => call.index === index);
  const sameId = id ? peers.findLast((call) => call.id === id) : undefined;
  const call = sameId ?? peers.at(-1);
  if (!call) return name || id ? undefined : calls.at(-1);
  if (!name || !call.name) return call;
  if (id && call.id && !sameId) return undefined;
  if (name !== call.name) return sameId && !call.args ? call : undefined;
  return args.trimStart().startsWith("{") && isObject(parseJson(call.args)) ? undefined : call;
}
