import { Fault } from "../../grammar/skip.ts";
import { parseMean, parseSum } from "../numbers.ts";
import type { EntryContext } from "../readers/entry.ts";
import type { Event } from "./event.ts";
import { type EntryField, SECONDS_IN } from "./fields.ts";
import type { FieldLayout, PlacedField } from "./layout.ts";
import { cutStatement } from "./offsets.ts";
import type { ReadingTally } from "./tally.ts";
import { isNull, isTrue, parseTime } from "./values.ts";

const noText = (message: string): Fault => new Fault("no-text", message, 0);

/** Reads the fields of one record, by the column positions in its layout. */
export class CaptureRecord {
  readonly layout: FieldLayout;
  private readonly values: readonly (string | undefined)[];
  private readonly tally: ReadingTally;
  /** The column of the last value that was found. */
  private column!: PlacedField;

  constructor(layout: FieldLayout, values: readonly (string | undefined)[], tally: ReadingTally) {
    this.layout = layout;
    this.values = values;
    this.tally = tally;
  }

  raw(field: EntryField): string | undefined {
    for (const column of this.layout.fields[field] ?? []) {
      const value = this.values[column.at];
      if (value === undefined || isNull(value)) continue;
      this.column = column;
      this.tally.took(field, column);
      return value;
    }
    return undefined;
  }

  word(field: EntryField): string | undefined {
    return this.raw(field)?.trim();
  }

  number(field: EntryField): number | undefined {
    const text = this.raw(field);
    if (text === undefined) return undefined;
    const value =
      /^(avg|mean)/i.test(this.column.column) || this.column.unit === "s" ? parseMean(text) : parseSum(text);
    if (!Number.isNaN(value)) return value;
    this.tally.unreadable(this.column, text);
    return undefined;
  }

  toEvent(): Event {
    const { form } = this.layout;
    // Spreadsheets and pandas write the class 12 as 12.0.
    const name = this.word("event")?.replace(/\.0+$/, "");
    const listed =
      name === undefined || form.events === undefined ? form.usual : (form.events.get(name.toLowerCase()) ?? "other");
    const session = this.word("session") ?? "";
    if (listed === "other" || listed === "connection") {
      const pooled = listed === "connection" ? this.word("pooled") : undefined;
      const isReset = form.name === "trace" ? pooled?.startsWith("2") : isTrue(pooled);
      return { kind: isReset ? "reset" : listed, name, session, sql: "" };
    }
    const context = this.context();
    const { executions } = context;
    const elapsed = this.mean("elapsed", executions);
    const unit = elapsed === undefined ? 1 : SECONDS_IN[this.column.unit ?? "s"];
    const rows = this.mean("rows", executions);
    // Only Azure's audit measures duration and rows. Elsewhere both columns are always 0.
    const measured = form.name !== "audit" || Boolean(elapsed || rows);
    const text = this.text();
    return {
      kind: listed,
      name,
      session,
      owner: this.word("owner") ?? context.login,
      sql: text instanceof Fault ? (this.raw("text") ?? "") : text,
      fault: text instanceof Fault ? text : undefined,
      ...context,
      elapsed: measured && elapsed !== undefined ? elapsed / unit : undefined,
      rows: measured ? rows : undefined,
      database: this.word("database"),
    };
  }

  /** How often, when and for whom the statement ran. */
  context(): EntryContext & { executions: number } {
    return {
      executions: this.executions(),
      time: this.time("time"),
      since: this.time("since"),
      login: this.word("login"),
      application: this.word("application"),
      host: this.word("host"),
    };
  }

  private executions(): number {
    const count = this.number("executions");
    if (count !== undefined && Number.isInteger(count)) return count;
    const text = this.raw("executions")?.trim() ?? "";
    if (count !== undefined || /^-\d/.test(text)) this.tally.unreadable(this.column, text);
    return 1;
  }

  private mean(field: EntryField, executions: number): number | undefined {
    const value = this.number(field);
    return value !== undefined && this.column.total ? value / Math.max(executions, 1) : value;
  }

  private time(field: EntryField): string | undefined {
    const text = this.raw(field);
    if (text === undefined) return undefined;
    const time = parseTime(text, this.layout.form.utc ?? /utc/i.test(this.column.column));
    if (time === null) this.tally.unreadable(this.column, text);
    return time ?? undefined;
  }

  private text(): string | Fault {
    const text = this.raw("text") ?? this.raw("batch");
    if (text === undefined) return noText("The record holds no SQL text.");
    const isWhole = !/statement/i.test(this.column.column);
    if (
      isTrue(this.raw("restricted")) ||
      isTrue(this.raw("encrypted")) ||
      /^\s*(\*\* (Encrypted|Restricted) Text \*\*|-- Encrypted text)/i.test(text)
    )
      return noText("SQL Server withholds the text, as it is encrypted or holds a password.");
    if (!isWhole || this.layout.fields.start === undefined) return text;
    const start = this.number("start");
    return (
      (start === undefined ? undefined : cutStatement(text, start, this.number("end") || undefined)) ??
      noText("The statement's offsets do not fit its batch, whose text may have been cut or changed.")
    );
  }
}
