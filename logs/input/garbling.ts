import { WINDOWS_1252 } from "./utf8.ts";

/** Characters beyond ASCII, side by side. A no-break space parts them as any space does. */
const RUN = /[\u0080-\u009f¡-\uffff]+/g;
/** A run with none of these was valid UTF-8. */
const FROM_1252 = new RegExp(`[${WINDOWS_1252}¡-ÿ]`);
const LETTER = "[À-ÖØ-öø-ÿŠŒŽšœžŸ]";
const SIGN = "[€£¥¢§©®™°±²³¹µ·ºª¼½¾×÷•†‰]";
const JOINER = "[’´–—…·\u00ad]";
/** Letters or signs, between opening and closing punctuation. */
const WESTERN = new RegExp(
  `^[«»‹„“‘’´¡¿–—…]{0,2}(${LETTER}{0,3}|${LETTER}{1,2}(${JOINER}${LETTER}{1,2}|[®™])|[±€£§]?${SIGN}|[¼½¾]°)[«»›“”‘’´–—…]{0,2}$`,
);
/** Few Western words have two letters or more and none from ASCII: çà, þú, öö. */
const FOREIGN_WORD = new RegExp(`^(?![çÇ][àÀ]$|[þÞ].$)${LETTER}{2,}$`);

/** Enough to warn by before the file ends, and so before the warnings that garbled names cause. */
const CONVINCING = 8;
const MAX_RUN_LENGTH = 64;

/** A list of accented letters, as TRANSLATE and LIKE take: áéíóú, or ÄäÖö. */
function isAlphabet(run: string): boolean {
  const letters = [...new Set(run.toLowerCase())].join("");
  return (
    /^[à-ÿß]+$/.test(letters) &&
    (/^[äöüßåæø]+$/.test(letters) || (letters.length > 4 && [...letters].sort().join("") === letters))
  );
}

function isWestern(run: string, inWord: boolean): boolean {
  // One character, alone or as a rule of dashes or dots, says little, unless the code page leaves it undefined.
  if (new Set(run).size === 1) return !/\p{Cc}|ƒ/u.test(run);
  return isAlphabet(run) || (WESTERN.test(run) && (inWord || !FOREIGN_WORD.test(run)));
}

/**
 * Watches text that was read as Windows-1252, and calls `onGarbled` with an example if a third or more of what it has
 * beyond ASCII is unlike any Western European language.
 */
export function garblingWatcher(onGarbled: (example: string) => void): (text: string, last: boolean) => void {
  let held = "";
  let runs = 0;
  let odd = 0;
  let example: string | undefined;
  const judge = (least: number): void => {
    if (example !== undefined && odd >= least && odd * 3 >= runs) onGarbled(example);
  };
  return (chunk, last) => {
    const text = held + chunk;
    held = text.slice(-1).replace(RUN, "");
    for (const { 0: run, index } of text.matchAll(RUN)) {
      const end = index + run.length;
      if (end === text.length && !last && run.length < MAX_RUN_LENGTH) {
        held = text.slice(Math.max(0, index - 1));
        break;
      }
      if (!FROM_1252.test(run)) continue;
      runs++;
      if (isWestern(run, /[a-z]/i.test(text.charAt(index - 1) + text.charAt(end)))) continue;
      odd++;
      example ??= run.slice(0, 20).replace(/\p{Cc}/gu, "\ufffd");
      judge(CONVINCING);
    }
    if (last) judge(1);
  };
}
