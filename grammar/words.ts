import type { TokenType } from "chevrotain";
import { type Codes, classOf, LETTER, WIDE } from "./characters.ts";
import { detach, intern } from "./text.ts";
import { Identifier, keywordTypes, Variable } from "./tokens.ts";

export interface Word {
  readonly text: string;
  readonly key: string;
  readonly type: TokenType;
  readonly length: number;
  /** The last eight characters, packed four to a number, so that short words are compared without a loop. */
  readonly low: number;
  readonly high: number;
}

const SLOT_BITS = 12;
const LONGEST_KEPT = 64;

/** Recent words by hash. A log repeats few, so most need no slicing, lower-casing or keyword lookup. */
const recent = new Array<Word | undefined>(1 << SLOT_BITS).fill(undefined);

/** Recent hashes. A word is cached only when its hash recurs, so that one-off names do not evict common ones. */
const seen = new Int32Array(1 << SLOT_BITS);

function beginsAlike({ text, length }: Word, codes: Codes, start: number): boolean {
  for (let at = 0; at < length - 8; at++) if (text.charCodeAt(at) !== codes[start + at]) return false;
  return true;
}

function newWord(text: string, codes: Codes, low: number, high: number, hash: number): Word {
  const slot = hash >>> (32 - SLOT_BITS);
  const keep = seen[slot] === hash && text.length <= LONGEST_KEPT && codes.every((code) => code < WIDE);
  const key = keep ? intern(text.toLowerCase()) : text.toLowerCase();
  const type = keywordTypes.get(key) ?? (text[0] === "@" ? Variable : Identifier);
  const word = { text, key, type, length: text.length, low, high };
  if (keep) recent[slot] = word;
  seen[slot] = hash;
  return word;
}

/** The word that begins at an offset. */
export function wordAt(source: string, codes: Codes, start: number): Word {
  let end = start;
  let low = 0;
  let high = 0;
  let earlier = 0;
  for (let code = codes[end] as number; classOf(code) >= LETTER; code = codes[++end] as number) {
    earlier = (earlier << 3) ^ (high >>> 24);
    high = (high << 8) | (low >>> 24);
    low = (low << 8) | code;
  }
  const hash = Math.imul(low ^ Math.imul(high ^ earlier, 0x85ebca6b), 0x9e3779b1);
  const known = recent[hash >>> (32 - SLOT_BITS)];
  if (
    known !== undefined &&
    known.low === low &&
    known.high === high &&
    known.length === end - start &&
    beginsAlike(known, codes, start)
  )
    return known;
  return newWord(detach(source.slice(start, end)), codes.subarray(start, end), low, high, hash);
}

export const XQUERY_METHODS = new Set(["value", "query", "exist", "nodes", "modify"]);
