import { type MemoryEntry, type MemoryProvider, type OwnerScope, ownerFor } from "@keelson/contracts";

type Scope = [sessionId?: string, owner?: OwnerScope];

/**
 * Lets a provider be called as one that keys by organisation, whether or not it does.
 * @internal
 */
export function keepingOrgsApart(provider: MemoryProvider): MemoryProvider {
  const as = <Owner extends OwnerScope>(owner: Owner): Owner => ownerFor(provider, owner);
  const within = (scope: Scope): Scope => (scope[1] ? [scope[0], as(scope[1])] : scope);
  const optional = <Name extends "page" | "revision" | "lock">(name: Name): MemoryProvider[Name] => {
    const method = provider[name] as ((options: OwnerScope) => unknown) | undefined;
    return (method &&
      ((options: OwnerScope): unknown => method.call(provider, as(options)))) as MemoryProvider[Name];
  };
  return {
    keysByOrg: true,
    read: (options) => provider.read(as(options)),
    write: (messages, options) => provider.write(messages, as(options)),
    clear: provider.clear && (async (...scope): Promise<void> => provider.clear?.(...within(scope))),
    entries:
      provider.entries &&
      (async (...scope): Promise<MemoryEntry[]> => {
        const entries = (await provider.entries?.(...within(scope))) ?? [];
        const { userId, orgId } = scope[1] ?? {};
        return orgId === undefined ? entries : entries.map((entry) => ({ ...entry, userId, orgId }));
      }),
    page: optional("page"),
    revision: optional("revision"),
    lock: optional("lock"),
  };
}
