import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useNavigate } from "react-router";
import { queryClient, refresh } from "../api/query-client";
import { ApiError, type Issue, path, request } from "../api/request";
import { useSettled } from "../ui/use-settled";
import { blueprintOf, type Draft, type Entity, merged, type Section } from "./section";
import { DONE } from "./unsaved-guard";

export interface Editing<Blueprint> {
  draft: Draft<Blueprint>;
  isChanged: boolean;
  /** Whether the server has validated it, and found nothing wrong. */
  isValid: boolean;
  isSaving: boolean;
  error: Error | null;
  replace(value: Partial<Blueprint>): void;
  /** Saves it over this version, which by default is the one that was loaded. */
  save(version?: number): void;
  /** Drops the changes, and loads what is stored. */
  reload(): Promise<void>;
}

export function useDraft<Blueprint extends object>(
  section: Section<Blueprint>,
  entity?: Entity<Blueprint>,
): Editing<Blueprint> {
  const { noun, route, nameOf } = section;
  const navigate = useNavigate();
  const [edited, replace] = useState<Partial<Blueprint>>();
  const stored = entity ? blueprintOf(entity) : section.blank;
  const value = edited ?? stored;
  const isChanged = JSON.stringify(value) !== JSON.stringify(stored);
  const address = entity ? path`/admin/${route}/${nameOf(entity) ?? ""}` : path`/admin/${route}`;

  const saving = useMutation({
    mutationFn: (version: number | undefined) =>
      request<Entity<Blueprint>>(address, { method: entity ? "PUT" : "POST", body: { ...value, version } }),
    async onSuccess(saved): Promise<void> {
      const name = nameOf(saved) ?? "";
      await refresh("admin", "runnables");
      if (!entity) return navigate(path`/${noun}s/edit/${name}`, { replace: true, state: DONE });
      queryClient.setQueryData(["entity", route, name], saved);
      // What was typed while it was being saved stays.
      replace((current) => (current === value ? undefined : current));
    },
  });

  const body = useSettled(edited);
  const validates =
    isChanged && body !== undefined && Boolean(entity || section.validatesAtOnce || saving.isError);
  const validation = useQuery({
    queryKey: ["validation", address, body],
    queryFn: ({ signal }) =>
      request<{ issues: Issue[] }>(`${address}/validate`, { method: "POST", body, signal }),
    enabled: validates,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const refused = saving.error instanceof ApiError ? saving.error.body.issues : undefined;
  const found = validates ? validation.data?.issues : undefined;
  const issues = found ?? refused ?? [];

  return {
    draft: {
      value,
      issues,
      isNew: !entity,
      isReadOnly: entity?.readOnly === true,
      set: (changes) => replace(merged(value, changes)),
      errorAt: (...keys) =>
        issues.find((issue) => keys.every((key, index) => issue.path[index] === key))?.message,
    },
    isChanged,
    isValid: found?.length === 0 && body === edited && !validation.isPlaceholderData,
    isSaving: saving.isPending,
    error: refused?.length ? null : saving.error,
    replace,
    save: (version = entity?.version) => saving.mutate(version),
    async reload(): Promise<void> {
      await refresh("entity", "admin", "runnables");
      replace(undefined);
      saving.reset();
    },
  };
}
