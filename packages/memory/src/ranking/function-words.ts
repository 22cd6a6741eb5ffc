/**
 * The commonest function words of other languages, as `analyze` leaves them: in lower case, without accents.
 * Those that English often uses as a word, a name or an abbreviation ("die", "son", "Mia", "LA", "MIT") are left out.
 */
export const FUNCTION_WORDS = {
  german: `der das dem ein eine einen einem einer eines und oder aber ist sind wird werden habe haben ich du sie wir
    ihr mich mir dich sich mein meine meinen meinem meiner meines dein deine nicht auch wie wo wer wann warum welche
    welcher dass zu zum zur von vom auf aus bei nach noch`,
  dutch: "het een ik jij je wij zij mijn zijn niet wat waar voor naar ook maar dat deze heb heeft",
  french: `le une et je tu il ils nous vous mes ce cette qui que quoi quel quelle quand ou dans avec sur pas ne
    au suis sont mais`,
  spanish: `el los las de del unos unas en es por para mi mis su sus se lo cual donde cuando quien pero esta este
    estoy muy`,
  portuguese: "um da das nao meu minha meus voce qual onde quando quem sou foi ele na",
  italian: "gli delle che sono mio nel questo questa quale anche",
  russian: `и в во не на я ты он она оно мы вы они что как где когда кто с со а но по к у из за от о для это мои моя мое
    моего моеи мне меня ли же бы был была было`,
  arabic: "في من على الى عن ما ماذا هل هو هي انا انت هذا هذه ان التي الذي مع لا",
  hindi: "का की के है हैं था थी में से को पर और यह वह मैं मेरा मेरी मेरे क्या ने भी",
} as const;
