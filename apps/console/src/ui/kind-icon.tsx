import { Bot, Users, Workflow } from "lucide-react";
import type { ReactNode } from "react";
import type { Kind } from "../api/runnables";

export const KIND_ICONS = { agent: Bot, team: Users, workflow: Workflow };

export function KindIcon({ kind }: { kind: Kind }): ReactNode {
  const Icon = KIND_ICONS[kind];
  return <Icon />;
}
