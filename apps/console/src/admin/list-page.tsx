import { Lock, Plus } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "react-router";
import { path } from "../api/request";
import { capitalize, firstFew } from "../ui/format";
import { Page } from "../ui/page";
import { Empty, Loaded } from "../ui/states";
import type { Entity, Section } from "./section";
import { useAdmin } from "./use-admin";

export function ListPage<Blueprint>({ section }: { section: Section<Blueprint> }): ReactNode {
  const { noun, route, icon, lead, nameOf } = section;
  const entities = useAdmin<Entity<Blueprint>[]>(route);
  const isEmpty = entities.data?.length === 0;
  const create = (
    <Link className="button primary" to="new">
      <Plus /> New {noun}
    </Link>
  );
  return (
    <Page
      title={`${capitalize(noun)}s`}
      lead={!isEmpty && lead}
      actions={entities.data && !isEmpty && create}
    >
      <Loaded query={entities}>
        {(all) =>
          isEmpty ? (
            <Empty icon={icon} title={`No ${noun}s yet`} action={create}>
              {lead}
            </Empty>
          ) : (
            <ul className="cards">
              {all.map((entity) => (
                <EntityCard key={`${entity.source} ${nameOf(entity)}`} section={section} entity={entity} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Page>
  );
}

function EntityCard<Blueprint>({
  section,
  entity,
}: {
  section: Section<Blueprint>;
  entity: Entity<Blueprint>;
}): ReactNode {
  const name = section.nameOf(entity) ?? "";
  const Icon = section.iconOf?.(entity) ?? section.icon;
  return (
    <li>
      <Link className="card tile" to={path`edit/${name}`}>
        <div className="row">
          <span className="emblem">
            <Icon />
          </span>
          <h2 className="clip">{name}</h2>
        </div>
        <p className={entity.problem ? "problem" : "hint"}>
          {entity.problem ?? entity.description ?? firstFew(entity.toolNames ?? [])}
        </p>
        <div className="row">
          {entity.problem && <span className="badge error">Not live</span>}
          {section.factsOf(entity).map(
            (fact) =>
              fact && (
                <span key={fact} className="badge">
                  {fact}
                </span>
              ),
          )}
          {entity.readOnly && (
            <span className="badge">
              <Lock /> {entity.source}
            </span>
          )}
        </div>
      </Link>
    </li>
  );
}
