import { type Corpus, dayTerm } from "./corpus.js";
import { DAY, type Period, shiftYears } from "./dates.js";
import type { Entry } from "./entry.js";
import { rarity, WEIGHTS } from "./weights.js";

/** A day earlier allows for the speaker's time zone, which is unknown. */
const SLACK_BEFORE = DAY;
const SLACK_AFTER = 10 * DAY;
const YEARS = [1, 0, -1, -2, -3, -4, -5, -6, -7, -8, -9, -10];
const MAX_DAYS = 400;

/** The time that a query asks about. */
export class Timeframe {
  readonly weight: number;
  /** One that is not, such as "tonight", is more often said in passing than asked about. */
  readonly isPast: boolean;
  /** The terms of its days that have documents: those within it from the newest, then those near it. */
  readonly days: readonly string[];
  readonly #periods: Period[] = [];

  constructor(corpus: Corpus, periods: readonly Period[], now: number) {
    this.isPast = periods.some(({ end, yearly }) => yearly || end <= now);
    const days = new Map<string, number>();
    let count = 0;
    for (const period of periods.flatMap((one) =>
      one.yearly ? YEARS.map((by) => shiftYears(one, by)) : one,
    )) {
      const first = Math.max(period.start - SLACK_BEFORE, period.end - MAX_DAYS * DAY);
      const before = count;
      for (let time = period.end + SLACK_AFTER - DAY / 2; time >= first; time -= DAY) {
        const term = dayTerm(time);
        const share = closeness(time, period) * corpus.count(term);
        if (share > 0) days.set(term, Math.max(closeness(time, period), days.get(term) ?? 0));
        count += share;
      }
      if (count > before || !periods.some(({ yearly }) => yearly)) this.#periods.push(period);
    }
    this.days = [...days].sort(([, a], [, b]) => b - a).map(([term]) => term);
    this.weight = WEIGHTS.date * rarity(count, corpus.size);
  }

  /** 1 for a document that was said in this time or speaks of it, and less for one said near it. */
  match({ doc, periods }: Entry): number {
    let best = 0;
    for (const asked of this.#periods) {
      if (periods?.some((told) => isAbout(told, asked))) return 1;
      best = Math.max(best, closeness(doc.at, asked));
    }
    return best;
  }
}

function closeness(time: number, { start, end }: Period): number {
  if (time >= start && time < end) return 1;
  const distance = time < start ? (start - time) / SLACK_BEFORE : (time - end) / SLACK_AFTER;
  return distance < 1 ? WEIGHTS.nearDate * (1 - distance) : 0;
}

/** "Last week" is about each of its days, but "last year" is too vague for that. */
function isAbout(told: Period, asked: Period): boolean {
  const overlaps = told.start < asked.end && asked.start < told.end;
  return overlaps && told.end - told.start <= 7 * (asked.end - asked.start);
}
