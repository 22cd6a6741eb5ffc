import { stem } from "porter2";
import { FUNCTION_WORDS } from "./function-words.js";

/** What a text signals beyond its subject, as bits. */
export const Cue = { self: 1, time: 2, number: 4, name: 8, asking: 16 } as const;

interface Reading {
  /** What is indexed. Empty for a word that says nothing about the subject. */
  readonly term: string;
  readonly cues: number;
}

const SELF = "i im ive me my mine myself";
/** At the start of a sentence, these make it a question. */
const ASKING = `what whats when where which who whom whose why how hows do does did is are was were can could would
  should any wanna`;
const STOP = `a about above after again against all also am an and another anything as at be because been before
  being below between both but by cannot doing done down during each either else ever few for from further get gets
  getting got gotten had has have having he her here hers herself him himself his if in into it its itself just let
  lets may might more most much many must neither no nor not of off on once only onto or other others out over own
  really same shall she so some something such than that thats the their theirs them themselves then there these
  they this those though through to too under until up upon very while will with within without yet we us our ours ourselves
  you u ur ya youre youve your yours yourself yourselves dont doesnt didnt isnt arent wasnt cant wont gonna gotta kinda
  ah haha hahaha hello hey hi hmm lmao lol oh ok okay omg please pls thanks thx um wow yeah yep yes`;
const TIME = `yesterday today tonight tomorrow ago recently lately day days week weeks weekend weekends month months
  year years night morning afternoon evening monday tuesday wednesday thursday friday saturday sunday mon tue tues
  wed thu thurs fri january february march april june july august september october november december jan feb mar
  apr jun jul aug sep sept oct nov dec spring summer autumn winter`;
const NAMES_LIKE_STOP_WORDS = ["Will", "May", "US", "IT", "WHO"];
/** No auxiliary verb follows these. */
const BEFORE_A_NAME = /^(?:is|was|does|did|has|who'?s|about|with|for|from|to|tell|told|ask|asked)$/i;
/** A capital in the middle of a phrase. "Hi Ann" and "thanks, Ann" only address someone. */
const CAPITALISED = /\b[a-z]{1,20} ["“]?([A-Z][A-Za-z]{1,20})/g;
const SUBJECT = /^(?:i|you|u|we|he|she|it|they|the|this|that|there|my)$/i;
export const NUMBERS = "zero one two three four five six seven eight nine ten eleven twelve".split(" ");

/** A word, then those of its forms that a stemmer cannot undo. Most with a second meaning ("rose") are left out. */
const IRREGULAR = `arise arose arisen,awake awoke,beat beaten,become became,begin began begun,bend bent,bite bitten,
  bleed bled,blow blew blown,break broke broken,breed bred,bring brought,build built,burn burnt,buy bought,
  catch caught,choose chose chosen,come came,creep crept,deal dealt,dig dug,draw drew drawn,dream dreamt,
  drink drank drunk,drive drove driven,eat ate eaten,fall fell fallen,feed fed,feel felt,fight fought,find found,
  flee fled,fly flew flown,forbid forbade forbidden,forget forgot forgotten,forgive forgave forgiven,
  freeze froze frozen,give gave given,go goes went gone,grow grew grown,hang hung,hear heard,hide hid hidden,
  hold held,keep kept,know knew known,lay laid,lead led,leap leapt,learn learnt,leave left,lend lent,light lit,
  lose lost,make made,mean meant,meet met,mistake mistook mistaken,overcome overcame,pay paid,rebuild rebuilt,
  rewrite rewrote rewritten,ride rode ridden,ring rang rung,rise risen,run ran,say said,see saw seen,seek sought,
  sell sold,send sent,sew sewn,shake shook shaken,shine shone,shoot shot,show shown,shrink shrank shrunk,
  sing sang sung,sink sank sunk,sleep slept,slide slid,speak spoke spoken,speed sped,spell spelt,spend spent,
  spill spilt,spin spun,stand stood,steal stole stolen,stick stuck,sting stung,strike struck,swear swore sworn,
  sweep swept,swim swam swum,swing swung,take took taken,teach taught,tear tore torn,tell told,think thought,
  throw threw thrown,undergo underwent undergone,understand understood,wake woke woken,wear wore worn,weep wept,
  win won,withdraw withdrew withdrawn,write wrote written,
  child children kid kids,foot feet,goose geese,half halves,knife knives,loaf loaves,man men,mouse mice,
  person people ppl,shelf shelves,thief thieves,tooth teeth,wife wives,wolf wolves,woman women,bus buses,
  mother mom moms mum mommy mummy,father dad dads daddy,grandmother grandma granny,grandfather grandpa,
  birthday bday,favorite favourite favourites fav fave faves,color colour colours,boyfriend bf,girlfriend gf,
  picture pic pics,appointment appt,message msg,tomorrow tmrw tmr`;

let specialWords: Map<string, Reading> | undefined;

/** `word` is in lower case. The stemmer leaves other scripts alone. */
export function readWord(word: string): Reading {
  specialWords ??= listSpecialWords();
  return specialWords.get(word) ?? { term: stem(word), cues: 0 };
}

/**
 * Capitals give them away ("Will likes IT", but not "Will you"), or their place does ("who is will").
 * `previous` is empty at the start of a sentence.
 */
export function isNameLikeStopWord(token: string, previous: string, next: string): boolean {
  if (NAMES_LIKE_STOP_WORDS.includes(token)) return previous !== "" || !SUBJECT.test(next);
  return (token === "will" || token === "may") && BEFORE_A_NAME.test(previous) && !SUBJECT.test(next);
}

/** Names show by their capitals, so a text that is written with none, but for "I", may hold one too. */
export function mayHoldName(text: string): boolean {
  if (!/[A-Z][A-Za-z]/.test(text)) return true;
  for (const [, word = ""] of text.matchAll(CAPITALISED))
    if (!(readWord(word.toLowerCase().replace(/days$/, "day")).cues & Cue.time)) return true;
  return false;
}

function listSpecialWords(): Map<string, Reading> {
  const words = new Map<string, Reading>();
  const split = (list: string): string[] => list.trim().split(/\s+/);
  for (const word of [STOP, ...Object.values(FUNCTION_WORDS)].flatMap(split))
    words.set(word, { term: "", cues: 0 });
  for (const word of split(SELF)) words.set(word, { term: "", cues: Cue.self });
  for (const word of split(ASKING)) words.set(word, { term: "", cues: Cue.asking });
  for (const word of split(TIME)) words.set(word, { term: stem(word), cues: Cue.time });
  // "One" is a pronoun more often than a count.
  for (const [value, word] of NUMBERS.entries())
    words.set(word, value === 1 ? { term: "", cues: 0 } : { term: String(value), cues: Cue.number });
  for (const [base = "", ...forms] of IRREGULAR.split(",").map(split))
    for (const form of forms) words.set(form, words.get(base) ?? { term: stem(base), cues: 0 });
  return words;
}
