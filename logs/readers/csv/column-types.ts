import type { EntryField } from "../../captures/fields.ts";
import type { CsvHeader } from "./header.ts";

const NUMBER = /^\s*(NULL|[-+]?[\d.,][\d.,\s']*(e[-+]?\d+)?)?\s*$/i;
const TIME = /^\s*(NULL|\d[-+\w:./, ]{0,40}|[a-z]{3,9} +\d[\w:., ]{0,30}|#+)?\s*$/i;
const WORD = /^\s*[\w:. ]{0,80}$/;

// biome-ignore format: a table
const TYPES: Partial<Record<EntryField, RegExp>> = {
  executions: NUMBER, elapsed: NUMBER, rows: NUMBER, session: NUMBER, databaseId: NUMBER, start: NUMBER, end: NUMBER,
  part: NUMBER, time: TIME, since: TIME, event: WORD,
};

/** Numeric id columns. They supply no field, but help to tell the start of a row from a line of SQL. */
const KEYS = /^(query_id|plan_id|query_text_id|rownumber|execution_type|objectid|object_id)$/i;

/** The pattern that each column's values must match. In unquoted CSV, only these show where rows begin and end. */
export class ColumnTypes {
  private readonly types: (RegExp | undefined)[];

  constructor({ names, layout }: CsvHeader) {
    this.types = names.map((name) => (KEYS.test(name) ? NUMBER : undefined));
    for (const [field, columns] of Object.entries(layout.fields))
      for (const { at } of columns) this.types[at] = TYPES[field as EntryField];
  }

  anyIn(from: number, to: number): boolean {
    return this.types.slice(from, to).some((type) => type !== undefined);
  }

  /** Whether values match the types of the columns from position `from` on. */
  fit(values: readonly string[], from: number): boolean {
    return values.every((value, at) => this.types[from + at]?.test(value) ?? true);
  }
}
