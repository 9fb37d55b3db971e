import { Fault } from "../../../grammar/skip.ts";
import type { ColumnTypes } from "./column-types.ts";
import { type CsvRows, type Dialect, WAIT } from "./rows.ts";

interface PaddedRow {
  readonly fields: string[];
  readonly next: number;
}

/** Results to text: each column is padded to a width, in which a line break counts as one character or as two. */
export class PaddedDialect implements Dialect {
  private readonly rows: CsvRows;
  private readonly widths: readonly number[];
  private readonly types: ColumnTypes;

  constructor(rows: CsvRows, widths: readonly number[], types: ColumnTypes) {
    this.rows = rows;
    this.widths = widths;
    this.types = types;
  }

  read(at: number): number {
    const { lines, last } = this.rows;
    const readings = [2, 1].map((breakWidth) => this.rowAt(at, breakWidth));
    const row = readings.find((reading) => typeof reading === "object");
    if (row === undefined && readings.includes("open") && !last) return WAIT;
    if (row === undefined)
      return this.rows.addBroken(at, at + 1, new Fault("syntax", "The line does not fit the header's columns.", 0));
    const { fields } = row;
    let { next } = row;
    // Nothing pads the last column, so its text goes on until a row or the footer begins.
    while (
      this.rows.header.text === fields.length - 1 &&
      next - at < (this.widths.at(-1) as number) &&
      !this.endsText(next)
    ) {
      if (next === lines.length) return WAIT;
      fields[fields.length - 1] += `\n${lines[next++]}`;
    }
    this.rows.add(fields);
    return next;
  }

  private endsText(at: number): boolean {
    const line = this.rows.lines[at];
    if (line === undefined) return this.rows.last;
    if (line.trim() === "") return false;
    const row = this.rowAt(at, 2);
    return (
      this.rows.endsResults(line) ||
      (!this.rows.isFiller(line) && typeof row === "object" && row.next === at + 1 && row.fields[0]?.trim() !== "")
    );
  }

  private rowAt(first: number, breakWidth: number): PaddedRow | "open" | undefined {
    const { lines } = this.rows;
    const fields: string[] = [];
    let row = first;
    let line = lines[row] as string;
    for (const width of this.widths.slice(0, -1)) {
      let field = "";
      let room = width;
      while (line.length < room) {
        if (++row === lines.length) return "open";
        field += `${line}\n`;
        room = Math.max(0, room - line.length - breakWidth);
        line = lines[row] as string;
      }
      if ((line[room] ?? " ") !== " ") return undefined;
      fields.push(field + line.slice(0, room));
      line = line.slice(room + 1);
    }
    fields.push(line);
    return this.types.fit(fields, 0) ? { fields, next: row + 1 } : undefined;
  }
}
