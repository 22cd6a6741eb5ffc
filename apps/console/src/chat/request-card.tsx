import type { ApprovalRequest, InputAnswer, InputRequest, QuestionRequest } from "@keelson/contracts";
import { useMutation } from "@tanstack/react-query";
import { Check, Hand, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { keyHeaders } from "../api/credentials";
import { path, request as send } from "../api/request";
import { Button } from "../ui/button";
import { Code } from "../ui/code";
import { JsonField, NumberField, SelectField, TextArea } from "../ui/fields";
import { ErrorNotice } from "../ui/states";

interface FormProps<Request> {
  request: Request;
  onAnswer(answer: InputAnswer): void;
}

/** It goes away when the run's log shows an answer, from this tab or any other. */
export function RequestCard({ runId, request }: { runId: string; request: InputRequest }): ReactNode {
  const { mutate, error, isPending, isSuccess } = useMutation({
    mutationFn: (answer: InputAnswer) =>
      send(path`/api/runs/${runId}/requests/${request.id}`, {
        method: "POST",
        headers: keyHeaders(),
        body: { ...answer, background: true },
      }),
  });
  return (
    <fieldset
      className="request stack"
      disabled={isPending || isSuccess}
      aria-label={request.kind === "approval" ? `Approval of ${request.tool}` : "Question"}
    >
      {request.kind === "approval" ? (
        <Approval request={request} onAnswer={mutate} />
      ) : (
        <Question request={request} onAnswer={mutate} />
      )}
      <ErrorNotice error={error} />
    </fieldset>
  );
}

function Approval({ request, onAnswer }: FormProps<ApprovalRequest>): ReactNode {
  const [reason, setReason] = useState("");
  return (
    <>
      <p className="ask">
        <Hand />
        <span>
          <strong>{request.requestedBy}</strong> asks to run <code>{request.tool}</code>
        </span>
      </p>
      <Code label="Arguments" value={request.args} />
      <div className="row">
        <Button tone="primary" icon={Check} onClick={() => onAnswer({ approved: true })}>
          Approve
        </Button>
        <Button icon={X} onClick={() => onAnswer({ approved: false, reason: reason.trim() || undefined })}>
          Deny
        </Button>
        <input
          aria-label="Reason for denying"
          placeholder="If you deny it, say why (optional)"
          maxLength={2000}
          value={reason}
          onChange={({ target }) => setReason(target.value)}
        />
      </div>
    </>
  );
}

function Question({ request: { prompt, schema, problem }, onAnswer }: FormProps<QuestionRequest>): ReactNode {
  const [value, setValue] = useState<unknown>();
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        onAnswer({ value });
      }}
    >
      <p className="ask">
        <Hand />
        <span className="verbatim">{prompt}</span>
      </p>
      {problem && <p className="problem">{problem}</p>}
      {schema?.type === "boolean" ? (
        <div className="row">
          <Button tone="primary" icon={Check} onClick={() => onAnswer({ value: true })}>
            Yes
          </Button>
          <Button icon={X} onClick={() => onAnswer({ value: false })}>
            No
          </Button>
        </div>
      ) : (
        <>
          <AnswerField schema={schema} value={value} onChange={setValue} />
          <div className="row">
            <Button type="submit" tone="primary">
              Answer
            </Button>
          </div>
        </>
      )}
    </form>
  );
}

interface AnswerFieldProps {
  schema: QuestionRequest["schema"];
  value: unknown;
  onChange(value: unknown): void;
}

function AnswerField({ schema, value, onChange }: AnswerFieldProps): ReactNode {
  const common = { label: "Your answer", required: true, onChange };
  const text = typeof value === "string" ? value : "";
  const choices: unknown = schema?.enum;
  if (Array.isArray(choices) && choices.every((choice) => typeof choice === "string"))
    return <SelectField {...common} none="Choose…" options={choices} value={text} />;
  if (!schema || schema.type === "string") return <TextArea {...common} value={text} />;
  if (schema.type === "number" || schema.type === "integer")
    return <NumberField {...common} value={typeof value === "number" ? value : undefined} />;
  return <JsonField {...common} hint={`JSON that fits ${JSON.stringify(schema)}`} value={value} />;
}
