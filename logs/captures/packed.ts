import { plural } from "../../grammar/text.ts";
import { MAX_RECORD_LENGTH } from "../input/lines.ts";

// What `autoparse capture` exports: JSON records as the hex digits of their UTF-16, cut into short lines. Management
// Studio and sqlcmd cut long cells, leave out headers and quote nothing, and none of that harms such lines.
//
//   autoparse:<kind>:<record>:<records>:<part>:<parts>:<hex>

const LINE = /^[\s"]*autoparse:([a-z-]+):(\d+):(\d+):(\d+):(\d+):((?:[\da-f]{2})*)[\s",;]*$/i;

/** The `<kind>` of an export of `autoparse capture`, or undefined if the lines are not from one. */
export function packedKind(lines: readonly string[]): string | undefined {
  return lines.map((line) => LINE.exec(line)?.[1]).find((kind) => kind !== undefined);
}

function fromHex(hex: string): string {
  const bytes = new Uint8Array(hex.length / 2);
  for (let at = 0; at < bytes.length; at++) bytes[at] = Number.parseInt(hex.slice(2 * at, 2 * at + 2), 16);
  return new TextDecoder("utf-16le").decode(bytes);
}

/** Reassembles an export's records from their lines. Headers, footers and messages are ignored. */
export class Unpacker {
  private hex: string | undefined;
  private record = "";
  private part = 0;
  private expected = 0;
  private whole = 0;

  /** Gives a record's JSON when the line completes one. */
  read(line: string): string | undefined {
    const [, , record, records, part, parts, hex] = LINE.exec(line) ?? [];
    if (record === undefined) return undefined;
    if (record === "1" && part === "1") this.expected += Number(records);
    else if (this.expected === 0) this.expected = Number(records);
    const follows = record === this.record && Number(part) === this.part + 1 && this.hex !== undefined;
    this.hex = part === "1" ? hex : follows ? `${this.hex}${hex}` : undefined;
    if (this.hex !== undefined && this.hex.length > 4 * MAX_RECORD_LENGTH) this.hex = undefined;
    this.record = record;
    this.part = Number(part);
    if (this.hex === undefined || part !== parts) return undefined;
    this.whole++;
    return fromHex(this.hex);
  }

  /** A warning if records are missing. Read it after the last line. */
  get loss(): string | undefined {
    const missing = this.expected - this.whole;
    return missing > 0
      ? `${plural(missing, "record is", "records are")} missing from the export's ${this.expected}, damaged or over 2 MB. It may have been cut off.`
      : undefined;
  }
}
