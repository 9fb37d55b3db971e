import { WINDOWS_1252 } from "./utf8.ts";

/** A run of non-ASCII characters. A no-break space ends a run, as any space does. */
const RUN = /[\u0080-\u009f¡-\uffff]{1,64}/g;
/** The characters of Windows-1252. A run with none of them was decoded as UTF-8. */
const FROM_1252 = new RegExp(`[${WINDOWS_1252}¡-ÿ]`);
const LETTER = "[À-ÖØ-öø-ÿŠŒŽšœžŸ]";
const SIGN = "[€£¥¢§©®™°±²³¹µ·ºª¼½¾×÷•†‰]";
const JOINER = "[’´–—…·\u00ad]";
/** A run that is plausible in Western text: a few letters or a sign, perhaps within punctuation. */
const WESTERN = new RegExp(
  `^[«»‹„“‘’´¡¿–—…]{0,2}(${LETTER}{0,3}|${LETTER}{1,2}(${JOINER}${LETTER}{1,2}|[®™])|[±€£§]?${SIGN}|[¼½¾]°)[«»›“”‘’´–—…]{0,2}$`,
);
/** Few Western words have two letters or more and none from ASCII: çà, þú, öö. */
const FOREIGN_WORD = new RegExp(`^(?![çÇ][àÀ]$|[þÞ].$)${LETTER}{2,}$`);

/**
 * A character of Shift JIS, GBK, Big5 or Korean is two bytes, and the second may be ASCII: 年 reads as ”N, 名 as –¼.
 * These are the pairs that seldom start a Western word, and those that seldom go on from one.
 */
const STARTING_PAIR = /^[^À-ÖØ-öø-ÿ][@-\\^-{}~¡-\uffff]/;
const INNER_PAIR = /^([‚„“”†‡ˆ‰‹˜¤¨¬¯¶¸][@-Z^-{}~À-ÿ]|[‘’“”–—…][¡-ª¬-º¼-¿]|[À-Þ][à-þ]|[ŠŒŽ]{2})/;
/** Western text that matches STARTING_PAIR all the same. */
const WESTERN_STARTS: readonly RegExp[] = [
  // A word: —Sí, ©ACME, œuvre, ŒIL, and the Dutch ’s.
  /^(.[¿¡]?([A-Za-z][a-zß-ÿ]|[a-z][šž][a-z]|[À-ÿ][a-z]|[A-Z]{4})|[ŠŒŽ][A-Z]{2}|[’‘´][stn][\s-])/,
  // A unit, a sign before another or before its closing quote, or a rule of dashes.
  /^([°º][CFKNSEW]|µ[a-zA-Z]|[€£¥][kKmM]|[±€£§¼½¾][€£§°¼½¾]|[€£°¼½¾…][”’»…]\W|(.)\2)/,
  // A quotation, a question or an exclamation that is closed.
  /^([‘‚’´].*?(?<![\s[,(])[‘’´]|[“„”].*?(?<![\s[,(])[“”]|[‹›].*?[‹›])(?![@-Z^-{}~]|[^\0-\u00a0…—])/s,
  /^([«»].+[«»]|¿.+\?|¡.+!)/s,
];
/** How much of the text after a run is examined with it. */
const WINDOW = 256;

/** After this many odd runs the warning is given at once, ahead of the warnings that garbled names will cause. */
const CONVINCING = 8;

/** A list of accented letters, as TRANSLATE and LIKE take: áéíóú, or ÄäÖö. */
function isAlphabet(run: string): boolean {
  const letters = [...new Set(run.toLowerCase())].join("");
  return (
    /^[à-ÿß]+$/.test(letters) &&
    (/^[äöüßåæø]+$/.test(letters) || (letters.length > 4 && [...letters].sort().join("") === letters))
  );
}

function isDoubleByte(before: string, text: string): boolean {
  if (/[a-z\d.!?]/i.test(before)) return INNER_PAIR.test(text);
  return STARTING_PAIR.test(text) && !WESTERN_STARTS.some((start) => start.test(text));
}

/** Whether a run looks Western. `before` is the character before it, and `text` starts with the run. */
function isWestern(run: string, before: string, text: string): boolean {
  if (isAlphabet(run)) return true;
  if (isDoubleByte(before, text)) return false;
  // A single character, even if repeated, is no evidence of garbling, unless it is a control code or ƒ.
  if (new Set(run).size === 1) return !/\p{Cc}|ƒ/u.test(run);
  return WESTERN.test(run) && (/[a-z]/i.test(before + text.charAt(run.length)) || !FOREIGN_WORD.test(run));
}

/**
 * Watches text that was read as Windows-1252, and calls `onGarbled` with an example if a third or more of what it has
 * beyond ASCII is unlike any Western European language.
 */
export function garblingWatcher(onGarbled: (example: string) => void): (text: string, last: boolean) => void {
  /** The text that is still to be checked, preceded by one character of context. */
  let held = " ";
  let runs = 0;
  let odd = 0;
  let example: string | undefined;
  const reportIfGarbled = (least: number): void => {
    if (example !== undefined && odd >= least && odd * 3 >= runs) onGarbled(example);
  };
  return (chunk, last) => {
    const text = held + chunk;
    held = text.slice(-1);
    for (const { 0: run, index } of text.slice(1).matchAll(RUN)) {
      if (index + WINDOW >= text.length && !last) {
        held = text.slice(index);
        break;
      }
      if (!FROM_1252.test(run)) continue;
      runs++;
      if (isWestern(run, text.charAt(index), text.slice(index + 1, index + 1 + WINDOW))) continue;
      odd++;
      example ??= (/^[@-\\^-~\u0080-\uffff]{1,20}/.exec(text.slice(index + 1))?.[0] ?? run).replace(
        /\p{Cc}/gu,
        "\ufffd",
      );
      reportIfGarbled(CONVINCING);
    }
    if (last) reportIfGarbled(1);
  };
}
