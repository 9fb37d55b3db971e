import { detach, plural, shorten } from "../../grammar/text.ts";
import { InputError } from "../../metadata/errors.ts";
import { EntrySink } from "../readers/entry.ts";
import { DatabaseFilter } from "./databases.ts";
import { type FieldChoices, readFieldChoices } from "./fields.ts";
import { Overlaps } from "./overlaps.ts";
import { PreparedCalls } from "./prepared.ts";
import type { Reading } from "./reading.ts";

const MAX_NAMED = 8;

/** Receives the warnings, notes and statistics from reading a log. */
export interface Findings {
  readonly readings: Reading[];
  readonly notes: string[];
  warn(warning: string): void;
  /** Receives SQL that ran but is in no entry, so that the columns it may use are not reported as unused. */
  unseen(text: string): void;
}

export interface ReadingOptions {
  readonly fields?: readonly string[] | undefined;
  readonly database?: string | undefined;
}

/** The state that all files of one log share: entry numbers, open handles, and the final warnings and notes. */
export class LogRun {
  readonly sink: EntrySink;
  readonly choices: FieldChoices;
  readonly prepared = new PreparedCalls();
  readonly overlaps = new Overlaps((warning) => this.warnOnce(warning));
  readonly databases: DatabaseFilter;
  readonly findings: Findings;
  /** The `--field` columns that no record has had so far, by field. */
  readonly missing: Map<string, string>;
  /** Whether any record was of a kind that can be an entry. */
  hasRequests = false;
  private readonly uncounted = new Set<string>();
  private readonly warned = new Set<string>();
  private orphans = 0;

  constructor(findings: Findings, { fields, database }: ReadingOptions) {
    this.findings = findings;
    this.choices = readFieldChoices(fields);
    this.missing = new Map(
      [...this.choices].flatMap(([field, { column }]) => (column === "" ? [] : [[field, column]])),
    );
    this.databases = new DatabaseFilter(database, findings.unseen);
    this.sink = new EntrySink(findings.warn, (facts) => this.databases.keeps(facts));
  }

  note(note: string): void {
    if (!this.findings.notes.includes(note)) this.findings.notes.push(note);
  }

  /** Gives one warning for each subject. */
  warnOnce(warning: string, subject = warning): void {
    if (!this.warned.has(subject)) this.findings.warn(warning);
    this.warned.add(subject);
  }

  /** Reports lost events. It adds a note too, because a report keeps its notes but only counts its warnings. */
  warnOfLoss(warning: string): void {
    this.findings.warn(warning);
    this.note("The capture is not whole: a column that it leaves unread may be in use.");
  }

  noteUncounted(event: string): void {
    if (this.uncounted.size < MAX_NAMED) this.uncounted.add(detach(shorten(event, 40)));
  }

  orphan(text: string): void {
    this.orphans++;
    this.findings.unseen(text);
  }

  /** `ownCatalog` says whether names are resolved against one database of the user's. */
  finish(ownCatalog: boolean): void {
    const { warn, readings } = this.findings;
    const [missing] = this.missing;
    if (missing !== undefined)
      throw new InputError(`The log has no column ${missing[1]} to take as its ${missing[0]}.`);
    if (this.sink.count === 0 && !this.hasRequests && this.uncounted.size > 0)
      throw new InputError(
        `The capture holds no batch, call or statement, only ${[...this.uncounted].join(", ")}. "autoparse capture events" prints a session that records them. If the file is a plain log, --field event= takes every record as an entry.`,
      );
    if (this.orphans > 0)
      warn(
        `${plural(this.orphans, "statement or request belongs", "statements or requests belong")} to no call that the capture saw end, so ${this.orphans === 1 ? "it is" : "they are"} not counted.`,
      );
    if (readings.filter(({ capture }) => capture === "query-store" || capture === "plan-cache").length > 1)
      warn("Query Store and the plan cache count the same executions, so together they count them twice.");
    this.databases.finish(this.findings, ownCatalog);
  }
}
