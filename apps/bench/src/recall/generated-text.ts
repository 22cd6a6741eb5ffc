const VOCABULARY = 50_000;
const FUNCTION_WORDS = "the I to and a of you it is that in my for was with have on but we so".split(" ");
const CONSONANTS = "bcdfghklmnprstvw";
const VOWELS = "aeiou";

/** Seeded sentences: half function words, and half made-up words whose frequencies follow Zipf's law. */
export class GeneratedText {
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  sentence(fewestWords: number, mostWords: number): string {
    const length = fewestWords + this.#below(mostWords - fewestWords + 1);
    return Array.from({ length }, () => this.#word()).join(" ");
  }

  /** Mostly short questions, some with a date, and every fourth a whole message, as an agent's turn gives. */
  queries(count: number): string[] {
    return Array.from({ length: count }, (_, index) => {
      if (index % 4 === 0) return this.sentence(20, 60);
      return `What ${this.sentence(4, 12)}${index % 10 === 1 ? " last month" : ""}?`;
    });
  }

  #word(): string {
    if (this.#random() < 0.5) return FUNCTION_WORDS[this.#below(FUNCTION_WORDS.length)] ?? "";
    // Evenly spread on a logarithmic scale, so that the chance of a rank is in inverse proportion to it.
    let rank = Math.floor(10 * (VOCABULARY / 10) ** this.#random());
    let word = "";
    for (; rank > 0; rank = Math.floor(rank / (CONSONANTS.length * VOWELS.length)))
      word += `${CONSONANTS[rank % CONSONANTS.length]}${VOWELS[Math.floor(rank / CONSONANTS.length) % VOWELS.length]}`;
    return `${word}k`;
  }

  #below(limit: number): number {
    return Math.floor(this.#random() * limit);
  }

  #random(): number {
    this.#state = (Math.imul(this.#state, 1_664_525) + 1_013_904_223) >>> 0;
    return this.#state / 2 ** 32;
  }
}
