import { LineSplitter } from "../../input/lines.ts";
import type { EntrySink, Reader } from "../entry.ts";
import type { CsvHeader } from "./header.ts";
import { strictRecord } from "./rfc4180.ts";
import { CsvRows, type Dialect, WAIT } from "./rows.ts";
import { SkyServerDialect } from "./skyserver.ts";

/** Reads each record by RFC 4180, and leaves it to a dialect to accept that reading or find another. */
export class CsvReader implements Reader {
  private readonly splitter = new LineSplitter();
  private readonly rows: CsvRows;
  private readonly dialect: Dialect;
  private titleLines: number;

  constructor(sink: EntrySink, header: CsvHeader) {
    this.rows = new CsvRows(sink, header);
    this.dialect = new SkyServerDialect(this.rows);
    this.titleLines = header.above + 1;
  }

  push(chunk: string, last: boolean): void {
    const { rows } = this;
    const fresh = this.splitter.split(chunk, last);
    if (fresh.length === 0 && !last) return;
    rows.lines = rows.lines.concat(fresh);
    rows.last = last;
    let at = Math.min(this.titleLines, rows.lines.length);
    this.titleLines -= at;
    while (at < rows.lines.length) {
      const next = this.readRecord(at);
      if (next === WAIT) break;
      at = next;
    }
    rows.lines = rows.lines.slice(at);
  }

  private readRecord(at: number): number {
    const { rows, dialect } = this;
    if (rows.isFiller(rows.lines[at] as string) || dialect.passesOver(at)) return at + 1;
    const record = strictRecord(rows.lines, at, rows.header.delimiter);
    if (record === "open" && !rows.last) return WAIT;
    return dialect.read(at, typeof record === "string" ? undefined : record);
  }
}
