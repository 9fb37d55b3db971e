import { shorten } from "../../grammar/text.ts";
import type { EntryContext } from "../readers/entry.ts";
import { type EntryField, LISTED } from "./fields.ts";
import type { CaptureName } from "./forms.ts";
import type { PlacedField } from "./layout.ts";
import type { Reading } from "./reading.ts";
import type { LogRun } from "./run.ts";

const MAX_TAKEN = 800;
const MAX_LISTED = 60;

/** Fills in the Reading of one file's records. */
export class ReadingTally {
  private readonly run: LogRun;
  private readonly taken = new Set<PlacedField>();
  private reading!: Reading;

  constructor(run: LogRun) {
    this.run = run;
  }

  /** Selects the Reading to which the following records are added. */
  begin(capture: CaptureName | null): void {
    if (this.reading?.capture === capture) return;
    const { readings } = this.run.findings;
    if (!readings.some((reading) => reading.capture === capture))
      readings.push({ capture, fields: [], dropped: { noise: 0, repeats: 0, other: 0 }, first: null, last: null });
    this.reading = readings.find((reading) => reading.capture === capture) as Reading;
  }

  drop(cause: keyof Reading["dropped"]): void {
    this.reading.dropped[cause]++;
  }

  /** Widens the time span to hold an entry. */
  span({ time, since = time }: EntryContext): void {
    const { reading } = this;
    if (since !== undefined && (reading.first === null || since < reading.first)) reading.first = since;
    if (time !== undefined && (reading.last === null || time > reading.last)) reading.last = time;
  }

  /** Notes that a column supplied a field. */
  took(field: EntryField, placed: PlacedField): void {
    if (this.taken.has(placed) || !LISTED.includes(field)) return;
    if (this.taken.size > MAX_TAKEN) this.taken.clear();
    this.taken.add(placed);
    const { fields } = this.reading;
    const column = shorten(placed.column);
    const unit =
      [placed.total ? "total" : [], field === "elapsed" ? (placed.unit ?? "s") : []].flat().join("-") || null;
    if (fields.length < MAX_LISTED && !fields.some((known) => known.field === field && known.column === column))
      fields.push({ field, column, unit });
    fields.sort((a, b) => LISTED.indexOf(a.field) - LISTED.indexOf(b.field));
    if (field === "batch")
      this.run.warnOnce(
        "Some events have only sql_text, which is the whole batch. Where they are statements, it counts once for each.",
      );
  }

  unreadable({ column }: PlacedField, value: string): void {
    this.run.warnOnce(
      `"${shorten(value.trim(), 30)}" in the column ${shorten(column)} cannot be read with certainty. It and any like it count as unknown.`,
      column,
    );
  }
}
