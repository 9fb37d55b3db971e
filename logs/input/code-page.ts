import { concatBytes, type Decoder } from "./bytes.ts";
import { DOS_PAGES } from "./encodings.ts";
import { koreanDecoder } from "./korean.ts";
import { mayBeChance, mixedDecoder, validUtf8, WINDOWS_1252 } from "./utf8.ts";

/** How many bytes, from the first beyond ASCII, decide whether a file is UTF-8 after all. */
const SAMPLE_SIZE = 16 * 1024;

/** Some TextDecoders swap these control bytes, as IBM did. That is undone, since Ctrl-Z ends many DOS files. */
const SHUFFLED = [0x1a, 0x1c, 0x7f];

function hostDecoder(name: string): Decoder {
  const decoder = new TextDecoder(name);
  const shuffled = decoder.decode(Uint8Array.from(SHUFFLED));
  const pattern = new RegExp(`[${shuffled}]`, "g");
  const restore = (control: string): string => String.fromCharCode(SHUFFLED[shuffled.indexOf(control)] as number);
  return (chunk, last) => decoder.decode(chunk, { stream: !last }).replace(pattern, restore);
}

function pageDecoder(name: string): Decoder {
  const table = name === "windows-1252" ? WINDOWS_1252 : DOS_PAGES.get(name);
  if (table !== undefined)
    return (chunk) => Array.from(chunk, (byte) => table[byte - 0x80] ?? String.fromCharCode(byte)).join("");
  return name === "euc-kr" ? koreanDecoder() : hostDecoder(name);
}

function isPlainlyUtf8(sample: Uint8Array, name: string, last: boolean): boolean {
  const text = validUtf8(sample, last);
  return text !== undefined && (!mayBeChance(text) || pageDecoder(name)(sample, last).includes("\ufffd"));
}

/** Decodes the named code page, unless the file is plainly UTF-8. Calls `onInvalid` on bytes that are invalid. */
export function codePageDecoder(name: string, onInvalid: (chosen: string) => void): Decoder {
  let decode: Decoder | undefined;
  let held: Uint8Array = new Uint8Array(0);
  const choose = (last: boolean): Decoder => {
    if (isPlainlyUtf8(held.subarray(0, SAMPLE_SIZE), name, last)) return mixedDecoder(() => onInvalid("utf-8"));
    const page = pageDecoder(name);
    return (chunk, isLast) => {
      const text = page(chunk, isLast);
      if (text.includes("\ufffd")) onInvalid(name);
      return text;
    };
  };
  return (chunk, last) => {
    if (decode !== undefined) return decode(chunk, last);
    const beyondAscii = held.length > 0 ? 0 : chunk.findIndex((byte) => byte > 0x7f);
    const ascii = chunk.subarray(0, beyondAscii < 0 ? chunk.length : beyondAscii);
    const text = validUtf8(ascii, true) as string;
    // A copy, as the caller may reuse its buffer.
    held = concatBytes(held, new Uint8Array(chunk.subarray(ascii.length)));
    if (held.length === 0 || (held.length < SAMPLE_SIZE && !last)) return text;
    decode = choose(last);
    return text + decode(held, last);
  };
}
