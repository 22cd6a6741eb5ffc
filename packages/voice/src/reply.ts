// Brisk speech. It bounds the estimate for a reply whose transcript has run ahead of its audio.
const CHARS_PER_MS = 0.02;

/** One thing that the model says, and how much of it has been heard. Times are from `performance.now()`. */
export class Reply {
  readonly kind = "reply";
  readonly id: string;
  text = "";
  audioMs = 0;
  /** When the audio so far will have been played. */
  endsAt = 0;
  isWhole = false;
  isCut = false;

  constructor(id: string) {
    this.id = id;
  }

  /** Keeps only the words that had been spoken by `now`, and returns how much audio that is. */
  cut(now: number): number {
    const heardMs = Math.max(0, this.audioMs - Math.max(0, this.endsAt - now));
    const share = this.audioMs > 0 ? (this.text.length * heardMs) / this.audioMs : 0;
    this.text = wholeWords(this.text, this.isWhole ? share : Math.min(share, heardMs * CHARS_PER_MS));
    this.endsAt = Math.min(this.endsAt, now);
    // A service refuses a point past the end of the audio.
    return Math.min(Math.round(heardMs), Math.floor(this.audioMs));
  }
}

function wholeWords(text: string, chars: number): string {
  const words = new Intl.Segmenter(undefined, { granularity: "word" }).segment(text);
  return text.slice(0, words.containing(Math.round(chars))?.index).trimEnd();
}
