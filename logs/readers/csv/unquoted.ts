import { parses } from "../../../grammar/parse.ts";
import { Fault } from "../../../grammar/skip.ts";
import { MAX_RECORD_LENGTH } from "../../input/lines.ts";
import { continues, startsClause, startsStatement } from "../line-shapes.ts";
import type { ColumnTypes } from "./column-types.ts";
import { cutHead, cutTail } from "./cuts.ts";
import type { StrictRecord } from "./rfc4180.ts";
import { type CsvRows, type Dialect, WAIT } from "./rows.ts";

/** How many lines that could end a row are weighed before the first of them is taken. */
const MAX_DOUBTS = 20;

const BROKEN = new Fault(
  "syntax",
  "The row does not fit the header's columns.",
  0,
  'The file may have been cut off. "autoparse capture" exports rows that need no quotes.',
);

/**
 * Management Studio and sqlcmd may quote nothing, so the text's commas and line breaks look like the file's own. A row
 * is found from its ends: the values before the text, and those after it.
 */
export class UnquotedDialect implements Dialect {
  private readonly rows: CsvRows;
  private readonly types: ColumnTypes;

  constructor(rows: CsvRows, types: ColumnTypes) {
    this.rows = rows;
    this.types = types;
  }

  passesOver(): boolean {
    return false;
  }

  read(at: number, record: StrictRecord | undefined): number {
    const { lines, header, last } = this.rows;
    const { text, width, delimiter } = header;
    const head = cutHead(lines[at] as string, text, delimiter);
    const isQuoted = head === undefined || /^ *"/.test(head.rest);
    while (record !== undefined && record.fields.length > width && record.fields.at(-1) === "") record.fields.pop();
    if (
      record !== undefined &&
      (record.fields.length === width || (isQuoted && record.fields.length > text && record.fields.length < width))
    ) {
      const next = this.nextFilled(record.next);
      if (!isQuoted && next === lines.length && !last) return WAIT;
      const isWhole =
        isQuoted ||
        (this.startsRow(next) &&
          (this.types.fit(record.fields, 0) || this.holdsStatement(record)) &&
          !this.goesOn(record.fields[text] as string, next));
      if (isWhole) return this.add(record.fields, record.next);
    }
    if (head === undefined) return this.addBroken(at, at + 1);
    return this.readFromEnds(at, head.fields, head.rest);
  }

  /** An unreadable number is no reason to doubt a row whose text is whole. */
  private holdsStatement({ fields }: StrictRecord): boolean {
    return (
      this.rows.header.text > 0 &&
      this.types.anyIn(0, this.rows.header.text) &&
      parses(fields[this.rows.header.text] as string)
    );
  }

  private readFromEnds(at: number, head: string[], start: string): number {
    const { lines, header, last } = this.rows;
    const { text, width, delimiter } = header;
    let before = "";
    let first: { fields: string[]; next: number } | undefined;
    let doubts = 0;
    let restart: number | undefined;
    for (let end = at; end < lines.length && before.length <= MAX_RECORD_LENGTH && doubts < MAX_DOUBTS; end++) {
      const line = end === at ? start : (lines[end] as string);
      if (end > at && this.isSurelyRow(end)) {
        restart = end;
        break;
      }
      const tail = cutTail(line, width - 1 - text, delimiter);
      if (tail !== undefined && this.types.fit(tail.fields, text + 1)) {
        const next = this.nextFilled(end + 1);
        if (next === lines.length && !last) return WAIT;
        const sql = before + tail.rest;
        const fields = [...head, sql, ...tail.fields];
        if (this.startsRow(next) && !this.goesOn(sql, next)) return this.add(fields, end + 1, start);
        if (this.startsRow(next) && doubts++ === 0) first = { fields, next: end + 1 };
      }
      before += `${line}\n`;
      if (end === lines.length - 1 && !last) return WAIT;
    }
    if (first !== undefined) return this.add(first.fields, first.next, start);
    return this.addBroken(at, restart ?? at + Math.max(1, before.split("\n").length - 1));
  }

  private add(fields: string[], next: number, start = ""): number {
    const sql = fields[this.rows.header.text] as string;
    if (start.startsWith('"') && /^".*"$/s.test(sql)) fields[this.rows.header.text] = sql.slice(1, -1);
    this.rows.add(fields);
    return next;
  }

  private addBroken(at: number, next: number): number {
    this.rows.records.addBroken(this.rows.lines.slice(at, next).join("\n"), BROKEN);
    return next;
  }

  private nextFilled(from: number): number {
    let at = from;
    while (at < this.rows.lines.length && this.rows.isFiller(this.rows.lines[at] as string)) at++;
    return at;
  }

  /** Whether a line could begin a row. The end of the file counts. */
  private startsRow(at: number): boolean {
    const { lines, header } = this.rows;
    if (at >= lines.length) return true;
    const head = cutHead(lines[at] as string, header.text, header.delimiter);
    return (
      head !== undefined &&
      this.types.fit(head.fields, 0) &&
      (header.text === 0 || head.fields.some((field) => field.trim() !== ""))
    );
  }

  private isSurelyRow(at: number): boolean {
    const { text, delimiter } = this.rows.header;
    const rest = cutHead(this.rows.lines[at] as string, text, delimiter)?.rest ?? "";
    return (
      this.types.anyIn(0, text) &&
      this.startsRow(at) &&
      (/^"?\(@/.test(rest) || startsStatement(rest.replace(/^"/, "")))
    );
  }

  /** Whether a line that could begin a row is more likely the rest of the text before it, as in a list of numbers. */
  private goesOn(sql: string, next: number): boolean {
    const line = this.rows.lines[next];
    if (line === undefined || this.isSurelyRow(next)) return false;
    const { text, width } = this.rows.header;
    // No row begins with a clause, however whole the text before it is. A recorded statement may begin with ELSE.
    if (text === 0 && startsClause(line) && !/^\s*(else\b|,)/i.test(line)) return true;
    const hasTypedEnd = this.types.anyIn(text + 1, width);
    if (!hasTypedEnd && !this.types.anyIn(0, text)) return continues(sql, line);
    return (
      /[(,]/.test(sql) && !/^\s*("|\(@)/.test(line) && (continues(sql, line) || /^[\s\d(']/.test(line)) && !parses(sql)
    );
  }
}
