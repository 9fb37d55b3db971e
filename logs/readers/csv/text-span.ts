import { parses } from "../../../grammar/parse.ts";
import { completeFragment } from "../../captures/fragments.ts";
import { textColumns } from "../../captures/layout.ts";
import { isNull } from "../../captures/values.ts";
import { startsComment, startsStatement } from "../line-shapes.ts";
import type { ColumnTypes } from "./column-types.ts";
import type { CsvHeader } from "./header.ts";

/** How many ways to split a row's cells are tried before giving up. */
const MAX_TRIES = 200;

const isSql = (text: string): boolean => parses(completeFragment(text));
export const startsText = (cell: string): boolean =>
  isNull(cell) || startsStatement(cell) || startsComment(cell) || /^\s*\(@/.test(cell);

/** The columns from a row's first SQL column to its last. In unquoted CSV, surplus delimiters belong to these. */
export class TextSpan {
  readonly first: number;
  readonly last: number;
  private readonly header: CsvHeader;
  private readonly types: ColumnTypes;
  private readonly texts: readonly number[];
  /** The positions of the avg, mean and stdev columns after the SQL, whose values may have decimal commas. */
  private readonly means: readonly number[];
  private hasDecimalCommas = false;

  constructor(header: CsvHeader, types: ColumnTypes) {
    this.header = header;
    this.types = types;
    this.texts = textColumns(header.layout).map(({ at }) => at);
    this.first = Math.min(...this.texts);
    this.last = Math.max(...this.texts);
    this.means = header.names.flatMap((name, at) => (at > this.last && /^(avg|mean|stdev)/i.test(name) ? at : []));
  }

  /** A row's fields from the first text on, or undefined if they cannot be told with certainty. */
  split(span: string, tail: readonly string[]): string[] | undefined {
    const cells = span.split(this.header.delimiter);
    const hasSpare = cells.length > this.last - this.first + 1;
    if (hasSpare && /^\d+$/.test(cells[0] as string)) return undefined;
    if (hasSpare && this.header.delimiter === "," && this.means.length > 0 && /,\d+$/.test(span.slice(-40))) {
      if (!this.holdsSql(span)) return this.withDecimalCommas(cells, tail);
      // In a file with decimal commas, the last numbers may belong to an ORDER BY or to the next columns.
      if (this.hasDecimalCommas) return undefined;
    }
    return this.textsIn(cells)?.concat(tail);
  }

  /** Whether each text in a span is SQL or NULL. */
  holdsSql(span: string): boolean {
    const cells = this.textsIn(span.split(this.header.delimiter));
    return cells?.every((cell, at) => !this.texts.includes(this.first + at) || isNull(cell) || isSql(cell)) ?? false;
  }

  /** Rejoins means that a decimal comma split, as in `40,5`. That is certain only if every mean has a comma. */
  private withDecimalCommas(cells: readonly string[], tail: readonly string[]): string[] | undefined {
    const kept = cells.slice(0, -this.means.length);
    const values = [...cells.slice(kept.length), ...tail];
    const fields = tail.map((_, at) => values.splice(0, this.means.includes(this.last + 1 + at) ? 2 : 1).join(","));
    const fits = this.means.every((at) => /^\d+,\d+(e[-+]?\d+)?$/i.test(fields[at - this.last - 1] as string));
    if (!fits || kept.length === 0 || !this.types.fit(fields, this.last + 1)) return undefined;
    const texts = this.textsIn(kept);
    if (texts === undefined || !isSql(texts[this.header.text - this.first] as string)) return undefined;
    this.hasDecimalCommas = true;
    return texts.concat(fields);
  }

  /** Distributes cells over the columns so that each text is SQL or NULL. Undefined unless exactly one way does. */
  private textsIn(cells: readonly string[]): string[] | undefined {
    const { delimiter, layout } = this.header;
    if (this.first === this.last) return [cells.join(delimiter)];
    if (cells.length === this.last - this.first + 1) return [...cells];
    const ways: string[][] = [];
    let tries = 0;
    const share = (taken: string[], from: number): void => {
      const column = this.first + taken.length;
      if (column > this.last) ways.push(taken);
      const isText = this.texts.includes(column);
      for (let to = from + 1; to <= (isText ? cells.length : from + 1) && column <= this.last; to++) {
        const next = cells[to];
        const endsHere =
          next === undefined
            ? column === this.last
            : column < this.last && (!this.texts.includes(column + 1) || startsText(next));
        if (!endsHere || ++tries > MAX_TRIES) continue;
        const value = cells.slice(from, to).join(delimiter);
        if (isText ? isNull(value) || isSql(value) : this.types.fit([value], column)) share([...taken, value], to);
      }
    };
    share([], 0);
    // An event has a statement or a batch's text, and never both.
    const isPossible = (way: readonly string[]): boolean =>
      layout.form.events === undefined ||
      (layout.fields.text ?? []).filter(({ at }) => !isNull(way[at - this.first] as string)).length < 2;
    const [way, other] = ways.length > 1 ? ways.filter(isPossible) : ways;
    return other === undefined && tries <= MAX_TRIES ? way : undefined;
  }
}
