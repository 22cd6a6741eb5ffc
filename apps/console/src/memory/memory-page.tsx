import "./memory.css";
import { useMutation } from "@tanstack/react-query";
import { Brain, Download, Eraser } from "lucide-react";
import { type ReactNode, useState } from "react";
import { NavLink, useParams } from "react-router";
import { useMe } from "../api/me";
import { queryClient } from "../api/query-client";
import { request } from "../api/request";
import { Button } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { toJson } from "../ui/format";
import { Page } from "../ui/page";
import { Empty, ErrorNotice } from "../ui/states";
import { ContextPreview } from "./context-preview";
import { MemoryList } from "./memory-list";
import { MemorySearch } from "./memory-search";

export function MemoryPage(): ReactNode {
  const { view } = useParams();
  const userId = useMe().data?.userId;
  const [erases, setErases] = useState(false);
  const download = useMutation({ mutationFn: downloadAll });

  if (!userId) {
    return (
      <Page title="Memory">
        <Empty icon={Brain} title="Anonymous callers are not remembered">
          Memory belongs to a user. Give the server <code>auth</code> in its config, and sign in.
        </Empty>
      </Page>
    );
  }
  const actions = (
    <>
      <Button icon={Download} busy={download.isPending} onClick={() => download.mutate()}>
        Export
      </Button>
      <Button icon={Eraser} onClick={() => setErases(true)}>
        Forget everything
      </Button>
    </>
  );
  return (
    <Page
      title="Memory"
      lead={
        <>
          What the agents know about <strong>{userId}</strong>, and where they learnt it.
        </>
      }
      actions={actions}
    >
      <ErrorNotice error={download.error} />
      <nav className="tabs" aria-label="Views of memory">
        <NavLink to="/memory" end>
          Known
        </NavLink>
        <NavLink to="/memory/search">Search</NavLink>
        <NavLink to="/memory/context">What the model gets</NavLink>
      </nav>
      {view === "search" ? <MemorySearch /> : view === "context" ? <ContextPreview /> : <MemoryList />}
      {erases && (
        <Dialog
          title="Forget everything?"
          confirm="Forget everything"
          danger
          onConfirm={forgetAll}
          onClose={() => setErases(false)}
        >
          <p>
            This removes every memory, conversation and run of <strong>{userId}</strong>, for all agents. It
            cannot be undone.
          </p>
        </Dialog>
      )}
    </Page>
  );
}

async function downloadAll(): Promise<void> {
  const href = URL.createObjectURL(
    new Blob([toJson(await request("/api/memories/export"))], { type: "application/json" }),
  );
  Object.assign(document.createElement("a"), { href, download: "keelson-memory.json" }).click();
  URL.revokeObjectURL(href);
}

async function forgetAll(): Promise<void> {
  await request("/api/memories", { method: "DELETE" });
  await queryClient.resetQueries({ predicate: ({ queryKey }) => queryKey[0] !== "me" });
}
