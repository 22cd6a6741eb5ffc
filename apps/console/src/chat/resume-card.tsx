import { useMutation } from "@tanstack/react-query";
import { KeyRound } from "lucide-react";
import type { ReactNode } from "react";
import { keyHeaders } from "../api/credentials";
import { path, request } from "../api/request";
import { Button } from "../ui/button";
import { ErrorNotice } from "../ui/states";

/** The server never stores a caller's key, so a run that outlives its process needs that key again. */
export function ResumeCard({ runId, providers }: { runId: string; providers: string[] }): ReactNode {
  const { mutate, error, isPending } = useMutation({
    mutationFn: () =>
      request(path`/api/runs/${runId}/resume`, {
        method: "POST",
        headers: keyHeaders(),
        body: { background: true },
      }),
  });
  return (
    <div className="request stack">
      <p className="ask">
        <KeyRound />
        <span>The server was restarted, and needs your key for {providers.join(" and ")} again.</span>
      </p>
      <ErrorNotice error={error} />
      <div className="row">
        <Button tone="primary" busy={isPending} onClick={() => mutate()}>
          Go on with my key
        </Button>
      </div>
    </div>
  );
}
