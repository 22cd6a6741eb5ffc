import { type ReactNode, useState } from "react";
import { fitsHeader, providerKeys, setProviderKey } from "../api/credentials";
import { Dialog } from "../ui/dialog";
import { TextField } from "../ui/fields";
import { Notice } from "../ui/states";

export function KeyDialog({ providers, onClose }: { providers: string[]; onClose(): void }): ReactNode {
  const [keys, setKeys] = useState(providerKeys);
  // A provider's name becomes part of a header's.
  const names = [...new Set([...providers, ...Object.keys(keys)])].filter((name) => /^[\w.-]+$/.test(name));

  function save(): void {
    const given = Object.entries(keys).map(([provider, key]) => [provider, key.trim()] as const);
    const [wrong] = given.find(([, key]) => key && !fitsHeader(key)) ?? [];
    if (wrong) throw new Error(`The key for ${wrong} has a space or a character that no key has.`);
    for (const [provider, key] of given) setProviderKey(provider, key || undefined);
  }

  return (
    <Dialog title="Use your own provider key" confirm="Save" onConfirm={save} onClose={onClose}>
      <p>
        It replaces the server's key for your runs. It stays in this tab, goes only in a request's header, and
        is never stored by the server.
      </p>
      {names.map((provider) => (
        <TextField
          key={provider}
          type="password"
          label={`Key for ${provider}`}
          placeholder="Empty: use the server's key"
          value={keys[provider]}
          onChange={(key) => setKeys({ ...keys, [provider]: key })}
        />
      ))}
      {names.length === 0 && (
        <Notice>No agent here is on a provider yet. Create one under Agents, and then give your key.</Notice>
      )}
    </Dialog>
  );
}
