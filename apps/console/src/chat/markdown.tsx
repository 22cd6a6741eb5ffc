import { lazy, memo, type ReactNode, Suspense } from "react";
import { Boundary } from "../ui/boundary";

// The parser is a third of the console's code, so the first page does not wait for it.
const loading = import("./rendered-markdown");
const Rendered = lazy(() => loading);

/** HTML in the text is shown as text. So is all of a text that is nested too deeply to parse. */
export const Markdown = memo(function Markdown({ text }: { text: string }): ReactNode {
  const plain = <p className="verbatim">{text}</p>;
  return (
    <div className="markdown">
      <Boundary fallback={plain}>
        <Suspense fallback={plain}>
          <Rendered text={text} />
        </Suspense>
      </Boundary>
    </div>
  );
});
