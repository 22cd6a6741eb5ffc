import { readFileSync } from "node:fs";

export interface Turn {
  id: string;
  name: string;
  content: string;
  createdAt: Date;
}

export interface Question {
  text: string;
  category: number;
  /** The ids of the turns that hold the answer. */
  evidence: string[];
}

export interface Conversation {
  sessions: Turn[][];
  questions: Question[];
}

interface Sample {
  conversation: Record<string, unknown>;
  qa: { question: string; category: number; evidence: string[] }[];
}

interface SampleTurn {
  dia_id: string;
  speaker: string;
  text: string;
  blip_caption?: string;
}

/** Questions of the fifth category have no answer in the conversation, by design. */
export const CATEGORIES = ["Multi-hop", "Temporal", "Open-domain", "Single-hop"];

export function readLocomo(file: string): Conversation[] {
  const samples: Sample[] = JSON.parse(readFileSync(file, "utf8"));
  return samples.map(({ conversation, qa }) => {
    const sessions: Turn[][] = [];
    for (let number = 1; conversation[`session_${number}`]; number++) {
      const createdAt = readTime(String(conversation[`session_${number}_date_time`]));
      const turns = conversation[`session_${number}`] as SampleTurn[];
      sessions.push(
        turns.map(({ dia_id: id, speaker: name, text, blip_caption: caption }) => {
          return { id, name, content: caption ? `${text}\n${caption}` : text, createdAt };
        }),
      );
    }
    const ids = new Set(sessions.flat().map(({ id }) => id));
    const questions = qa
      .filter(({ category }) => category <= CATEGORIES.length)
      .map(({ question: text, category, evidence }) => {
        return { text, category, evidence: readEvidence(evidence).filter((id) => ids.has(id)) };
      });
    return { sessions, questions };
  });
}

/** A few labels hold several ids ("D8:6; D9:17"), a stray colon or a leading zero. */
function readEvidence(labels: readonly string[]): string[] {
  const found = [...labels.join(" ").matchAll(/D:?(\d+):(\d+)/g)];
  return [...new Set(found.map(([, session, turn]) => `D${Number(session)}:${Number(turn)}`))];
}

/** "1:56 pm on 8 May, 2023" */
function readTime(text: string): Date {
  const [time, date] = text.split(" on ");
  return new Date(`${date} ${time} UTC`);
}
