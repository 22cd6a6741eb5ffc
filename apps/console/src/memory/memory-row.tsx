import { ChevronRight, Pencil, Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { IconButton } from "../ui/button";
import { capitalize, count } from "../ui/format";
import { Time } from "../ui/time";
import { MEMORY_KINDS, type Memory } from "./memory";
import { ForgetDialog, MemoryDialog } from "./memory-dialog";
import { SourceQuote } from "./source-quote";

export function MemoryRow({ memory }: { memory: Memory }): ReactNode {
  const { kind, content, sources, updatedAt, supersededAt } = memory;
  const [dialog, setDialog] = useState<"correct" | "forget">();
  const [showsSources, setShowsSources] = useState(false);
  const { icon: Icon } = MEMORY_KINDS[kind];
  const close = (): void => setDialog(undefined);

  return (
    <li className="memory">
      <span className="emblem">
        <Icon />
      </span>
      <div>
        <p className="verbatim">{supersededAt ? <del>{content}</del> : content}</p>
        <p className="hint">
          {capitalize(kind)} · {supersededAt && "outdated "}
          <Time at={supersededAt ?? updatedAt} /> ·{" "}
          {sources.length === 0 ? (
            "added directly"
          ) : (
            <button
              type="button"
              className="link"
              aria-expanded={showsSources}
              onClick={() => setShowsSources(!showsSources)}
            >
              from {count(sources.length, "message")}
              <ChevronRight className="chevron" />
            </button>
          )}
        </p>
        {showsSources && sources.map((source) => <SourceQuote key={source.messageId} {...source} />)}
      </div>
      <div className="row">
        {!supersededAt && <IconButton icon={Pencil} label="Correct" onClick={() => setDialog("correct")} />}
        <IconButton icon={Trash2} label="Forget" onClick={() => setDialog("forget")} />
      </div>
      {dialog === "correct" && <MemoryDialog memory={memory} onClose={close} />}
      {dialog === "forget" && <ForgetDialog memory={memory} onClose={close} />}
    </li>
  );
}
