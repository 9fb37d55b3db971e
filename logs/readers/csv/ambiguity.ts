import { shorten } from "../../../grammar/text.ts";
import { MAX_RECORD_LENGTH } from "../../input/lines.ts";
import type { ColumnTypes } from "./column-types.ts";
import { cutHead, cutTail } from "./cuts.ts";
import { codeOf, mayJoin } from "./joins.ts";
import type { CsvRows } from "./rows.ts";
import { startsText, TextSpan } from "./text-span.ts";

/** The most lines of one statement that are considered as having been mistaken for rows. */
const MAX_PARTS = 20;

/** The columns whose numbers may have a fraction. */
const FRACTIONAL = /^(avg|mean|stdev|elapsed$)/i;

const TWO_WAYS = "can be split into rows and values in two ways, so some texts and counts may be wrong";

interface RowReading {
  readonly line: number;
  readonly raw: string;
  readonly head: readonly string[];
  readonly text: string;
  /** Undefined where the row has too few values. */
  readonly tail: readonly string[] | undefined;
}

/** Warns if unquoted rows could also be split in a different way from the one that the dialect chose. */
export class AmbiguityCheck {
  private readonly rows: CsvRows;
  private readonly types: ColumnTypes;
  private readonly span: TextSpan;
  private previous: RowReading | undefined;
  /** Consecutive rows, joined, that may really be the first lines of one statement. */
  private unfinished: { row: RowReading; parts: number } | undefined;
  /** The first row with a second reading. It is reported only if the file's writer turns out not to quote texts. */
  private candidate: RowReading | undefined;
  private hasQuotedText = false;
  private hasBareDelimiter = false;

  constructor(rows: CsvRows, types: ColumnTypes) {
    this.rows = rows;
    this.types = types;
    this.span = new TextSpan(rows.header, types);
  }

  /** Checks the lines from `at` up to `next`, which the dialect read as one row. */
  see(at: number, next: number): void {
    const { lines, header, firstLine, isAmbiguous } = this.rows;
    if (isAmbiguous || header.width === 1 || header.widths !== undefined) return;
    const own = lines.slice(at, next);
    const row = this.cut(own.join("\n"), firstLine + at);
    const { previous } = this;
    this.previous = row;
    if (/^ *"/.test(row.text)) {
      this.hasQuotedText = true;
      this.previous = undefined;
      return;
    }
    this.hasBareDelimiter ||= this.span.first === this.span.last && row.text.includes(header.delimiter);
    if (previous !== undefined && previous.tail === undefined && row.head.length === 0 && this.joins(previous, row))
      this.warn(previous);
    if (this.candidate === undefined && !this.isQuoting) {
      if (this.hasDecimalComma(row) || this.splits(own)) this.candidate = row;
      else if (previous !== undefined) this.candidate = this.startOf(previous, row);
    }
  }

  finish(): void {
    if (this.candidate !== undefined && !this.isQuoting) this.warn(this.candidate);
  }

  private get isQuoting(): boolean {
    return this.hasQuotedText && !this.hasBareDelimiter;
  }

  private warn({ line, raw }: RowReading): void {
    this.rows.warnAmbiguous(line, `"${shorten(raw.split("\n", 1)[0] as string)}" ${TWO_WAYS}`);
  }

  private cut(raw: string, line: number): RowReading {
    const { width, delimiter } = this.rows.header;
    const { fields: head = [], rest = raw } = cutHead(raw, this.span.first, delimiter) ?? {};
    const tail = cutTail(rest, width - 1 - this.span.last, delimiter);
    const fits = tail !== undefined && this.types.fit(tail.fields, this.span.last + 1);
    return { line, raw, head, text: fits ? tail.rest : rest, tail: fits ? tail.fields : undefined };
  }

  private joined(first: RowReading, second: RowReading): RowReading {
    return this.cut(`${first.raw}\n${second.raw}`, first.line);
  }

  private joins(first: RowReading, second: RowReading): boolean {
    return this.span.holdsSql(this.joined(first, second).text);
  }

  /** The earlier row, if any, whose text may go on to the end of this one. */
  private startOf(previous: RowReading, row: RowReading): RowReading | undefined {
    const { unfinished } = this;
    if (unfinished !== undefined) {
      unfinished.row = this.joined(unfinished.row, row);
      if (this.span.holdsSql(unfinished.row.text)) return unfinished.row;
      if (++unfinished.parts > MAX_PARTS || unfinished.row.raw.length > MAX_RECORD_LENGTH) this.unfinished = undefined;
    }
    const code = startsText(row.text) ? codeOf(previous.text) : undefined;
    if (code !== undefined && !mayJoin(code, previous.tail ?? [], row.head, this.rows.header.delimiter))
      return undefined;
    if (this.joins(previous, row)) return previous;
    if (this.unfinished === undefined && !this.span.holdsSql(previous.text))
      this.unfinished = { row: this.joined(previous, row), parts: 2 };
    return undefined;
  }

  /** Whether the lines of one row could also be read as two complete rows. */
  private splits(lines: readonly string[]): boolean {
    const { delimiter } = this.rows.header;
    let tries = 0;
    for (let at = 1; at < lines.length && tries < MAX_PARTS; at++) {
      const head = cutHead(lines[at] as string, this.span.first, delimiter);
      if (head === undefined || head.rest.trim() === "" || !startsText(head.rest) || !this.types.fit(head.fields, 0))
        continue;
      if (this.span.first > 0 && head.fields.every((field) => field.trim() === "")) continue;
      const [first, second] = [lines.slice(0, at), lines.slice(at)].map((part) => this.cut(part.join("\n"), 0));
      tries++;
      if ([first, second].every((row) => row?.tail !== undefined && this.span.holdsSql(row.text))) return true;
    }
    return false;
  }

  /** Whether a decimal comma may have shifted the values: `ORDER BY 1,2,40,5` may end in the one value 40,5. */
  private hasDecimalComma({ head, text, tail = [] }: RowReading): boolean {
    const { delimiter, names } = this.rows.header;
    if (delimiter !== "," || tail.some((value) => /^\d+\.\d+$/.test(value))) return false;
    const isSplit = (values: readonly string[], from: number): boolean =>
      values.some(
        (value, at) => FRACTIONAL.test(names[from + at] ?? "") && /^\d+,\d*[1-9]$/.test(`${value},${values[at + 1]}`),
      );
    const lead = /^\d+(?=,)/.exec(text)?.[0];
    if (lead !== undefined && isSplit([...head, lead], 0)) return true;
    const end = /,(\d+)$/.exec(text.slice(-40))?.[1];
    if (end === undefined || !isSplit([end, ...tail], this.span.last + 1)) return false;
    // A capture's dialect handles the decimal comma itself when the longer text does not parse.
    const isReadSo = this.rows.header.layout.form.name !== undefined && !this.span.holdsSql(text);
    return !isReadSo && this.span.holdsSql(text.slice(0, -end.length - 1));
  }
}
