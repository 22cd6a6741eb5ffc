import type { ReactNode } from "react";
import { Link } from "react-router";
import type { Runnable } from "../api/runnables";
import { Button } from "../ui/button";
import { KindIcon } from "../ui/kind-icon";

const DEMO_PROMPTS = ["What is 6 × 7?", "My name is Ada", "What is my name?"];
const PROMPTS = ["What can you do?", "What do you remember about me?"];

export function Welcome({ target, onPick }: { target: Runnable; onPick(input: string): void }): ReactNode {
  const isDemo = target.provider === "demo";
  // A workflow takes a task, and not small talk.
  const prompts = isDemo ? DEMO_PROMPTS : target.kind === "workflow" ? [] : PROMPTS;
  return (
    <div className="welcome">
      <span className="emblem">
        <KindIcon kind={target.kind} />
      </span>
      <h2>
        {target.kind === "workflow" ? "Start" : "Talk to"} <em>{target.name}</em>
      </h2>
      <p className="lead">{target.description ?? `Your message is this ${target.kind}'s input.`}</p>
      <div className="row">
        {prompts.map((prompt) => (
          <Button key={prompt} onClick={() => onPick(prompt)}>
            {prompt}
          </Button>
        ))}
      </div>
      {isDemo && (
        <p className="hint">
          This agent runs on a few demo rules. For a real model, restart the server with a key such as{" "}
          <code>OPENAI_API_KEY</code>, or <Link to="/agents/new">create an agent</Link>.
        </p>
      )}
    </div>
  );
}
