import { CONTENDERS, type Figures, MEASURES, type Measure } from "./measures.js";

const PANEL = { width: 420, height: 170 };
const ROW = 20;
const LABEL_WIDTH = 110;
const BAR_WIDTH = 240;

/** An SVG with a panel of bars for each measure. It has its own background, so it reads on any page. */
export function chartOf(figures: Figures): string {
  const [width, height] = [2 * PANEL.width, Math.ceil(MEASURES.length / 2) * PANEL.height + 10];
  const panels = MEASURES.map((measure, index) => {
    const offset = `${(index % 2) * PANEL.width + 16} ${Math.floor(index / 2) * PANEL.height + 28}`;
    return `<g transform="translate(${offset})">\n${panelOf(measure, figures[measure.id] ?? {})}\n</g>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="12" fill="#24292f">`,
    "<title>Keelson beside other agent frameworks. Shorter is better.</title>",
    `<rect width="${width}" height="${height}" rx="8" fill="#ffffff"/>`,
    ...panels,
    "</svg>\n",
  ].join("\n");
}

function panelOf({ title, unit, digits }: Measure, values: Record<string, number>): string {
  const longest = Math.max(...Object.values(values));
  const bars = Object.entries(values)
    .sort(([, one], [, other]) => one - other)
    .map(([name, value], row) => {
      const [y, length] = [12 + row * ROW, Math.max(Math.round((value / longest) * BAR_WIDTH), 1)];
      return (
        `<text y="${y + 11}">${CONTENDERS[name]}</text>` +
        `<rect x="${LABEL_WIDTH}" y="${y}" width="${length}" height="14" fill="${name === "keelson" ? "#0b7a75" : "#b8c0c8"}"/>` +
        `<text x="${LABEL_WIDTH + length + 6}" y="${y + 11}">${value.toFixed(digits)}</text>`
      );
    });
  return [`<text font-weight="bold">${title} (${unit})</text>`, ...bars].join("\n");
}
