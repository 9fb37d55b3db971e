import { Fault } from "../../grammar/skip.ts";
import { MAX_RECORD_LENGTH } from "../input/lines.ts";
import { DelayQueue } from "./delay.ts";
import type { Event } from "./event.ts";
import type { CaptureRecord } from "./record.ts";
import type { LogRun } from "./run.ts";
import { isCutAt } from "./values.ts";

const PART_LENGTH = 4000;
/** Other sessions' rows may lie between a statement's parts, so about this many characters are held back. */
const WINDOW = 1024 * 1024;
const ROW_SIZE = 500;

const CUT = "Its text ends at 4,000 characters, where Azure SQL cuts what it audits, so it may have gone on.";

const CALLS_AND_BODIES =
  "The audit has calls (EX) beside statements, and no batches, so what a procedure does may count twice: with its call, and in its own rows. Audit BATCH_COMPLETED_GROUP.";

const COARSE =
  "The audit's times are too coarse to tell a statement's rows from its repeats, so all in one second count once. Export event_time with its fraction.";

interface AuditedStatement {
  readonly event: Event;
  readonly key: string;
  /** When and in which session it ran, if the audit says when. */
  readonly moment: string | undefined;
  readonly parts: Map<number, string>;
}

/** Makes one event of a statement's audit rows. An audit splits a long text, and repeats it for each object. */
export class AuditJoiner {
  private readonly delay = new DelayQueue<AuditedStatement>(WINDOW);
  private readonly open = new Map<string, AuditedStatement>();
  /** Recently emitted statements, keyed by moment and text. Two generations keep the memory bounded. */
  private emitted = [new Set<string>(), new Set<string>()] as const;
  private emittedSize = 0;
  private readonly counted = { calls: false, statements: false };
  private hasDroppedRepeats = false;
  private hasFractions = false;
  private readonly receive: (event: Event) => void;
  private readonly onRepeat: () => void;

  constructor(receive: (event: Event) => void, onRepeat: () => void) {
    this.receive = receive;
    this.onRepeat = onRepeat;
  }

  add(record: CaptureRecord, event: Event): void {
    const time = record.raw("time");
    this.hasFractions ||= time !== undefined && /:\d\d:\d\d[.,:]\d/.test(time);
    const moment = time === undefined ? undefined : `${time}\n${event.session}`;
    const key = `${moment}\n${event.name}\n${record.raw("object")}`;
    const part = record.number("part") || 1;
    const known = this.open.get(key);
    const earlier = known?.parts.get(part);
    if (known !== undefined && (earlier === undefined || (part > 1 && earlier === event.sql))) {
      if (known.parts.size * PART_LENGTH < MAX_RECORD_LENGTH) known.parts.set(part, event.sql);
      this.onRepeat();
      return;
    }
    // An audit repeats a statement's first part for each permission that it checks. That is no new statement.
    if (event.kind === "inner" && moment !== undefined && earlier === event.sql) {
      this.dropRepeat();
      return;
    }
    const statement = { event, key, moment, parts: new Map([[part, event.sql]]) };
    this.open.set(key, statement);
    this.delay.add(statement, ROW_SIZE + event.sql.length);
    this.release(false);
  }

  release(all: boolean): void {
    this.delay.release(
      () => all,
      (statement) => this.emit(statement),
    );
  }

  /** Records whether a counted audit row was a call (EX) or a statement: an audit with both may count twice. */
  noteEntry({ kind, name = "", sql }: Event): void {
    if (kind === "inner") this.counted[/^ex/i.test(name) || /^\s*exec/i.test(sql) ? "calls" : "statements"] = true;
  }

  /** Says why the counts may be wrong. Call it once all rows have been counted. */
  warnOfCounts(run: LogRun): void {
    if (this.counted.calls && this.counted.statements) run.warnOnce(CALLS_AND_BODIES);
    if (this.hasDroppedRepeats && !this.hasFractions) run.warnOnce(COARSE);
  }

  private emit(statement: AuditedStatement): void {
    const { event, key, moment, parts } = statement;
    if (this.open.get(key) === statement) this.open.delete(key);
    const texts = [...parts].sort(([a], [b]) => a - b);
    event.sql = texts.map(([, text]) => text).join("");
    if (texts.some(([part], at) => part !== at + 1))
      event.fault = new Fault("no-text", "The audit splits the statement over several rows, and one is missing.", 0);
    else if (isCutAt(texts.at(-1)?.[1] ?? "", PART_LENGTH)) event.cut = CUT;
    if (event.kind === "inner" && moment !== undefined && !this.isNew(`${moment}\n${event.sql}`)) this.dropRepeat();
    else this.receive(event);
  }

  private dropRepeat(): void {
    this.hasDroppedRepeats = true;
    this.onRepeat();
  }

  private isNew(text: string): boolean {
    if (this.emitted.some((texts) => texts.has(text))) return false;
    this.emitted[0].add(text);
    this.emittedSize += text.length;
    if (this.emittedSize > WINDOW) {
      this.emitted = [new Set(), this.emitted[0]];
      this.emittedSize = 0;
    }
    return true;
  }
}
