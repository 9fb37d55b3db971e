import { shorten } from "../../grammar/text.ts";
import { InputError } from "../../metadata/errors.ts";

/** The characters from byte 128 up, for the DOS code pages that sqlcmd and bcp write and no TextDecoder knows. */
export const DOS_PAGES: ReadonlyMap<string, string> = new Map([
  [
    "ibm437",
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
      "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0",
  ],
  [
    "ibm850",
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐" +
      "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0",
  ],
]);

/** Spellings that are no label of TextDecoder, in lower case and without separators. */
const ALIASES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "utf-8": "65001 utf8sig utf8bom",
    "utf-16le": "1200 utf16 utf16le ucs2",
    "utf-16be": "1201 utf16be",
    shift_jis: "932 shiftjis",
    gbk: "936 euccn",
    gb18030: "54936",
    "euc-kr": "949 51949 euckr uhc",
    big5: "950",
    "euc-jp": "20932 51932 eucjp",
    ibm437: "437",
    ibm850: "850",
    ibm866: "866",
    "koi8-r": "20866 koi8r",
    "koi8-u": "21866 koi8u",
    macintosh: "10000 macroman",
    "iso-8859-15": "latin9",
  }).flatMap(([name, aliases]) => aliases.split(" ").map((alias) => [alias, name] as const)),
);

function labelFor(spelling: string): string {
  const bare = spelling.replace(/[\s_-]/g, "").replace(/^(cp|codepage|windows|win|ms|ibm|oem|dos)(?=\d+$)/, "");
  if (/^(874|125\d)$/.test(bare)) return `windows-${bare}`;
  if (/^28(59|60)\d$/.test(bare)) return `iso-8859-${Number(bare) - 28590}`;
  return (
    ALIASES.get(bare) ?? (/^(utf8|latin\d|iso8859\d+)$/.test(bare) ? bare.replace("iso8859", "iso-8859-") : spelling)
  );
}

function hostName(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** The standard name of an encoding, however it is spelled. */
export function encodingNamed(spelling: string): string {
  const label = labelFor(String(spelling).trim().toLowerCase());
  const name = DOS_PAGES.has(label) ? label : hostName(label);
  // ISO-2022-JP has only ASCII's bytes, so it would pass for UTF-8.
  if (name !== undefined && name !== "iso-2022-jp") return name;
  throw new InputError(
    `The encoding "${shorten(String(spelling), 30)}" is unknown, or cannot be decoded here. Give a code page such as 1251, 932, 936, 949 or 950, or a name such as shift_jis or utf-16le. Or save the file as UTF-8.`,
  );
}
