import { KeelsonError } from "@keelson/contracts";

// The parser's work for each tag grows with the depth.
const MAX_DEPTH = 1000;

export interface HtmlVisitor {
  /** What it returns is called when the element closes. */
  open(tag: string, attributes: Record<string, string>): (() => void) | undefined;
  text(text: string): void;
}

export async function walkHtml(html: string, visitor: HtmlVisitor): Promise<void> {
  const { Parser } = await import("htmlparser2");
  const closers: ((() => void) | undefined)[] = [];
  new Parser({
    onopentag(tag, attributes): void {
      if (closers.push(visitor.open(tag, attributes)) <= MAX_DEPTH) return;
      throw new KeelsonError("limit_exceeded", `The page nests its elements past the limit of ${MAX_DEPTH}.`);
    },
    onclosetag: (): void => closers.pop()?.(),
    ontext: (text): void => visitor.text(text),
  }).end(html);
}
