import { walkHtml } from "../services/walk-html.js";

const UNSEEN = /^(script|style|template|svg|iframe|select)$/;
const BLOCK =
  /^(title|p|div|br|hr|h[1-6]|li|ul|ol|dt|dd|tr|table|pre|blockquote|section|article|header|footer|nav|main|aside|form|figure)$/;
// A short relative link can stand for a long URL, so without these the text could dwarf its page.
const MAX_LINKS = 5000;
const MAX_LINK_LENGTH = 500;

/** A page's words, with its headings, lists and links in Markdown: a fraction of the tokens of its HTML. */
export async function pageText(html: string, base: URL): Promise<string> {
  const lines: string[] = [];
  let line = "";
  let marker = "";
  let links = 0;
  let unseen = 0;
  let preformatted = 0;
  const endLine = (): void => {
    const words = preformatted ? line.trimEnd() : line.replace(/\s+/g, " ").trim();
    line = "";
    if (!words) return;
    lines.push(marker + words);
    marker = "";
  };

  await walkHtml(html, {
    open(tag, attributes): (() => void) | undefined {
      if (unseen || UNSEEN.test(tag) || "hidden" in attributes) {
        unseen++;
        return (): void => void unseen--;
      }
      if (tag === "td" || tag === "th") line += line ? " | " : "";
      if (tag === "img" && attributes.alt) line += ` ${attributes.alt} `;
      if (tag === "a" && links++ < MAX_LINKS) {
        const link =
          attributes.href && !attributes.href.startsWith("#") && URL.parse(attributes.href, base.href);
        if (!link || !/^https?:$/.test(link.protocol) || link.href.length > MAX_LINK_LENGTH) return undefined;
        // After its words, and not around them, since a link may hold whole blocks.
        return (): void => {
          line += ` <${link.href}>`;
        };
      }
      if (!BLOCK.test(tag)) return undefined;
      endLine();
      if (tag === "li") marker = "- ";
      if (/^h\d$/.test(tag)) marker = `${"#".repeat(Number(tag[1]))} `;
      if (tag === "pre") preformatted++;
      return (): void => {
        endLine();
        marker = "";
        if (tag === "pre") preformatted--;
      };
    },
    text(text): void {
      if (!unseen && (line || preformatted || text.trim())) line += text;
    },
  });
  endLine();
  return lines.join("\n");
}
