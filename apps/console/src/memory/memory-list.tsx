import { Brain, Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { hasStatus } from "../api/request";
import { usePages } from "../api/use-pages";
import { Button } from "../ui/button";
import { Checkbox } from "../ui/fields";
import { capitalize } from "../ui/format";
import { Empty, Loaded, More } from "../ui/states";
import { MEMORY_KINDS, type Memory } from "./memory";
import { MemoryDialog } from "./memory-dialog";
import { MemoryRow } from "./memory-row";

export function MemoryList(): ReactNode {
  const [kind, setKind] = useState("");
  const [showsOld, setShowsOld] = useState(false);
  const [adds, setAdds] = useState(false);
  const memories = usePages<Memory>("memories", { kind, superseded: String(showsOld) });

  if (hasStatus(memories.error, 404)) {
    return (
      <Empty icon={Brain} title="No agent has long-term memory">
        Turn on an agent's memory, and what it learns shows here.
      </Empty>
    );
  }
  return (
    <>
      <div className="row toolbar">
        <select aria-label="Kind" value={kind} onChange={({ target }) => setKind(target.value)}>
          <option value="">All kinds</option>
          {Object.keys(MEMORY_KINDS).map((name) => (
            <option key={name} value={name}>
              {capitalize(name)}
            </option>
          ))}
        </select>
        <Checkbox label="Include outdated" checked={showsOld} onChange={setShowsOld} />
        <Button tone="primary" icon={Plus} onClick={() => setAdds(true)}>
          Add a memory
        </Button>
      </div>
      <Loaded query={memories}>
        {(all) =>
          all.length === 0 ? (
            <Empty icon={Brain} title={kind ? "Nothing of this kind" : "Nothing is noted yet"}>
              An agent that learns facts notes them after each turn, and you can add one yourself. Past
              conversations are remembered either way: look under Search.
            </Empty>
          ) : (
            <ul className="card list" aria-label="Memories">
              {all.map((memory) => (
                <MemoryRow key={memory.id} memory={memory} />
              ))}
            </ul>
          )
        }
      </Loaded>
      <More query={memories} />
      {adds && <MemoryDialog onClose={() => setAdds(false)} />}
    </>
  );
}
