import { detach, shorten } from "../../grammar/text.ts";
import { parseElapsed, parseRows } from "../numbers.ts";
import type { EntryFields } from "../readers/entry.ts";
import { AuditJoiner } from "./audit.ts";
import type { Event } from "./event.ts";
import { EventCorrelator } from "./event-correlation.ts";
import type { EntryField } from "./fields.ts";
import { type Form, PLAIN } from "./forms.ts";
import { hasLostLineBreaks } from "./fragments.ts";
import { type FieldLayout, layoutOf, type PlacedField } from "./layout.ts";
import { isNoise } from "./noise.ts";
import { CaptureRecord } from "./record.ts";
import type { LogRun } from "./run.ts";
import { ReadingTally } from "./tally.ts";

const MAX_LAYOUTS = 200;
const BASIC: readonly string[] = ["text", "rows", "elapsed", "database"];

const AUTO =
  "Query Store's usual mode, AUTO, leaves out rare and cheap queries: a column that it leaves unread may be in use. Set QUERY_CAPTURE_MODE = ALL.";

const FLATTENED =
  'Its line breaks seem to have become spaces, so a -- comment may hide the rest. In Management Studio, turn on "Retain CR/LF on copy or save".';

/** What a reader found wrong with a record: it is broken, or its text is cut short. */
export type Damage = Pick<EntryFields, "fault" | "cut">;

/** Turns the records of one file into entries. */
export class Records {
  readonly run: LogRun;
  private readonly sample: string;
  private readonly layouts = new Map<string, FieldLayout>();
  private readonly tally: ReadingTally;
  private readonly correlator: EventCorrelator;
  private readonly audit: AuditJoiner;
  private readonly followedBefore: number;
  private form: Form = PLAIN;
  private hasSessions = false;
  /** Backward steps in time minus forward steps. It is positive if the newest events come first. */
  private backwards = 0;
  private lastTime = "";

  constructor(run: LogRun, sample: string) {
    this.run = run;
    this.sample = sample;
    this.followedBefore = run.prepared.followed;
    run.overlaps.nextSave();
    this.tally = new ReadingTally(run);
    const repeat = (): void => this.tally.drop("repeats");
    this.audit = new AuditJoiner((event) => this.addEvent(event), repeat);
    this.correlator = new EventCorrelator({
      repeat,
      count: (event) => {
        if (this.form.name === "audit") this.audit.noteEntry(event);
        this.count(event);
      },
      orphan: (text) => run.orphan(text),
      countedEarly: (name) =>
        run.warnOnce(
          `Events of the kind ${name} were counted before the capture showed others that repeat them, so some may count twice.`,
        ),
    });
  }

  layoutOf(columns: readonly string[], form?: Form): FieldLayout {
    const key = columns.join("\n");
    let layout = this.layouts.get(key);
    if (layout === undefined) {
      if (this.layouts.size === MAX_LAYOUTS) this.layouts.clear();
      // JSON writers omit NULLs, so a record may lack the columns that identify the form. Keep the earlier form.
      const known = form ?? (this.form === PLAIN ? undefined : this.form);
      layout = layoutOf(columns.map(detach), this.run.choices, this.sample, known);
      this.layouts.set(detach(key), layout);
      for (const field of Object.keys(layout.fields)) this.run.missing.delete(field);
      if (layout.form !== PLAIN) this.form = layout.form;
    }
    return layout;
  }

  add(layout: FieldLayout, values: readonly (string | undefined)[], damage?: Damage): void {
    const { form, fields } = layout;
    if (form === PLAIN && this.run.choices.size === 0) {
      this.addPlain(layout, values, damage);
      return;
    }
    this.tally.begin(form.name ?? null);
    const record = new CaptureRecord(layout, values, this.tally);
    const event = record.toEvent();
    event.fault = damage?.fault ?? event.fault;
    event.cut = damage?.cut ?? (form !== PLAIN && hasLostLineBreaks(event.sql) ? FLATTENED : undefined);
    const id = event.database === undefined && event.sql !== "" ? record.word("databaseId") : undefined;
    if (id !== undefined) this.run.databases.noteDatabase(`number ${id}`);
    if (form !== PLAIN) this.run.overlaps.add(event, record.word("id"));
    if (form.note !== undefined) this.run.note(form.note);
    if (form.name === "query-store" && record.word("captureMode")?.toUpperCase() !== "ALL") this.run.note(AUTO);
    if (form.name === "plan-cache" && fields.start === undefined && fields.text?.[0]?.column.toLowerCase() === "text")
      this.run.warnOnce(
        "The export has no statement_start_offset, so a whole batch counts once for each of its statements.",
      );
    if (form.usual === "statement" && fields.executions === undefined && !this.run.choices.has("executions"))
      this.run.warnOnce(
        "No column was recognised as the executions, so each row counts once. Name it with --field executions=COLUMN.",
      );
    if (form.name === "audit" && fields.event === undefined)
      this.run.warnOnce(
        "The audit has no action_id, so a batch and its statements may each count. Export that column too.",
      );
    if (form.name === "audit" && event.kind !== "other") this.audit.add(record, event);
    else if (form.events !== undefined || fields.session !== undefined) this.addEvent(event);
    else this.count({ ...event, isStatement: form.usual === "statement" });
  }

  finish(): void {
    this.audit.release(true);
    this.correlator.finish();
    this.audit.warnOfCounts(this.run);
    if (!this.correlator.hasCorrelated && this.run.prepared.followed === this.followedBefore) return;
    if (!this.hasSessions)
      this.run.warnOnce(
        "The capture has no session ids, so a handle or a statement may be put down to another session's call.",
      );
    if (this.backwards > 0)
      this.run.warnOnce(
        "The capture has its newest events first, so a handle or a statement may be put down to the wrong call. Sort it by time.",
      );
  }

  private addPlain(layout: FieldLayout, values: readonly (string | undefined)[], damage: Damage | undefined): void {
    const { text, rows, elapsed, database } = layout.fields;
    const at = (columns: readonly PlacedField[] | undefined): string | undefined => values[columns?.[0]?.at ?? -1];
    const facts: EntryFields = {
      sql: at(text) ?? "",
      rows: this.plainNumber(at(rows), parseRows, "row count"),
      elapsed: this.plainNumber(at(elapsed), parseElapsed, "elapsed time"),
      database: at(database)?.trim() || undefined,
      fault: damage?.fault,
      cut: damage?.cut,
    };
    if (Object.keys(layout.fields).every((field) => BASIC.includes(field))) this.run.sink.add(facts);
    else {
      this.tally.begin(null);
      const record = new CaptureRecord(layout, values, this.tally);
      for (const field of BASIC) record.raw(field as EntryField);
      this.count({ ...facts, ...record.context() });
    }
  }

  private plainNumber(text: string | undefined, read: typeof parseRows, what: string): number | undefined {
    const value = text === undefined ? undefined : read(text);
    if (!Number.isNaN(value)) return value;
    const { sink } = this.run;
    sink.warn(
      `Entry ${sink.count + 1}: the ${what} "${shorten(text ?? "", 30)}" is not a plain number, so it counts as unknown.`,
    );
    return undefined;
  }

  private addEvent(event: Event): void {
    const { kind, name = "", session, time } = event;
    const { run } = this;
    if (kind === "connection") run.prepared.endSession(session);
    if (kind === "connection" || kind === "reset") this.correlator.endSession(session);
    if (kind === "connection" || kind === "reset" || kind === "other") {
      this.tally.drop(kind === "other" ? "other" : "noise");
      run.noteUncounted(name || "records with no SQL");
      return;
    }
    run.hasRequests = true;
    this.hasSessions ||= session !== "";
    if (time !== undefined && time !== this.lastTime) {
      this.backwards += time < this.lastTime ? 1 : -1;
      this.lastTime = time;
    }
    if (event.fault === undefined && isNoise(event.sql)) event.isNoise = true;
    else if (event.fault === undefined) run.prepared.follow(event);
    this.correlator.add(event);
  }

  private count(facts: EntryFields & { isNoise?: boolean }): void {
    if (facts.isNoise) this.tally.drop("noise");
    else if (this.run.sink.add(facts)) this.tally.span(facts);
  }
}
