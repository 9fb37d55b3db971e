import { concatBytes, type Decoder } from "./bytes.ts";

// Node 20's TextDecoder takes Windows-1252 for Latin-1, which differs in these 32 characters.
export const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

/** The everyday characters of living scripts. Bytes that are valid UTF-8 by chance mostly give others. */
const EVERYDAY = /[\u00a0-»¿-žȘ-țΆ-ώЁ-џא-תء-ي\u0900-\u10ff\u1e00-\u27ff\u3000-\u{1ffff}]/u;
/** A text with this many distinct non-ASCII characters is not valid UTF-8 by chance. */
const BEYOND_CHANCE = 8;

const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

function sequenceLength(lead: number): number {
  return lead < 0xc2 || lead > 0xf4 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

function isSequence(bytes: Uint8Array, start: number, length: number): boolean {
  const lead = bytes[start] as number;
  const low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  const second = bytes[start + 1] ?? 0;
  return (
    length > 1 &&
    second >= low &&
    second <= high &&
    start + length <= bytes.length &&
    bytes.subarray(start + 2, start + length).every((byte) => byte >> 6 === 2)
  );
}

/** Decodes valid UTF-8 sequences as UTF-8 and any other byte as Windows-1252, which needs no look-ahead. */
function decodeMixed(bytes: Uint8Array): string {
  let text = "";
  let runStart = 0;
  for (let at = 0; at < bytes.length; ) {
    const byte = bytes[at] as number;
    if (byte < 0x80) at++;
    else if (isSequence(bytes, at, sequenceLength(byte))) at += sequenceLength(byte);
    else {
      text +=
        strictUtf8.decode(bytes.subarray(runStart, at)) + (WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte));
      runStart = ++at;
    }
  }
  return text + strictUtf8.decode(bytes.subarray(runStart));
}

/** How many bytes at the end begin a character that the next chunk may finish. */
function unfinished(bytes: Uint8Array): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back] as number;
    if (byte >> 6 !== 2) return sequenceLength(byte) > back ? back : 0;
  }
  return 0;
}

/** The text of the bytes, if they are valid UTF-8. Unless they are the last, they may end within a character. */
export function validUtf8(bytes: Uint8Array, last: boolean): string | undefined {
  try {
    return strictUtf8.decode(last ? bytes : bytes.subarray(0, bytes.length - unfinished(bytes)));
  } catch {
    return undefined;
  }
}

/** Whether the bytes may be valid UTF-8 only by chance, as those of 状态 in GBK are. */
export function mayBeChance(text: string): boolean {
  const characters = [...new Set(text.match(/\P{ASCII}/gu))];
  const everyday = characters.filter((character) => EVERYDAY.test(character));
  return characters.length < BEYOND_CHANCE && everyday.length * 2 <= characters.length;
}

/** Reads UTF-8, Windows-1252 or a mix. From the first byte that is not UTF-8, `inspect` is shown the text. */
export function mixedDecoder(inspect?: (text: string, last: boolean) => void): Decoder {
  let held: Uint8Array = new Uint8Array(0);
  let mixed = false;
  return (chunk, last) => {
    const bytes = concatBytes(held, chunk);
    const whole = bytes.subarray(0, bytes.length - (last ? 0 : unfinished(bytes)));
    held = Uint8Array.from(bytes.subarray(whole.length));
    const valid = validUtf8(whole, true);
    const text = valid ?? decodeMixed(whole);
    mixed ||= valid === undefined;
    if (mixed) inspect?.(text, last);
    return text;
  };
}
