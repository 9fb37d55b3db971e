const OTHER = 0;
export const SPACE = 1;
export const LETTER = 2;
export const DIGIT = 3;

/** Every non-ASCII character gets the code WIDE plus its class: OTHER, SPACE or LETTER. */
export const WIDE = 128;

/** The class of each code. `_ # @ $` count as letters. */
const CLASSES = Uint8Array.from({ length: 256 }, (_, code) => {
  if (code >= WIDE) return code <= WIDE + LETTER ? code - WIDE : OTHER;
  const char = String.fromCharCode(code);
  if (/[A-Za-z_#@$]/.test(char)) return LETTER;
  if (/\d/.test(char)) return DIGIT;
  // SQL Server takes control characters for white space.
  return code > 0 && code <= 32 ? SPACE : OTHER;
});

export const classOf = (code: number): number => CLASSES[code] as number;

const WIDE_SPACE = /[\s\u0085\u00ad\u180e\u200b-\u200f\u2060]/;
const WIDE_LETTER = /[\p{L}\p{M}\p{Nd}]/u;

function codeOf(text: string, at: number): number {
  const code = text.charCodeAt(at);
  if (code < WIDE) return code;
  return WIDE + (WIDE_SPACE.test(text.charAt(at)) ? SPACE : WIDE_LETTER.test(text.charAt(at)) ? LETTER : OTHER);
}

/** A text as one byte for each character, with a zero after the last. Bytes scan three times as fast as a string. */
export type Codes = Uint8Array;

const encoder = new TextEncoder();

function encode(text: string, codes: Codes): Codes {
  const { read, written } = encoder.encodeInto(text, codes);
  if (read < text.length || written > read) for (let at = 0; at < text.length; at++) codes[at] = codeOf(text, at);
  codes[text.length] = 0;
  return codes;
}

export const codesOf = (text: string): Codes => encode(text, new Uint8Array(text.length + 1));

const scratch = new Uint8Array(64 * 1024);

/** Like `codesOf` without allocating, and valid only until the next call. */
export const borrowCodes = (text: string): Codes =>
  text.length < scratch.length ? encode(text, scratch) : codesOf(text);

export function isBlank(text: string): boolean {
  for (let at = 0; at < text.length; at++) if (classOf(codeOf(text, at)) !== SPACE) return false;
  return true;
}

const classAt = (codes: Codes, at: number): number => classOf(codes[at] as number);
const lowerAt = (codes: Codes, at: number): number => (codes[at] as number) | 32;

function digitsEnd(codes: Codes, start: number): number {
  let at = start;
  while (classAt(codes, at) === DIGIT) at++;
  return at;
}

export function startsNumber(codes: Codes, at: number): boolean {
  return classAt(codes, codes[at] === 46 ? at + 1 : at) === DIGIT;
}

/** Where the number that begins at `start` ends. A keyword may touch it, as in `1else`. */
export function numberEnd(codes: Codes, start: number): number {
  let at = digitsEnd(codes, start);
  if (at === start + 1 && codes[start] === 48 && lowerAt(codes, at) === 120) {
    do at++;
    while (classAt(codes, at) === DIGIT || (lowerAt(codes, at) >= 97 && lowerAt(codes, at) <= 102));
    return at;
  }
  if (codes[at] === 46) at = digitsEnd(codes, at + 1);
  if (lowerAt(codes, at) !== 101 || classAt(codes, at + 1) === LETTER) return at;
  // T-SQL allows an empty exponent: `1e` and `1e+` are floats.
  return digitsEnd(codes, codes[at + 1] === 43 || codes[at + 1] === 45 ? at + 2 : at + 1);
}

/** Where the quoted text that opens at `start` ends, or -1. A doubled closer, as in `'it''s'`, is an escape. */
export function quotedEnd(text: string, start: number, closer: string): number {
  for (let at = text.indexOf(closer, start + 1); at >= 0; at = text.indexOf(closer, at + 2)) {
    if (!text.startsWith(closer, at + 1)) return at + 1;
  }
  return -1;
}

/** Where the block comment that opens at `start` ends, or -1. Comments nest. */
export function blockCommentEnd(text: string, start: number): number {
  let depth = 1;
  let from = start + 2;
  for (let star = text.indexOf("*", from); star >= 0; star = text.indexOf("*", from)) {
    if (star > from && text[star - 1] === "/") {
      depth++;
      from = star + 1;
    } else if (text[star + 1] === "/") {
      from = star + 2;
      if (--depth === 0) return from;
    } else from = star + 1;
  }
  return -1;
}

export function lineEnd(codes: Codes, start: number, length: number): number {
  let at = start;
  while (at < length && codes[at] !== 10 && codes[at] !== 13) at++;
  return at;
}
