import { KeyRound, PanelLeft } from "lucide-react";
import { type ReactNode, useState } from "react";
import { providerKeys } from "../api/credentials";
import { KINDS, type Runnable, referenceTo } from "../api/runnables";
import { Button, IconButton } from "../ui/button";
import { capitalize } from "../ui/format";
import { KeyDialog } from "./key-dialog";

interface ChatHeaderProps {
  target: Runnable;
  runnables: Runnable[];
  onChoose(reference: string): void;
  onShowList(): void;
}

export function ChatHeader({ target, runnables, onChoose, onShowList }: ChatHeaderProps): ReactNode {
  const [asksKey, setAsksKey] = useState(false);
  const hasKey = Object.keys(providerKeys()).length > 0;
  const kinds = KINDS.filter((kind) => runnables.some((runnable) => runnable.kind === kind));
  const providers = [target, ...runnables].flatMap(({ provider }) =>
    provider && provider !== "demo" ? provider : [],
  );

  return (
    <div className="chat-header">
      <h1 className="unseen">Chat</h1>
      <IconButton className="narrow-only" icon={PanelLeft} label="Conversations" onClick={onShowList} />
      <select
        aria-label="Chat with"
        value={referenceTo(target)}
        onChange={(event) => onChoose(event.target.value)}
      >
        {kinds.map((kind) => (
          <optgroup key={kind} label={`${capitalize(kind)}s`}>
            {runnables
              .filter((runnable) => runnable.kind === kind)
              .map((runnable) => (
                <option key={runnable.name} value={referenceTo(runnable)}>
                  {runnable.name}
                </option>
              ))}
          </optgroup>
        ))}
      </select>
      <span className="hint clip">{target.description}</span>
      <Button tone="quiet" className={hasKey ? "lit" : ""} icon={KeyRound} onClick={() => setAsksKey(true)}>
        {hasKey ? "Key set" : "Your key"}
      </Button>
      {asksKey && <KeyDialog providers={[...new Set(providers)]} onClose={() => setAsksKey(false)} />}
    </div>
  );
}
