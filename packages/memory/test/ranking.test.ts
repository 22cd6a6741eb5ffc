import { describe, expect, it } from "vitest";
import { LexicalIndex } from "../src/ranking/lexical-index.js";

const DAY = 86_400_000;
// A Wednesday.
const now = Date.UTC(2024, 4, 15, 12);

function indexOf(docs) {
  const index = new LexicalIndex();
  for (const [n, doc] of docs.entries())
    index.add({ key: `k${n}`, at: now, ...(typeof doc === "string" ? { text: doc } : doc) });
  return index;
}
const texts = (index, query, options = {}) =>
  index.search(query, { topK: 10, now, ...options }).map(({ doc }) => doc.text);
const find = (docs, query) => texts(indexOf(docs), query);
const chat = (thread, lines) =>
  lines.map((text, n) => ({ text, thread, role: n % 2 ? "assistant" : "user" }));

describe("words", () => {
  const OTHERS = [
    "The invoice was late",
    "今天天气很好",
    "Это хорошая погода",
    "Order XY-999 for bob@other.org",
  ];

  it.each([
    ["running", "She runs daily"],
    ["buy", "I bought it"],
    ["child", "Our children"],
    ["mother", "my mum's"],
    ["CAFE", "at the café"],
    ["caf\u00e9", "cafe\u0301"],
    ["strasse", "Die Straße"],
    ["istanbul", "İSTANBUL"],
    ["lodz", "Łódź"],
    ["wifi", "ｗｉｆｉ"],
    ["Anna", "Anna’s bike"],
    ["οδος", "ΟΔΌΣ"],
    ["собака", "Гуляю с собакой"],
    ["كتاب", "هذا كِتَاب"],
    ["किताब", "यह किताब है"],
    ["寿司", "我最喜欢吃寿司了"],
    ["猫", "我有一只猫"],
    ["ラーメン", "昨日ﾗｰﾒﾝを食べました"],
    ["iphone", "新しいiPhoneを買った"],
    ["서울", "저는 서울에서 살아요"],
    ["กาแฟ", "ฉันชอบดื่มกาแฟ"],
    ["🍕", "tonight 🍕🍺"],
    ["3", "three cats"],
    ["1200", "It cost $1,200."],
    ["abc123", "Ticket ABC-123 is open"],
    ["ABC-123", "ticket abc123"],
    ["c++", "I write C++"],
    ["Will", "I met Will there"],
    ["who is will", "User's son is Will"],
    ["will's", "went out with will"],
    ["what about may?", "May's piano"],
    ["resturant", "a fine restaurant"],
    ["restaurant", "a fine resturant"],
    ["recieve", "did not receive it"],
    ["retsaurant", "a fine restaurant"],
    ["reztaurant", "a fine restaurant"],
    ["retaurant", "a fine restaurant"],
    ["fur", "Cat fur everywhere"],
    ["uber", "Took an Uber home"],
    ["photo", "a photograph"],
    ["roadtrip", "our road trip"],
    ["ice cream", "icecream"],
  ])("%s finds %s alone", (query, text) => {
    expect(find([...OTHERS, text], query)).toEqual([text]);
  });

  it.each([
    ["ann.lee@example.com", "Write to ann.lee@example.com.", "Ann Lee, example com"],
    ["v1.2.3", "We run v1.2.3 in production now", "v3.2.1"],
    ["C#", "I write C# at work", "I write C"],
    [
      "machine learning",
      "machine learning needs patient teachers",
      "learning needs patient machine teachers",
    ],
    ["dog bites man", "A dog bites a man", "The man bites the dog"],
    ["horse", "a horse", "a hoarse"],
    ["red bike", "red paint on an old bike", "red red red red"],
  ])("%s ranks %s over %s", (query, better, worse) => {
    expect(find([worse, better, ...OTHERS], query)[0]).toBe(better);
  });

  it.each(["", "  ?! ", "what is the", "zebra", "house", "4712", "constructor __proto__", "\ud800\0"])(
    "%j finds nothing",
    (query) => {
      expect(find(["What is the horse called?", "room 4711", ""], query)).toEqual([]);
    },
  );

  it.each([
    ["Wie ist der Name meiner Tochter?", "Meine Tochter heißt Lena", "Wie ist das Wetter in der Stadt?"],
    ["¿Cuál es el nombre de mi hija?", "Mi hija se llama Ana", "¿Cuál es el precio de mi billete?"],
    ["Où sont mes clés ?", "Les clés sont ici", "Où sont mes amis ?"],
    ["Где мой паспорт?", "Паспорт в столе", "Где мой кофе?"],
    ["it will rain", "Heavy rain", "User's son is Will"],
  ])("the function words of %s find nothing", (query, match, other) => {
    expect(find([match, other], query)).toEqual([match]);
  });

  it("reads the first 20,000 characters of a document and 4,000 of a query", () => {
    const index = indexOf([`alpha ${"filler ".repeat(1_500_000)} omega`]);
    expect(texts(index, "alpha")).toHaveLength(1);
    expect(texts(index, "omega")).toHaveLength(0);
    expect(texts(index, `alpha ${"other ".repeat(2_000_000)}`)).toHaveLength(1);
    expect(texts(index, `${"other ".repeat(2_000_000)} alpha`)).toHaveLength(0);
  });

  it.each(["a", "a-", "1,", "1 ", "\u0301\u0323", "語", "in May ", "A "])("survives 10 MB of %j", (piece) => {
    const text = `needle ${piece.repeat(10_000_000 / piece.length)}`;
    expect(indexOf([text]).search(text, { topK: 1, now })).toHaveLength(1);
  });
});

describe("dates", () => {
  const on = (date, text = date) => ({ text: `gym ${text}`, at: Date.parse(`${date}T10:00Z`), key: date });
  const DATES = ["2022-07-04", "2023-06-20", "2023-12-25", "2024-03-08", "2024-04-20", "2024-05-07"];
  const index = indexOf(
    [...DATES, "2024-05-11", "2024-05-14", "2024-05-15"].map((date) => on(date, "visit")),
  );

  it.each([
    ["today", "2024-05-15"],
    ["yesterday", "2024-05-14"],
    ["four days ago", "2024-05-11"],
    ["last weekend", "2024-05-11"],
    ["last Tuesday", "2024-05-14"],
    ["last month", "2024-04-20"],
    ["a couple of months ago", "2024-03-08"],
    ["last summer", "2023-06-20"],
    ["last December", "2023-12-25"],
    ["in June", "2023-06-20"],
    ["in 2022", "2022-07-04"],
    ["in March 2024", "2024-03-08"],
    ["on 7 May, 2024", "2024-05-07"],
    ["on May 7th", "2024-05-07"],
    ["on Dec. 25", "2023-12-25"],
    ["on 2024-03-08", "2024-03-08"],
    ["on 25.12.2023", "2023-12-25"],
    ["on 12/25/2023", "2023-12-25"],
  ])("%s means %s, with a subject and without", (phrase, date) => {
    for (const query of [`gym ${phrase}`, `What did I do ${phrase}?`])
      expect(index.search(query, { topK: 1, now })[0].doc.key).toBe(date);
  });

  it("counts a date in a text from when it was said", () => {
    const docs = [
      on("2024-01-10", "in two weeks"),
      on("2024-02-20", "tomorrow"),
      on("2024-04-01", "3 months ago"),
    ];
    expect(find(docs, "What is on 24 January 2024?")[0]).toBe("gym in two weeks");
    expect(find(docs, "21 February")).toEqual(["gym tomorrow"]);
  });

  it("takes neither a day that does not exist nor the verb for a date", () => {
    expect(texts(index, "on 37 March")).toEqual([]);
    expect(texts(index, "2024-02-37")).toEqual([]);
    expect(texts(index, "you may")).toEqual([]);
  });
});

describe("a date in passing", () => {
  const old = { text: "I'm allergic to shellfish", thread: "old", role: "user", at: now - 60 * DAY };
  const builds = (at, count) =>
    chat(
      `${at}`,
      Array.from({ length: count }, (_, n) => `The Helm build ${n} failed`),
    ).map((doc) => ({ ...doc, at }));
  const earlier = builds(now - 30 * DAY, 600);

  it.each([
    ["any allergies I should mention at dinner tonight?", 0],
    ["what did I say about allergies today", 0],
    ["I ate out yesterday, what am I allergic to?", 1],
  ])("does not push out the words of %j", (query, daysAgo) => {
    for (const count of [12, 200])
      expect(find([old, ...earlier, ...builds(now - daysAgo * DAY, count)], query)[0]).toBe(old.text);
  });

  it("does not lift the turns around a word either", () => {
    const today = builds(now, 12).with(6, { text: "Back after dinner", thread: `${now}`, role: "user" });
    expect(find([old, ...earlier, ...today], "any allergies for dinner tonight?").slice(0, 2)).toContain(
      old.text,
    );
  });

  it.each(["what did we discuss yesterday", "what did we work on yesterday?", "recap yesterday's chat"])(
    "is not what %j has",
    (query) => {
      const others = Array.from({ length: 60 }, (_, n) => ({
        ...old,
        text: `We discuss work in chat ${n}`,
        thread: `${n}`,
      }));
      const hits = indexOf([...others, ...earlier, ...builds(now - DAY, 12)]).search(query, {
        topK: 10,
        now,
      });
      expect(hits.map(({ doc }) => doc.at)).toEqual(Array(10).fill(now - DAY));
    },
  );
});

describe("repeats", () => {
  it.each([8, 300])("%i of one exchange leave room for a weaker match", (count) => {
    const echoes = Array.from({ length: count }, (_, n) =>
      chat(`${n}`, ["my locker code?", "Your locker code is 4821."]),
    );
    const hits = indexOf([...chat("new", ["They changed the locker"]), ...echoes.flat()]).search(
      "locker code",
      { topK: 10, now },
    );
    expect(hits.slice(0, 3).map(({ doc }) => doc.text)).toContain("They changed the locker");
    expect(hits).toHaveLength(10);
    expect(hits).toEqual(hits.toSorted((a, b) => b.score - a.score));
  });

  it("are not the same words from another speaker", () => {
    const docs = [
      ["Ann", "I play chess"],
      ["Bob", "I play chess"],
      ["Cy", "I play golf"],
    ].map(([speaker, text]) => ({ speaker, text, thread: speaker }));
    expect(find(docs, "play chess")).toEqual(["I play chess", "I play chess", "I play golf"]);
  });
});

describe("conversations", () => {
  it("favours a named speaker, also over a turn that names them", () => {
    const said = (speaker, text) => ({ speaker, text, thread: speaker, role: "user" });
    const docs = [
      said("Ann Lee", "I play chess"),
      said("Will", "Ann, I play chess"),
      said("田中", "I play chess!"),
    ];
    expect(find(docs, "What does Ann play?")[0]).toBe("I play chess");
    expect(find(docs, "What does Will play?")[0]).toBe("Ann, I play chess");
    expect(find(docs, "田中さんのchess")[0]).toBe("I play chess!");
    expect(find(docs, "What did Lee say?")).toEqual(["I play chess"]);
  });

  it("takes I for the user and you for the assistant, unless they have names", () => {
    const docs = [
      { text: "Try the pasta", thread: "a", role: "assistant" },
      { text: "Love the pasta", thread: "b", role: "user" },
    ];
    expect(find(docs, "What did I say about pasta?")[0]).toBe("Love the pasta");
    expect(find(docs, "What did you tell me about pasta?")[0]).toBe("Try the pasta");
    const named = indexOf(docs.map((doc) => ({ ...doc, speaker: doc.thread })));
    const [first, second] = named.search("my pasta", { topK: 2, now });
    expect(first.score).toBe(second.score);
  });

  it("finds an answer by the words of its question, also after a burst of short messages", () => {
    const lines = [
      ["Ann", "whats your favourite film"],
      ["Ann", "just curious"],
      ["Bob", "hmm"],
      ["Bob", "probably Alien, saw it again at the cinema"],
    ];
    const docs = lines.map(([speaker, text]) => ({ speaker, text, thread: "a", role: "user" }));
    const others = chat("b", ["The rent is due", "Paid"]);
    const found = find([docs[0], others[0], ...docs.slice(1), others[1]], "What is Bob's favorite film?");
    expect(found[0]).toBe(lines[3][1]);
    expect(found).not.toContain("The rent is due");
  });

  it("keeps a user's short statement above the long answers around it", () => {
    const essay = (topic) => Array.from({ length: 200 }, (_, n) => `${topic}${n}`).join(" ");
    const docs = chat("a", ["Plan dinner", essay("step"), "I'm vegan", `Vegan it is. ${essay("dish")}`]);
    expect(find(docs, "Am I vegan?")[0]).toBe("I'm vegan");
  });

  it("does not hold it against a turn that its names are in lower case", () => {
    const docs = [
      ...chat("a", [
        "i live in york, any good parks?",
        "There are many parks in York. As you live there, try Rowntree.",
      ]),
      ...chat("b", ["we finally moved, I live in bath now", "Congratulations!"]),
    ];
    expect(find(docs, "where do I live?")[0]).toBe(docs[2].text);
  });

  it("favours a turn with a time for a question that asks when", () => {
    const docs = ["We moved house last spring", "We moved house with 2 vans"].map((text) => ({
      text,
      thread: text,
    }));
    expect(find(docs, "When did we move house?")[0]).toBe(docs[0].text);
    expect(find(docs, "How many did we move house with?")[0]).toBe(docs[1].text);
  });
});

describe("memories", () => {
  const FACT = "User prefers dark mode";

  it.each([1000, 20_000])("finds the one fact among %i that share its words", (count) => {
    const shapes = [
      "User prefers tea",
      "User likes dark ale",
      "User set airplane mode",
      "User prefers dark rum",
    ];
    const others = Array.from({ length: count }, (_, n) => `${shapes[n % 4]} ${n}`);
    const rivals = [
      "Dark mode",
      "User prefers light mode",
      "User's Kindle has a dark mode",
      "User prefers dark rum in holiday mode",
    ];
    expect(find([{ text: FACT, at: 0 }, ...others, ...rivals], "dark mode preference")[0]).toBe(FACT);
  });

  it.each([20, 5000])("ranks a fact above %i turns with the same words and neighbours", (count) => {
    const turns = chat("a", Array(count).fill(`${FACT}.`));
    expect(find([{ text: FACT, at: 0 }, ...turns], "dark mode preference")[0]).toBe(FACT);
  });

  it("ranks a turn that meets the whole query above a fact that meets a part", () => {
    const docs = ["User likes dark ale", ...chat("a", ["I prefer dark mode in every editor", "Noted"])];
    expect(find(docs, "dark mode preference")[0]).toBe("I prefer dark mode in every editor");
  });

  it.each([
    ["what is my name", "User's name is Sam Okafor", "User's dog is named Biscuit"],
    ["my car", "User's car is a green Volvo", "User's sister sells cars"],
    ["where do I work", "User works at Stripe as a data engineer", "User works out on Mondays"],
    ["where do I swim", "User swims at Brockwell with friends", "User swims in July"],
  ])("%s ranks %s over %s", (query, better, worse) => {
    expect(find([{ text: better, at: 0 }, worse], query)).toEqual([better, worse]);
  });

  it("favours the facts about a named speaker", () => {
    const docs = ["Bob plays chess", "Ann plays the violin", { text: "Hi", speaker: "Ann", thread: "a" }];
    expect(find(docs, "What does Ann play?")[0]).toBe("Ann plays the violin");
  });
});

describe("the index", () => {
  it("gives the newest that pass the filter when every turn matches", () => {
    const docs = Array.from({ length: 3000 }, (_, n) => ({ text: "my order", thread: `${n}`, at: n * DAY }));
    const filter = ({ at }) => at < 100 * DAY;
    const hits = indexOf(docs.toReversed()).search("order", { topK: 3, now, filter });
    expect(hits.map(({ doc }) => doc.thread)).toEqual(["99", "98", "97"]);
  });

  it("gives as many as are asked for", () => {
    expect(texts(indexOf(Array(500).fill("note")), "note", { topK: 400 })).toHaveLength(400);
  });

  it("replaces a document that has the same key", () => {
    const index = indexOf([
      { key: "a", text: "Paris" },
      { key: "a", text: "Berlin" },
    ]);
    expect(texts(index, "Paris Berlin")).toEqual(["Berlin"]);
  });

  it("reclaims the space of what was removed", () => {
    const docs = Array.from({ length: 2000 }, (_, n) => ({ key: `${n}`, text: `note ${n}`, at: now }));
    const index = indexOf(docs);
    const full = index.bytes;
    for (const doc of docs.slice(20)) index.remove(doc);
    expect(index.bytes).toBeLessThan(full / 20);
    expect(texts(index, "note", { topK: 100 })).toHaveLength(20);
  });

  it("is unharmed by a filter that throws", () => {
    const index = indexOf(["red bike", "red car"]);
    const before = index.search("red car", { topK: 2, now });
    const filter = () => expect.unreachable("refused");
    expect(() => index.search("bike", { topK: 2, now, filter })).toThrow("refused");
    expect(index.search("red bike", { topK: 2, now })[0].score).toBe(before[0].score);
  });
});
