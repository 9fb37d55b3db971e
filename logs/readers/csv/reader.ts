import { PLAIN } from "../../captures/forms.ts";
import type { Records } from "../../captures/records.ts";
import { LineSplitter } from "../../input/lines.ts";
import type { Reader } from "../entry.ts";
import { AmbiguityCheck } from "./ambiguity.ts";
import { ColumnTypes } from "./column-types.ts";
import type { CsvHeader } from "./header.ts";
import { PaddedDialect } from "./padded.ts";
import { strictRecord } from "./rfc4180.ts";
import { CsvRows, type Dialect, WAIT } from "./rows.ts";
import { SkyServerDialect } from "./skyserver.ts";
import { UnquotedDialect } from "./unquoted.ts";

function dialectOf(rows: CsvRows, types: ColumnTypes): Dialect {
  const { layout, widths } = rows.header;
  if (widths !== undefined) return new PaddedDialect(rows, widths, types);
  return layout.form !== PLAIN && rows.header.width > 1 ? new UnquotedDialect(rows, types) : new SkyServerDialect(rows);
}

/** Reads CSV. Each record is tried as RFC 4180 first, and the dialect accepts that reading or finds another. */
export function csvReader(records: Records, header: CsvHeader, firstLine: number): Reader {
  const splitter = new LineSplitter();
  const types = new ColumnTypes(header);
  const rows = new CsvRows(records, header, firstLine);
  const dialect = dialectOf(rows, types);
  const ambiguity = new AmbiguityCheck(rows, types);
  let titleLines = header.above + 1;

  function readRecord(at: number): number {
    if (rows.isFiller(rows.lines[at] as string) || dialect.skipsLine?.(at)) return at + 1;
    const record = header.widths === undefined ? strictRecord(rows.lines, at, header.delimiter) : "invalid";
    if (record === "open" && !rows.last) return WAIT;
    const next = dialect.read(at, typeof record === "string" ? undefined : record);
    if (next !== WAIT) ambiguity.see(at, next);
    return next;
  }

  return (chunk, last) => {
    const fresh = splitter.split(chunk, last);
    if (fresh.length === 0 && !last) return;
    rows.lines = rows.lines.concat(fresh);
    rows.last = last;
    let at = Math.min(titleLines, rows.lines.length);
    titleLines -= at;
    while (at < rows.lines.length) {
      const next = readRecord(at);
      if (next === WAIT) break;
      at = next;
    }
    rows.lines = rows.lines.slice(at);
    rows.firstLine += at;
    if (last) ambiguity.finish();
  };
}
