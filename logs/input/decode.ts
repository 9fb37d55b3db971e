import { InputError } from "../../metadata/errors.ts";
import { type Content, concatBytes, readBytes } from "./bytes.ts";

/** Half the longest string that JavaScript allows. */
const MAX_WHOLE_LENGTH = 256 * 2 ** 20;

type Decoder = (bytes: Uint8Array, last: boolean) => string;

const OTHER_FORMATS: readonly (readonly [string, string])[] = [
  ["504b0304", "a zip archive or an Excel workbook. Unzip it, or save it as CSV"],
  ["d0cf11e0", "an Excel workbook. Save it as CSV"],
  ["fd377a58", "compressed with xz. Unpack it, or use gzip"],
  ["28b52ffd", "compressed with zstd. Unpack it, or use gzip"],
  ["425a6839", "compressed with bzip2. Unpack it, or use gzip"],
  ["377abcaf", "a 7-Zip archive. Unpack it, or use gzip"],
  ["50415231", "a Parquet file. Export it as CSV"],
  ["25504446", "a PDF, not text"],
  ["fffe0000", "in UTF-32. Save it as UTF-8"],
  ["0000feff", "in UTF-32. Save it as UTF-8"],
];

// Node 20's TextDecoder takes Windows-1252 for Latin-1, which differs in these 32 characters.
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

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

/** Decodes what is valid UTF-8 as that, and every other byte as Windows-1252, so no look-ahead decides the encoding. */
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

function eightBitDecoder(): Decoder {
  let held: Uint8Array = new Uint8Array(0);
  return (chunk, last) => {
    const bytes = concatBytes(held, chunk);
    const whole = bytes.subarray(0, bytes.length - (last ? 0 : unfinished(bytes)));
    held = Uint8Array.from(bytes.subarray(whole.length));
    try {
      return strictUtf8.decode(whole);
    } catch {
      return decodeMixed(whole);
    }
  };
}

function utf16Decoder(label: "utf-16le" | "utf-16be"): Decoder {
  const decoder = new TextDecoder(label, { fatal: false, ignoreBOM: true });
  return (chunk, last) => decoder.decode(chunk, { stream: !last });
}

function decoderFor(firstChunk: Uint8Array): Decoder {
  const head = firstChunk.subarray(0, 512);
  const magic = Array.from(head.subarray(0, 4), (byte) => byte.toString(16).padStart(2, "0")).join("");
  const other = OTHER_FORMATS.find(([start]) => start === magic);
  if (other !== undefined) throw new InputError(`The input is ${other[1]}.`);
  if (magic.startsWith("fffe")) return utf16Decoder("utf-16le");
  if (magic.startsWith("feff")) return utf16Decoder("utf-16be");
  const share = (test: (byte: number, at: number) => boolean): number => head.filter(test).length / head.length;
  const evenZeros = share((byte, at) => byte === 0 && at % 2 === 0);
  const oddZeros = share((byte, at) => byte === 0 && at % 2 === 1);
  if (oddZeros > 0.05 && evenZeros < oddZeros / 8) return utf16Decoder("utf-16le");
  if (evenZeros > 0.05 && oddZeros < evenZeros / 8) return utf16Decoder("utf-16be");
  if (head.length > 32 && share((byte) => byte < 9 || (byte > 13 && byte < 26)) > 0.05) {
    throw new InputError("The input is not text in UTF-8, UTF-16 or Windows-1252.");
  }
  return eightBitDecoder();
}

/** The text of some content, in chunks, without its byte-order mark and with every line end as `\n`. */
export async function* readText(content: Content): AsyncGenerator<string> {
  let decode: Decoder | undefined;
  let atStart = true;
  let afterReturn = false;
  const normalise = (decoded: string): string => {
    if (decoded === "") return decoded;
    let text = atStart ? decoded.replace(/^\ufeff+/, "") : decoded;
    if (afterReturn && text.startsWith("\n")) text = text.slice(1);
    atStart = false;
    afterReturn = decoded.endsWith("\r");
    // Fixed-width exports pad with NULs.
    if (text.includes("\0")) text = text.replaceAll("\0", " ");
    return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  };
  for await (const chunk of readBytes(content)) {
    decode ??= decoderFor(chunk);
    yield normalise(decode(chunk, false));
  }
  if (decode !== undefined) yield normalise(decode(new Uint8Array(0), true));
}

export async function readAllText(content: Content, maxLength = MAX_WHOLE_LENGTH): Promise<string> {
  let text = "";
  for await (const chunk of readText(content)) {
    text += chunk;
    if (text.length > maxLength)
      throw new InputError(`The file is larger than ${maxLength / 2 ** 20} MB, and this kind is read whole.`);
  }
  return text;
}
