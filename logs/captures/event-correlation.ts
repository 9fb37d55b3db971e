import { DelayQueue } from "./delay.ts";
import type { Event, Kind } from "./event.ts";
import { type InnerStatement, PendingStatements } from "./parts.ts";

const REQUESTS: readonly Kind[] = ["batch", "rpc", "batchStart", "rpcStart"];

/** An event is not counted if the capture has any of the kinds listed for it, which show the same request. */
const SUPERSEDED_BY: Partial<Record<Kind, readonly Kind[]>> = {
  batchStart: ["batch"],
  rpcStart: ["rpc"],
  statement: ["batch", "batchStart"],
  statementStart: ["batch", "batchStart", "statement"],
  inner: REQUESTS,
  innerStart: [...REQUESTS, "inner", "module"],
  module: [...REQUESTS, "statement", "statementStart", "inner"],
};

/** About how many characters of events are held back, in case a preferred kind of event turns up later. */
const WINDOW = 8 * 1024 * 1024;
const EVENT_SIZE = 300;
const MAX_OPEN = 50_000;

const isPart = (kind: Kind): boolean => kind.startsWith("statement") || kind.startsWith("inner");

function containsStatement(call: string, statement: string): boolean {
  const text = statement.trim().replace(/;$/, "");
  return call.includes(text) || (text.includes("'") && call.includes(text.replaceAll("'", "''")));
}

/** The callbacks by which the correlator reports what it decided about each event. */
export interface Outcomes {
  count(event: Event): void;
  repeat(): void;
  /** A statement or a request that ran, but belongs to no call that was seen to end. */
  orphan(text: string): void;
  /** Reports that events of this name were counted before a preferred kind turned up, and so may count twice. */
  countedEarly(name: string): void;
}

interface Held {
  readonly event: Event;
  readonly part: InnerStatement | undefined;
}

/** A capture may log one request as up to five events. This counts it once, and attaches its inner statements. */
export class EventCorrelator {
  /** Whether any statement was assigned to a call, or to none, by session and order of events. */
  hasCorrelated = false;
  private readonly seen = new Set<Kind>();
  private readonly counted = new Map<Kind, string>();
  private readonly delay = new DelayQueue<Held>(WINDOW);
  private readonly parts = new PendingStatements((part) => this.abandon(part));
  /** Each session's request that has started and not ended. */
  private readonly open = new Map<string, Event>();
  private readonly outcomes: Outcomes;

  constructor(outcomes: Outcomes) {
    this.outcomes = outcomes;
  }

  add(event: Event): void {
    const { kind, session, sql } = event;
    if (!this.seen.has(kind)) this.noteKind(kind);
    const isCall = !isPart(kind) || (kind.startsWith("statement") && !this.isRepeat(kind) && /^\s*exec/i.test(sql));
    if (kind === "batch" || kind === "rpc") this.close(session, kind);
    if (kind === "batch" || kind === "rpc" || (isCall && kind === "statement")) this.attachStatements(event);
    else if (
      kind.endsWith("Start") &&
      (isCall || kind === "statementStart") &&
      !(isPart(kind) && this.isRepeat(kind))
    ) {
      this.close(session, undefined);
      if (isCall && this.open.size < MAX_OPEN) this.open.set(session, event);
    }
    const part = isPart(kind) && !event.isNoise && sql !== "" ? this.parts.add(event) : undefined;
    if (this.isRepeat(kind)) this.outcomes.repeat();
    else this.delay.add({ event, part }, EVENT_SIZE + sql.length);
    this.release(false);
  }

  /** Called at a login, logout or connection reset, after which the session id may be another client's. */
  endSession(session: string): void {
    if (session === "") return;
    this.close(session, undefined);
    this.parts.abandonIn(session, () => true);
  }

  finish(): void {
    for (const session of [...this.open.keys()]) this.close(session, undefined);
    this.release(true);
    this.parts.abandonAll();
  }

  private isRepeat(kind: Kind): boolean {
    return SUPERSEDED_BY[kind]?.some((better) => this.seen.has(better)) ?? false;
  }

  private abandon(part: InnerStatement): void {
    part.isStray = !this.isRepeat(part.kind);
    if (part.isStray) return;
    this.hasCorrelated = true;
    this.outcomes.orphan(part.text);
  }

  private noteKind(kind: Kind): void {
    for (const [earlier, name] of this.counted)
      if (!this.isRepeat(earlier) && SUPERSEDED_BY[earlier]?.includes(kind)) this.outcomes.countedEarly(name);
    this.seen.add(kind);
  }

  /** Closes a session's open request. `end` is the kind of its completion event, if there was one. */
  private close(session: string, end: Kind | undefined): void {
    const start = this.open.get(session);
    if (start === undefined) return;
    this.open.delete(session);
    if (!this.isRepeat(start.kind)) this.attachStatements(start);
    else if (start.kind !== `${end}Start` && session !== "" && !start.isNoise && !isPart(start.kind))
      this.outcomes.orphan(start.sql);
  }

  /** Attaches to a call the pending statements of its session that ran within it. */
  private attachStatements(call: Event): void {
    const { kind, session, sql, owner } = call;
    // Another login's statement is not this call's, unless the batch's text has it: it may follow EXECUTE AS.
    const isForeign = (part: InnerStatement): boolean =>
      owner !== undefined &&
      (part.owner ?? owner) !== owner &&
      (part.kind.startsWith("inner") || !containsStatement(sql, part.text));
    // Without session ids the statement stays pending, because the other login's call may still come.
    if (session !== "") this.parts.abandonIn(session, isForeign);
    const texts = this.parts
      .take(
        session,
        (part) =>
          !isForeign(part) &&
          (part.kind.startsWith("inner") ||
            (!isPart(kind) && (this.isRepeat(part.kind) || containsStatement(sql, part.text)))),
      )
      .flatMap(({ text }) => (containsStatement(sql, text) ? [] : text));
    if (call.isNoise) for (const text of texts) this.outcomes.orphan(text);
    else if (texts.length > 0) {
      call.inner = texts;
      this.hasCorrelated = true;
    }
  }

  private release(all: boolean): void {
    this.delay.release(
      ({ event: { kind } }) => all || SUPERSEDED_BY[kind] === undefined || this.isRepeat(kind),
      ({ event, part }) => {
        const { kind, session, name = kind } = event;
        if (part?.isStray) this.abandon(part);
        if (part?.isTaken || this.isRepeat(kind)) return this.outcomes.repeat();
        if (part !== undefined) this.parts.remove(session, part);
        if (this.open.get(session) === event) this.close(session, undefined);
        if (!this.counted.has(kind)) this.counted.set(kind, name);
        event.isStatement = isPart(kind);
        this.outcomes.count(event);
      },
    );
  }
}
