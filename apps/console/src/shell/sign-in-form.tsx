import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { fitsHeader, token } from "../api/credentials";
import type { Me } from "../api/me";
import { hasStatus, request } from "../api/request";
import { Button } from "../ui/button";
import { TextField } from "../ui/fields";

const REFUSED = "The server does not accept this token.";

export function SignInForm({ hint, needsAdmin }: { hint: string; needsAdmin?: boolean }): ReactNode {
  const [typed, setTyped] = useState("");
  const signIn = useMutation({
    async mutationFn(): Promise<void> {
      // People paste the whole link, or the whole header.
      const given = typed.trim().replace(/^.*#token=|^Bearer\s+/i, "");
      if (!fitsHeader(given)) throw new Error("A token has no spaces, accents or curly quotes.");
      const me = await request<Me>("/api/me", { headers: { authorization: `Bearer ${given}` } }).catch(
        (error) => {
          throw hasStatus(error, 401) ? new Error(REFUSED) : error;
        },
      );
      if (needsAdmin && !me.admin) throw new Error("This is not an admin's token.");
      token.set(given);
      // Nothing that was loaded for the user before stays.
      location.reload();
    },
  });

  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        signIn.mutate();
      }}
    >
      <TextField
        label="Token"
        type="password"
        required
        hint={hint}
        error={signIn.error?.message}
        value={typed}
        onChange={setTyped}
      />
      <Button type="submit" tone="primary" busy={signIn.isPending}>
        Sign in
      </Button>
    </form>
  );
}
