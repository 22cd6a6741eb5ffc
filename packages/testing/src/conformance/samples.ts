/** Strings that some database or driver alters, confuses or treats as syntax. All differ. */
export const AWKWARD_STRINGS: readonly string[] = [
  ...["a", "A", "a ", " a", "a\0", "a\0b", "\0", "\n", "a\r\n", "\t", "\x7f", "~", "~0061", " 20"],
  // Composed and decomposed, and pairs that a collation or a case fold would join.
  ...["\u00e9", "e\u0301", "e", "ß", "ss", "İ", "\ufeffa", "\u2028"],
  // Lone surrogates, what they decay to, and a pair that UTF-8 and UTF-16 order differently.
  ...["\ud800", "\udc00", "\udc00\ud800", "\ufffd", "\uffff", "😀", "日本語"],
  ...[
    "%",
    "%25",
    "%2F",
    "_",
    "*",
    "?",
    "[a]",
    ".",
    "..",
    "/",
    "\\",
    "\\u0000",
    ":",
    "a:b",
    "{a}",
    "$a",
    "a.b",
  ],
  ...["'", '"', "'; --", "__proto__", "constructor", "null", "1", "01", "1.0", "10", "9"],
];

export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

/** 512 code units that neither compress nor fit in one byte, ending in `last`. */
export function longestKey(last: string): string {
  return String.fromCharCode(...range(511).map((index) => 0x4e00 + ((index * 7919) % 20_000))) + last;
}

/** About 5 MB in UTF-8, with no two stretches alike. */
export function largeText(): string {
  return range(5000)
    .map((index) => `${index}é`.padEnd(1048, "x"))
    .join("");
}

/** JSON that a database's own JSON type, or a script that parses it, would change. */
export function awkwardValues(): unknown[] {
  return [
    ...[null, false, true, 0, "", [], {}, [[]], [null], { a: {} }, "{}", '"quoted"'],
    ...[0.1 + 0.2, 1e21, 5e-324, Number.MAX_SAFE_INTEGER, -Number.MAX_VALUE],
    { zebra: 1, b: 2, apple: 3, "": 4 },
    { $set: { "a.b": 1 }, _id: 2, $date: 3 },
    JSON.parse('{"__proto__":{"a":1}}'),
    Object.fromEntries(AWKWARD_STRINGS.map((text) => [text, text])),
    range(120).reduce<unknown>((inner) => ({ inner }), "deep"),
    ...AWKWARD_STRINGS,
  ];
}
