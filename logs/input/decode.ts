import { hex } from "../../grammar/text.ts";
import { InputError } from "../../metadata/errors.ts";
import { type Content, type Decoder, readBytes } from "./bytes.ts";
import { codePageDecoder } from "./code-page.ts";
import { encodingNamed } from "./encodings.ts";
import { garblingWatcher } from "./garbling.ts";
import { notText, refuseOtherFormat } from "./other-formats.ts";
import { mixedDecoder, validUtf8 } from "./utf8.ts";

/** Half the longest string that JavaScript allows. */
const MAX_WHOLE_LENGTH = 256 * 2 ** 20;

/** How one file's bytes become text. */
export interface Decoding {
  /** The encoding of a file that does not show its own, in any spelling. */
  readonly encoding?: string | undefined;
  /** Called at most once, if the text looks garbled. */
  readonly warn?: (warning: string) => void;
}

function utf16Decoder(label: "utf-16le" | "utf-16be"): Decoder {
  const decoder = new TextDecoder(label, { fatal: false, ignoreBOM: true });
  return (chunk, last) => decoder.decode(chunk, { stream: !last });
}

function eightBitDecoder({ encoding, warn }: Decoding): Decoder {
  let warned = false;
  const warnOnce = (warning: string): void => {
    if (!warned) warn?.(warning);
    warned = true;
  };
  const onGarbled = (example: string): void =>
    warnOnce(
      `The text "${example}" makes no sense as Windows-1252. Name the file's code page with --encoding, such as 1251, 932, 936 or 949.`,
    );
  const onInvalid = (chosen: string): void =>
    warnOnce(
      `Some bytes are not valid ${chosen}, and may be garbled. Check --encoding, and that the file has only one.`,
    );
  if (encoding === undefined) return mixedDecoder(garblingWatcher(onGarbled));
  return encoding.startsWith("utf-") ? mixedDecoder(() => onInvalid("utf-8")) : codePageDecoder(encoding, onInvalid);
}

function decoderFor(firstChunk: Uint8Array, { encoding, warn }: Decoding): Decoder {
  const head = firstChunk.subarray(0, 512);
  const magic = hex(head.subarray(0, 4));
  refuseOtherFormat(magic);
  if (magic.startsWith("fffe")) return utf16Decoder("utf-16le");
  if (magic.startsWith("feff")) return utf16Decoder("utf-16be");
  const share = (test: (byte: number, at: number) => boolean): number => head.filter(test).length / head.length;
  const evenZeros = share((byte, at) => byte === 0 && at % 2 === 0);
  const oddZeros = share((byte, at) => byte === 0 && at % 2 === 1);
  if (oddZeros > 0.05 && evenZeros < oddZeros / 4) return utf16Decoder("utf-16le");
  if (evenZeros > 0.05 && oddZeros < evenZeros / 4) return utf16Decoder("utf-16be");
  if (
    (encoding === "utf-16le" || encoding === "utf-16be") &&
    (head.includes(0) || validUtf8(head, false) === undefined)
  )
    return utf16Decoder(encoding);
  if (head.length > 32 && share((byte) => byte < 9 || (byte > 13 && byte < 26)) > 0.05) throw notText();
  return eightBitDecoder({ encoding: magic.startsWith("efbbbf") ? undefined : encoding, warn });
}

/** The text of some content, in chunks, without its byte-order mark and with every line end as `\n`. */
export async function* readText(content: Content, decoding: Decoding = {}): AsyncGenerator<string> {
  let encoding = decoding.encoding === undefined ? undefined : encodingNamed(decoding.encoding);
  // A string is only encoded as UTF-8 on its way here, so the `encoding` option must not apply to it.
  const onString = (): void => {
    encoding = undefined;
  };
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
  for await (const chunk of readBytes(content, onString)) {
    decode ??= decoderFor(chunk, { ...decoding, encoding });
    yield normalise(decode(chunk, false));
  }
  if (decode !== undefined) yield normalise(decode(new Uint8Array(0), true));
}

export async function readAllText(
  content: Content,
  decoding: Decoding = {},
  maxLength = MAX_WHOLE_LENGTH,
): Promise<string> {
  let text = "";
  for await (const chunk of readText(content, decoding)) {
    text += chunk;
    if (text.length > maxLength)
      throw new InputError(`The file is larger than ${maxLength / 2 ** 20} MB, and this kind is read whole.`);
  }
  return text;
}
