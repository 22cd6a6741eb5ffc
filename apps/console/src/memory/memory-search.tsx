import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { MessageSquare, Search, SearchX, Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "react-router";
import { keyHeaders } from "../api/credentials";
import { path, request } from "../api/request";
import { IconButton } from "../ui/button";
import { TextField } from "../ui/fields";
import { capitalize } from "../ui/format";
import { Empty, Loaded } from "../ui/states";
import { Time } from "../ui/time";
import { useSettled } from "../ui/use-settled";
import { MEMORY_KINDS, type MemoryKind } from "./memory";
import { ForgetDialog } from "./memory-dialog";

interface Hit {
  id: string;
  content: string;
  score: number;
  source: MemoryKind | "turn";
  createdAt: number;
  sessionId?: string;
  role?: string;
}

export function MemorySearch(): ReactNode {
  const [typed, setTyped] = useState("");
  const q = useSettled(typed.trim());
  const search = useQuery({
    queryKey: ["memories", "search", q],
    queryFn: ({ signal }) =>
      request<{ results: Hit[] }>("/api/memories/search", {
        query: { q, topK: 20 },
        headers: keyHeaders(),
        signal,
      }),
    enabled: q !== "",
    placeholderData: keepPreviousData,
  });

  return (
    <>
      <TextField
        type="search"
        label="Search memories and past messages"
        placeholder="Where do I live?"
        maxLength={1000}
        value={typed}
        onChange={setTyped}
      />
      {q === "" ? (
        <Empty icon={Search} title="Search as an agent does">
          The results are ranked as they are for a model, each with its score.
        </Empty>
      ) : (
        <Loaded query={search}>
          {({ results }) =>
            results.length === 0 ? (
              <Empty icon={SearchX} title="Nothing matches">
                Try other words, or fewer.
              </Empty>
            ) : (
              <ol className="card list" aria-label="Results">
                {results.map((hit) => (
                  <HitRow key={`${hit.sessionId} ${hit.id}`} hit={hit} best={results[0]?.score ?? 1} />
                ))}
              </ol>
            )
          }
        </Loaded>
      )}
    </>
  );
}

function HitRow({ hit, best }: { hit: Hit; best: number }): ReactNode {
  const { source, content, score, role, sessionId, createdAt } = hit;
  const [forgets, setForgets] = useState(false);
  const Icon = source === "turn" ? MessageSquare : MEMORY_KINDS[source].icon;
  return (
    <li className="memory">
      <span className="emblem">
        <Icon />
      </span>
      <div>
        <p className="verbatim excerpt">{content}</p>
        <p className="hint">
          {source === "turn" && sessionId ? (
            <Link to={path`/chat/${sessionId}`}>{role === "user" ? "You said" : "An agent said"}</Link>
          ) : (
            capitalize(source)
          )}{" "}
          · <Time at={createdAt} />
        </p>
      </div>
      <div className="row">
        {source !== "turn" && <IconButton icon={Trash2} label="Forget" onClick={() => setForgets(true)} />}
        <span className="score" title="Score">
          {score.toFixed(3)}
          <span className="track">
            <span style={{ width: `${(100 * score) / best}%` }} />
          </span>
        </span>
      </div>
      {forgets && <ForgetDialog memory={hit} onClose={() => setForgets(false)} />}
    </li>
  );
}
