import type { FilePart, ImagePart } from "@keelson/contracts";
import type { TurnLog } from "./turn/turn-log.js";
import type { WorkspaceLayout } from "./workspace/guidance.js";

/**
 * One of the program's sessions. With no `directory`, it is in the folder that the program was started in.
 * @internal
 */
export interface SessionPlace {
  session: string;
  directory?: string;
}

/** @internal */
export interface TurnIds extends SessionPlace {
  turn: string;
}

/** @internal */
export interface TurnSetup extends Partial<SessionPlace> {
  turn: string;
  system: string;
}

/** @internal */
export interface Prompt {
  text: string;
  files: ((FilePart | ImagePart) & { data: string; mediaType: string })[];
}

/** @internal */
export interface BackendTurn {
  /** All that has happened in the turn, from its start. */
  readonly log: TurnLog;
  /** Stops following the turn, which goes on and can be picked up. */
  leave(): void;
  /** Stops the turn if it is still going, and frees what it holds. It never rejects. */
  end(): Promise<void>;
}

/** @internal */
export interface OpenedTurn extends BackendTurn {
  /** Not the one that was asked for, if the program no longer has that. */
  readonly session: string;
  send(prompt: Prompt): Promise<void>;
}

/**
 * What differs between programs. Each method starts the program if need be, and rejects with a coded error.
 * @internal
 */
export interface Backend {
  /** Such as "OpenCode". */
  readonly label: string;
  readonly layout: WorkspaceLayout;
  /** Whether someone else runs the program, perhaps with other folders than ours. */
  readonly isAttached: boolean;
  /** What the program was given in confidence, and may echo. */
  readonly secrets: readonly string[];
  /** Rejects if something that it needs is not installed. It starts nothing. */
  check(): Promise<void>;
  start(): Promise<void>;
  /** Readies a session for a prompt, and stops any turn that is still waiting in it. */
  open(setup: TurnSetup): Promise<OpenedTurn>;
  /** A turn whose prompt was sent earlier, unless the program has lost it. */
  pickUp(ids: TurnIds): Promise<BackendTurn | undefined>;
  deleteSession(location: SessionPlace): Promise<void>;
  close(): Promise<void>;
}
