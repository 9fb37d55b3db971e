import { isBlank } from "../../../grammar/characters.ts";
import type { Fault } from "../../../grammar/skip.ts";
import type { EntrySink } from "../entry.ts";
import type { CsvHeader } from "./header.ts";
import type { StrictRecord } from "./rfc4180.ts";

/** Returned in place of the next record's line when more lines are needed to decide. */
export const WAIT = -1;

/** The lines of a CSV file that have yet to be read, and where their records go. Every dialect works on these. */
export class CsvRows {
  readonly sink: EntrySink;
  readonly header: CsvHeader;
  lines: string[] = [];
  /** Whether the file ends with these lines. */
  last = false;

  constructor(sink: EntrySink, header: CsvHeader) {
    this.sink = sink;
    this.header = header;
  }

  isFiller(line: string): boolean {
    return (
      line === this.header.line ||
      isBlank(line) ||
      /^\ufeff?(#Table\d+)?[\s,;|"-]*$|^\(\d+ rows? affected\)$/.test(line) ||
      (line[0] === "\ufeff" && line.slice(1) === this.header.line)
    );
  }

  add(fields: readonly string[], fault?: Fault): void {
    const { text, rows, elapsed, database } = this.header;
    let sql = fields[text] ?? "";
    if (sql.includes("_x000D_")) sql = sql.replace(/_x000D_\n?/g, "\n");
    this.sink.add(
      sql,
      rows < 0 ? undefined : fields[rows],
      elapsed < 0 ? undefined : fields[elapsed],
      database < 0 ? undefined : fields[database],
      fault,
    );
  }
}

/** What one program writes in place of RFC 4180. */
export interface Dialect {
  /** Whether a line is left over from the record before it. */
  passesOver(at: number): boolean;
  /** Adds the record at a line, given how RFC 4180 reads it if it can. Gives the next record's line, or WAIT. */
  read(at: number, record: StrictRecord | undefined): number;
}
