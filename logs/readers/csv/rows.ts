import { isBlank } from "../../../grammar/characters.ts";
import type { Fault } from "../../../grammar/skip.ts";
import { plural } from "../../../grammar/text.ts";
import type { Records } from "../../captures/records.ts";
import { isCutAt } from "../../captures/values.ts";
import type { CsvHeader } from "./header.ts";
import type { StrictRecord } from "./rfc4180.ts";

/** Returned in place of the next record's line when more lines are needed to decide. */
export const WAIT = -1;

/** Where Management Studio's results to text and sqlcmd cut a value: by default, and at most. */
const TEXT_LIMITS = [256, 8000, 8192];
/** Where Excel and Management Studio's grid cut a value. */
const GRID_LIMITS = [32_767, 43_679, 65_535];

const SAVE_AGAIN =
  'In Management Studio, turn on "Quote strings containing list separators when saving .csv results" and save it again. Or export it as JSON, or with "autoparse capture".';

/** The buffer of a CSV file's unread lines, which a dialect reads from and adds its records through. */
export class CsvRows {
  private readonly records: Records;
  readonly header: CsvHeader;
  lines: string[] = [];
  /** Whether the file ends with these lines. */
  last = false;
  /** The number, within the file, of the first of these lines. */
  firstLine: number;
  isAmbiguous = false;

  constructor(records: Records, header: CsvHeader, firstLine: number) {
    this.firstLine = firstLine;
    this.records = records;
    this.header = header;
  }

  isFiller(line: string): boolean {
    return isBlank(line) || /^\ufeff?(#Table\d+)?[\s,;|"-]*$/.test(line) || this.endsResults(line);
  }

  /** Whether a line is a footer or a header. Other filler, such as a row of dashes, may be a line of SQL too. */
  endsResults(line: string): boolean {
    return (
      line === this.header.line ||
      /^\(\d+ rows?(\(s\))? affected\)[\s,;]*$|^Completion time: /.test(line) ||
      (line[0] === "\ufeff" && line.slice(1) === this.header.line)
    );
  }

  /** Warns once for a file. */
  warnAmbiguous(line: number, reason: string): void {
    if (!this.isAmbiguous)
      this.records.run.findings.warn(
        `The CSV is ambiguous at line ${line}, for lack of quoting: ${reason}. ${SAVE_AGAIN}`,
      );
    this.isAmbiguous = true;
  }

  add(fields: string[], fault?: Fault): void {
    const { text, layout, isUnderlined } = this.header;
    let sql = fields[text] ?? "";
    if (sql.includes("_x000D_")) sql = sql.replace(/_x000D_\n?/g, "\n");
    // sqlcmd pads a cell to its column's width.
    if (isUnderlined) sql = sql.trimEnd();
    fields[text] = sql;
    const limit =
      sql.length < 128 ? undefined : (isUnderlined ? TEXT_LIMITS : GRID_LIMITS).find((length) => isCutAt(sql, length));
    const cut =
      limit &&
      `Its text ends at ${plural(limit, "character")}, where ${isUnderlined ? "results to text are" : "a cell is"} cut, so it may have gone on. "autoparse capture" exports whole texts.`;
    this.records.add(layout, fields, fault !== undefined || cut ? { fault, cut: cut || undefined } : undefined);
  }

  /** Adds the lines from `at` up to `next` as one skipped entry, and returns `next`. */
  addBroken(at: number, next: number, fault: Fault): number {
    this.records.run.sink.add({ sql: this.lines.slice(at, next).join("\n"), fault });
    return next;
  }
}

/** The rules for one program's departures from RFC 4180. */
export interface Dialect {
  /** Whether a line is left over from the record before it. */
  skipsLine?(at: number): boolean;
  /** Adds the record at line `at`, given its RFC 4180 reading, if any. Returns the next record's line, or WAIT. */
  read(at: number, record: StrictRecord | undefined): number;
}
