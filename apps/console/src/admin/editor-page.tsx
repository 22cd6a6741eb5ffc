import { useQuery } from "@tanstack/react-query";
import { MessageSquare, Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link, useNavigate, useParams } from "react-router";
import { refresh } from "../api/query-client";
import { path, request } from "../api/request";
import { referenceTo } from "../api/runnables";
import { Button } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { capitalize, firstFew } from "../ui/format";
import { Page } from "../ui/page";
import { Loaded, Notice } from "../ui/states";
import { Time } from "../ui/time";
import { Editor } from "./editor";
import type { Entity, Section } from "./section";
import { DONE } from "./unsaved-guard";

export function EditorPage<Blueprint extends object>({
  section,
}: {
  section: Section<Blueprint>;
}): ReactNode {
  const { name } = useParams();
  if (name !== undefined) return <ExistingPage key={name} section={section} name={name} />;
  return (
    <Page title={`New ${section.noun}`} back={backTo(section.noun)}>
      <Editor section={section} />
    </Page>
  );
}

function ExistingPage<Blueprint extends object>({
  section,
  name,
}: {
  section: Section<Blueprint>;
  name: string;
}): ReactNode {
  const { noun, route } = section;
  const [deletes, setDeletes] = useState(false);
  const navigate = useNavigate();
  const address = path`/admin/${route}/${name}`;
  // It is loaded anew only when asked, since a new version replaces what is in the form.
  const query = useQuery({
    queryKey: ["entity", route, name],
    queryFn: () => request<Entity<Blueprint>>(address),
    staleTime: Number.POSITIVE_INFINITY,
    gcTime: 0,
  });
  const entity = query.data;

  async function remove(): Promise<void> {
    await request(address, { method: "DELETE", query: { version: entity?.version } });
    await refresh("runnables");
    await navigate(backTo(noun).to, { state: DONE });
  }

  const actions = entity && (
    <>
      {noun !== "toolkit" && (
        <Link className="button" to={path`/chat?with=${referenceTo({ kind: noun, name })}`}>
          <MessageSquare /> Try it in the chat
        </Link>
      )}
      {!entity.readOnly && (
        <Button icon={Trash2} onClick={() => setDeletes(true)}>
          Delete
        </Button>
      )}
    </>
  );
  return (
    <Page title={name} lead={entity && <Byline entity={entity} />} back={backTo(noun)} actions={actions}>
      {entity?.readOnly && (
        <Notice>
          This {noun} comes from the server's {entity.source}, and can only be changed there.
        </Notice>
      )}
      {entity?.problem && <Notice tone="error">It is stored, but not live. {entity.problem}</Notice>}
      {entity?.toolNames?.[0] && (
        <Notice tone="success">Agents can have its tools: {firstFew(entity.toolNames)}.</Notice>
      )}
      <Loaded query={query}>
        {(loaded) => loaded.source !== "code" && <Editor section={section} entity={loaded} />}
      </Loaded>
      {deletes && (
        <Dialog
          title={`Delete ${name}?`}
          confirm="Delete"
          danger
          onConfirm={remove}
          onClose={() => setDeletes(false)}
        >
          <p>
            The {noun} stops being served at once. Runs that are working will finish.
            {noun !== "toolkit" && " Those that wait for a person cannot go on without it."}
          </p>
        </Dialog>
      )}
    </Page>
  );
}

function Byline({
  entity: { version, updatedAt, updatedBy, usedBy = [] },
}: {
  entity: Entity<unknown>;
}): ReactNode {
  const users = usedBy.length > 0 && ` Used by ${usedBy.map(({ name }) => name).join(", ")}.`;
  if (!updatedAt) return users;
  return (
    <>
      Version {version}, saved <Time at={updatedAt} />
      {updatedBy && ` by ${updatedBy}`}.{users}
    </>
  );
}

function backTo(noun: string): { to: string; label: string } {
  return { to: `/${noun}s`, label: `${capitalize(noun)}s` };
}
