import type { ReactNode } from "react";
import ReactMarkdown, { type Components } from "react-markdown";
import remarkGfm from "remark-gfm";
import { Code } from "../ui/code";

const PLUGINS = [remarkGfm];

const COMPONENTS: Components = {
  a: ({ href, children }) => <ExternalLink href={href}>{children}</ExternalLink>,
  // Loading an image would send its address, and whatever a model put in it, to another server.
  img: ({ src, alt }) => <ExternalLink href={src}>Image: {alt || src}</ExternalLink>,
  input: ({ checked }) => (
    <input type="checkbox" checked={checked} disabled aria-label={checked ? "Done" : "To do"} />
  ),
  // biome-ignore lint/a11y/noNoninteractiveTabindex: a wide table must scroll by keyboard too
  table: ({ children }) => <table tabIndex={0}>{children}</table>,
  pre({ node }): ReactNode {
    const [code] = node?.children ?? [];
    if (code?.type !== "element") return null;
    const language = String(code.properties.className ?? "").replace("language-", "");
    const text = code.children.map((child) => (child.type === "text" ? child.value : "")).join("");
    return <Code label={language || "Code"} value={text.replace(/\n$/, "")} />;
  },
};

function ExternalLink({ href = "", children }: { href?: string; children: ReactNode }): ReactNode {
  if (!/^(https?:\/\/|mailto:)/i.test(href)) return children;
  return (
    <a href={href} title={href} target="_blank" rel="noreferrer">
      {children}
    </a>
  );
}

export default function RenderedMarkdown({ text }: { text: string }): ReactNode {
  return (
    <ReactMarkdown remarkPlugins={PLUGINS} components={COMPONENTS}>
      {text}
    </ReactMarkdown>
  );
}
