import { concatBytes, type Decoder } from "./bytes.ts";

const FIRST_SYLLABLE = 0xac00;
const LAST_SYLLABLE = 0xd7a3;

const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);

/** What code page 949 adds to EUC-KR: two signs, and the syllables that EUC-KR lacks, in Unicode's order. */
function addedPairs(decodeEucKr: (bytes: Uint8Array) => string): Map<number, string> {
  const standardPairs = range(0xb0, 0xc8).flatMap((lead) => range(0xa1, 0xfe).flatMap((trail) => [lead, trail]));
  const standard = new Set(decodeEucKr(Uint8Array.from(standardPairs)));
  const codes = range(0x81, 0xc6).flatMap((lead) =>
    [...range(0x41, 0x5a), ...range(0x61, 0x7a), ...range(0x81, lead < 0xa1 ? 0xfe : 0xa0)].map(
      (trail) => lead * 256 + trail,
    ),
  );
  const pairs = range(FIRST_SYLLABLE, LAST_SYLLABLE)
    .map((code) => String.fromCharCode(code))
    .filter((syllable) => !standard.has(syllable))
    .map((syllable, at) => [codes[at] as number, syllable] as const);
  return new Map([...pairs, [0xa2e6, "€"], [0xa2e7, "®"]]);
}

let added: Map<number, string> | undefined;

/** Code page 949. Node's TextDecoder knows only its EUC-KR part, and garbles the other 8,822 syllables. */
export function koreanDecoder(): Decoder {
  const host = new TextDecoder("euc-kr");
  added ??= addedPairs((bytes) => host.decode(bytes));
  const pairs = added;
  let held: Uint8Array = new Uint8Array(0);
  return (chunk, last) => {
    const bytes = concatBytes(held, chunk);
    let text = "";
    let runStart = 0;
    let at = 0;
    while (at < bytes.length) {
      const lead = bytes[at] as number;
      const trail = bytes[at + 1];
      if (lead > 0x80 && trail === undefined && !last) break;
      if (lead <= 0x80 || trail === undefined || trail < 0x41) {
        at++;
        continue;
      }
      const character = pairs.get(lead * 256 + trail);
      if (character !== undefined) {
        text += host.decode(bytes.subarray(runStart, at)) + character;
        runStart = at + 2;
      }
      at += 2;
    }
    held = Uint8Array.from(bytes.subarray(at));
    return text + host.decode(bytes.subarray(runStart, at));
  };
}
