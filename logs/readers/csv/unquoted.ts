import { parses } from "../../../grammar/parse.ts";
import { Fault } from "../../../grammar/skip.ts";
import { breaksIn, MAX_RECORD_LENGTH } from "../../input/lines.ts";
import { continues, startsClause, startsStatement } from "../line-shapes.ts";
import type { ColumnTypes } from "./column-types.ts";
import { cutHead, cutTail } from "./cuts.ts";
import type { StrictRecord } from "./rfc4180.ts";
import { type CsvRows, type Dialect, WAIT } from "./rows.ts";
import { TextSpan } from "./text-span.ts";

/** How many possible last lines of a row are tried before the first of them is accepted. */
const MAX_CANDIDATES = 20;

const BROKEN = new Fault(
  "syntax",
  "The row does not fit the header's columns.",
  0,
  'The file may have been cut off. "autoparse capture" exports rows that need no quotes.',
);

const AMBIGUOUS = new Fault("syntax", "The row's values are not quoted, and it cannot be told where each ends.", 0);

/** A row's values before its texts, the texts, and the values after them. */
interface UnquotedRow {
  readonly head: string[];
  readonly span: string;
  readonly tail: string[];
  readonly next: number;
}

/**
 * Management Studio and sqlcmd may quote nothing, so the text's commas and line breaks look like the file's own. A row
 * is found from its ends: the values before the text, and those after it.
 */
export class UnquotedDialect implements Dialect {
  private readonly rows: CsvRows;
  private readonly types: ColumnTypes;
  private readonly span: TextSpan;

  constructor(rows: CsvRows, types: ColumnTypes) {
    this.rows = rows;
    this.types = types;
    this.span = new TextSpan(rows.header, types);
  }

  read(at: number, record: StrictRecord | undefined): number {
    const { lines, header, last } = this.rows;
    const { text, width, delimiter } = header;
    const head = cutHead(lines[at] as string, this.span.first, delimiter);
    const isQuoted =
      head === undefined ||
      [head, cutHead(lines[at] as string, text, delimiter)].some((cut) => /^ *"/.test(cut?.rest ?? ""));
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
      if (isWhole) {
        this.rows.add(record.fields);
        return record.next;
      }
    }
    if (head === undefined) return this.rows.addBroken(at, at + 1, BROKEN);
    return this.readFromEnds(at, head.fields, head.rest);
  }

  /** Whether the record's SQL parses, in which case the row is accepted even if a number in it is unreadable. */
  private holdsStatement({ fields }: StrictRecord): boolean {
    return (
      this.rows.header.text > 0 &&
      this.types.anyIn(0, this.rows.header.text) &&
      parses(fields[this.rows.header.text] as string)
    );
  }

  private readFromEnds(at: number, head: string[], start: string): number {
    const { lines, header, last } = this.rows;
    const { width, delimiter } = header;
    let before = "";
    let first: UnquotedRow | undefined;
    let candidates = 0;
    let restart: number | undefined;
    for (let end = at; end < lines.length && before.length <= MAX_RECORD_LENGTH && candidates < MAX_CANDIDATES; end++) {
      const line = end === at ? start : (lines[end] as string);
      if (end > at && this.isSurelyRow(end)) {
        restart = end;
        break;
      }
      const tail = cutTail(line, width - 1 - this.span.last, delimiter);
      if (tail !== undefined && this.types.fit(tail.fields, this.span.last + 1)) {
        const next = this.nextFilled(end + 1);
        if (next === lines.length && !last) return WAIT;
        const sql = before + tail.rest;
        const row = { head, span: sql, tail: tail.fields, next: end + 1 };
        if (this.startsRow(next) && !this.goesOn(sql, next)) return this.add(at, row);
        if (this.startsRow(next) && candidates++ === 0) first = row;
      }
      before += `${line}\n`;
      if (end === lines.length - 1 && !last) return WAIT;
    }
    if (first !== undefined) return this.add(at, first);
    return this.rows.addBroken(at, restart ?? at + Math.max(1, breaksIn(before)), BROKEN);
  }

  private add(at: number, { head, span, tail, next }: UnquotedRow): number {
    const isQuoted = this.span.first === this.span.last && /^".*"$/s.test(span);
    const fields = isQuoted ? [span.slice(1, -1), ...tail] : this.span.split(span, tail);
    if (fields === undefined) {
      this.rows.warnAmbiguous(this.rows.firstLine + at, "its values hold the delimiter, so some rows are skipped");
      return this.rows.addBroken(at, next, AMBIGUOUS);
    }
    this.rows.add([...head, ...fields]);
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
    const head = cutHead(lines[at] as string, this.span.first, header.delimiter);
    return (
      head !== undefined &&
      this.types.fit(head.fields, 0) &&
      (this.span.first === 0 || head.fields.some((field) => field.trim() !== ""))
    );
  }

  private isSurelyRow(at: number): boolean {
    const { first, last } = this.span;
    const cut = cutHead(this.rows.lines[at] as string, first, this.rows.header.delimiter);
    const rest = cut?.rest.replace(/^(NULL[,;\t|])+/, "") ?? "";
    // With two SQL columns, the line where the second starts looks like a row, but has no known event name.
    const { fields, form } = this.rows.header.layout;
    const event = first < last ? cut?.fields[fields.event?.[0]?.at ?? -1] : undefined;
    if (event !== undefined && form.events?.has(event.trim().toLowerCase()) === false) return false;
    return (
      this.types.anyIn(0, first) &&
      this.startsRow(at) &&
      (/^"?\(@/.test(rest) || startsStatement(rest.replace(/^"/, "")))
    );
  }

  /** Whether a line that could begin a row is more likely the rest of the text before it, as in a list of numbers. */
  private goesOn(sql: string, next: number): boolean {
    const line = this.rows.lines[next];
    if (line === undefined || this.isSurelyRow(next)) return false;
    const { first, last } = this.span;
    // A line like `WHERE …` never starts a row. ELSE may, because the server records it as a statement.
    if (first === 0 && startsClause(line) && !/^\s*(else\b|,)/i.test(line)) return true;
    const hasTypedEnd = this.types.anyIn(last + 1, this.rows.header.width);
    if (!hasTypedEnd && !this.types.anyIn(0, first)) return continues(sql, line);
    return (
      /[(,]/.test(sql) && !/^\s*("|\(@)/.test(line) && (continues(sql, line) || /^[\s\d(']/.test(line)) && !parses(sql)
    );
  }
}
