import { NUMBERS } from "./english.js";

export const DAY = 86_400_000;

/** From `start` up to `end`, in milliseconds since 1970. Days are those of UTC. */
export interface Period {
  readonly start: number;
  readonly end: number;
  /** The text gave no year ("in June"), so any year may be meant. */
  readonly yearly?: boolean;
}

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const WEEKDAYS = "sun mon tue wed thu fri sat".split(" ");
/** The month in which each starts, north of the equator. */
const SEASONS: Readonly<Record<string, number>> = { spring: 2, summer: 5, fall: 8, autumn: 8, winter: 11 };
const VAGUE_COUNTS: Readonly<Record<string, number>> = { a: 1, an: 1, couple: 2, few: 3, several: 4 };
const STEPS: Readonly<Record<string, number>> = { last: -1, past: -1, previous: -1, this: 0, next: 1 };

const MONTH =
  "(jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)";
const WEEKDAY = "(sunday|mon(?:day)?|tue(?:s|sday)?|wed(?:nesday)?|thu(?:rs|rsday)?|fri(?:day)?|saturday)";
const SEASON = `(${Object.keys(SEASONS).join("|")})`;
const YEAR = String.raw`((?:19|20)\d\d)`;
const DATE = String.raw`([12]\d|3[01]|0?[1-9])(?:st|nd|rd|th)?`;
const COUNT = String.raw`(\d{1,3}|${[...NUMBERS, ...Object.keys(VAGUE_COUNTS)].join("|")})(?: of)?`;
const UNIT = "(day|weekend|week|month|year)s?";
const STEP = `(${Object.keys(STEPS).join("|")})`;

type Rule = readonly [pattern: string, read: (groups: string[], now: number) => Period[]];

/** Where two match at the same place, the first wins. No pattern repeats without a bound. */
const RULES: readonly Rule[] = [
  [
    String.raw`${YEAR}[-/.](\d\d?)[-/.](\d\d?)(?:t\d\d)?`,
    ([y, m, d], now): Period[] => day(y, Number(m) - 1, d, now),
  ],
  [
    String.raw`(\d\d?)[-/.](\d\d?)[-/.]${YEAR}`,
    ([a, b, y], now): Period[] => [
      ...day(y, Number(a) - 1, b, now),
      ...(a === b ? [] : day(y, Number(b) - 1, a, now)),
    ],
  ],
  [`${DATE} (?:of )?${MONTH}(?:,? ?${YEAR})?`, ([d, m, y], now): Period[] => day(y, monthOf(m), d, now)],
  [
    String.raw`${MONTH}\.? (?:the )?${DATE}(?:(?:, ?| )${YEAR})?`,
    ([m, d, y], now): Period[] => day(y, monthOf(m), d, now),
  ],
  [`${MONTH},? (?:of )?${YEAR}`, ([m, y]): Period[] => [months(Number(y), monthOf(m), 1)]],
  [`${SEASON} (?:of )?${YEAR}`, ([s = "", y]): Period[] => [months(Number(y), SEASONS[s] ?? 0, 3)]],
  [
    `(?:the last|past) ${COUNT} ${UNIT}`,
    ([n, u], now): Period[] => [{ start: shift(now, u, -countOf(n)).start, end: now + 1 }],
  ],
  [`${COUNT} ${UNIT} (?:ago|back)`, ([n, u], now): Period[] => [shift(now, u, -countOf(n))]],
  [`in ${COUNT} ${UNIT}`, ([n, u], now): Period[] => [shift(now, u, countOf(n))]],
  // "The last week of May" and "last week before the move" don't count from now.
  [`${STEP} ${UNIT}(?! of| before)`, ([s = "", u], now): Period[] => [shift(now, u, STEPS[s] ?? 0)]],
  [`${STEP} ${MONTH}(?!,? \\d)`, ([s, m], now): Period[] => [nearest(now, s, monthOf(m), 1)]],
  [`${STEP} ${SEASON}`, ([s, name = ""], now): Period[] => [nearest(now, s, SEASONS[name] ?? 0, 3)]],
  [`(last|past|this|next|on) ${WEEKDAY}`, ([s, name = ""], now): Period[] => [weekday(now, s, name)]],
  [
    String.raw`(?:in|during|since|of|early|late|mid)[ -]${MONTH}(?![,.]? (?:of |the )?\d)`,
    ([m], now): Period[] => [{ ...nearest(now, "this", monthOf(m), 1), yearly: true }],
  ],
  [`(?:in|during|since|of|year) ${YEAR}(?![-/.]\\d)`, ([y]): Period[] => [months(Number(y), 0, 12)]],
  ["day before yesterday", (_, now): Period[] => [shift(now, "day", -2)]],
  ["day after tomorrow", (_, now): Period[] => [shift(now, "day", 2)]],
  ["yesterday|last night", (_, now): Period[] => [shift(now, "day", -1)]],
  ["today|tonight|this (?:morning|afternoon|evening)", (_, now): Period[] => [shift(now, "day", 0)]],
  ["tomorrow", (_, now): Period[] => [shift(now, "day", 1)]],
];

const MAX_PERIODS = 4;

let patterns: { any: RegExp; each: RegExp[] } | undefined;

/** The first few dates in English or in figures, and the text without them. Relative ones count from `now`. */
export function readDates(text: string, now: number): { periods: Period[]; rest: string } {
  patterns ??= {
    any: new RegExp(String.raw`\b(?:${RULES.map(([pattern]) => pattern).join("|")})\b`, "gi"),
    each: RULES.map(([pattern]) => new RegExp(`^(?:${pattern})$`)),
  };
  const { any, each } = patterns;
  const periods: Period[] = [];
  const rest = text.replace(any, (phrase) => {
    if (periods.length >= MAX_PERIODS) return phrase;
    const before = periods.length;
    for (const [index, [, read]] of RULES.entries()) {
      const groups = each[index]?.exec(phrase.toLowerCase())?.slice(1);
      if (!groups) continue;
      periods.push(...read(groups, now).filter(({ start, end }) => start < end));
      break;
    }
    return periods.length > before ? " " : phrase;
  });
  return { periods, rest };
}

/** The same days, `years` earlier or later. */
export function shiftYears({ start, end }: Period, years: number): Period {
  const move = (time: number): number => new Date(time).setUTCFullYear(yearOf(time) + years);
  return { start: move(start), end: move(end) };
}

function yearOf(time: number): number {
  return new Date(time).getUTCFullYear();
}

function monthOf(name = ""): number {
  return MONTHS.indexOf(name.slice(0, 3));
}

function countOf(word = ""): number {
  return VAGUE_COUNTS[word] ?? (NUMBERS.includes(word) ? NUMBERS.indexOf(word) : Number(word));
}

/** Empty if the calendar has no such day. */
function day(year: string | undefined, month: number, date: string | undefined, now: number): Period[] {
  const start = Date.UTC(year ? Number(year) : yearOf(now), month, Number(date));
  return new Date(start).getUTCMonth() === month ? [{ start, end: start + DAY, yearly: !year }] : [];
}

function days(first: number, count: number): Period {
  return { start: first * DAY, end: (first + count) * DAY };
}

function months(year: number, first: number, count: number): Period {
  return { start: Date.UTC(year, first), end: Date.UTC(year, first + count) };
}

/** The day, week, weekend, month or year that is `steps` away from the one that holds `now`. */
function shift(now: number, unit: string | undefined, steps: number): Period {
  const date = new Date(now);
  const today = Math.floor(now / DAY);
  const monday = today - ((date.getUTCDay() + 6) % 7) + 7 * steps;
  if (unit === "day") return days(today + steps, 1);
  if (unit === "week") return days(monday, 7);
  if (unit === "weekend") return days(monday + 5, 2);
  if (unit === "month") return months(yearOf(now), date.getUTCMonth() + steps, 1);
  return months(yearOf(now) + steps, 0, 12);
}

/** The last such months to have ended, the next to begin, or this year's. */
function nearest(now: number, step: string | undefined, first: number, count: number): Period {
  const around = [-2, -1, 0, 1].map((years) => months(yearOf(now) + years, first, count));
  const thisYears = months(yearOf(now), first, count);
  if (step === "this") return around.find(({ start, end }) => start <= now && now < end) ?? thisYears;
  return (
    (step === "next" ? around.find(({ start }) => start > now) : around.findLast(({ end }) => end <= now)) ??
    thisYears
  );
}

function weekday(now: number, step: string | undefined, name: string): Period {
  const ahead = (WEEKDAYS.indexOf(name.slice(0, 3)) - new Date(now).getUTCDay() + 7) % 7;
  const offset = step === "this" ? ahead : step === "next" ? ahead || 7 : ahead - 7;
  return days(Math.floor(now / DAY) + offset, 1);
}
