import { Fault } from "../../grammar/skip.ts";
import { cursorWrite, writesThroughCursor } from "./cursor-writes.ts";
import type { Event } from "./event.ts";
import { Handles } from "./handles.ts";
import { readTracedCall, stringArgument, type TracedCall } from "./traced-call.ts";

/** The positions of a procedure's arguments. `prepared` and `cursor` are the handles that it returns. */
interface CallSignature {
  readonly sql: number;
  readonly parameters?: number;
  readonly prepared?: number;
  readonly cursor?: number;
  readonly runs: boolean;
}

const PREPARERS = new Map<string, CallSignature>([
  ["sp_prepare", { prepared: 0, parameters: 1, sql: 2, runs: false }],
  ["sp_prepexec", { prepared: 0, parameters: 1, sql: 2, runs: true }],
  ["sp_prepexecrpc", { prepared: 0, sql: 1, runs: true }],
  ["sp_cursoropen", { cursor: 0, sql: 1, runs: true }],
  ["sp_cursorprepare", { prepared: 0, parameters: 1, sql: 2, runs: false }],
  ["sp_cursorprepexec", { prepared: 0, cursor: 1, parameters: 2, sql: 3, runs: true }],
]);

/** The position of the first parameter value, in the procedures that execute a handle. */
const FIRST_VALUE = new Map([
  ["sp_execute", 1],
  ["sp_cursorexecute", 5],
]);

/** A cursor's handle is stored negated, so that it cannot collide with a prepared statement's. */
const cursorAt = (call: TracedCall, at: number): number => -(call.handle(at) ?? 0);

const NOT_PREPARED = "The statement that this handle stands for was not seen being prepared.";

/** Follows the handles of prepared statements and cursors, session by session. */
export class PreparedCalls {
  /** How many calls by handle were resolved to their SQL. */
  followed = 0;
  private readonly handles = new Handles();

  endSession(session: string): void {
    this.handles.forget(session);
  }

  /** Rewrites `sp_execute 7, …` as `sp_executesql` of the prepared text. Marks calls that run nothing as noise. */
  follow(event: Event): void {
    const call = readTracedCall(event.sql);
    if (call === undefined) return;
    const { procedure } = call;
    const { session } = event;
    const signature = PREPARERS.get(procedure);
    const firstValue = FIRST_VALUE.get(procedure);
    if (signature !== undefined) this.prepare(event, call, signature);
    else if (firstValue !== undefined) this.execute(event, call, firstValue);
    else if (procedure === "sp_cursor" && writesThroughCursor(call)) {
      const query = readTracedCall(`sp_execute ${this.handles.get(session, cursorAt(call, 0)) ?? "NULL"}`)?.args[0];
      event.sql = cursorWrite(call, stringArgument(query)) ?? event.sql;
    } else {
      if (procedure.endsWith("unprepare")) this.handles.forget(session, call.handle(0) ?? 0);
      if (procedure === "sp_cursorclose") this.handles.forget(session, cursorAt(call, 0));
      event.isNoise = /^sp_(unprepare|cursor(fetch|close|option|unprepare|))$/.test(procedure);
    }
  }

  private prepare(event: Event, call: TracedCall, { sql, parameters, prepared, cursor, runs }: CallSignature): void {
    const text = call.args[sql]?.value;
    if (text === undefined || !/^N?'/i.test(text)) return;
    const list = parameters === undefined ? "" : (call.args[parameters]?.value ?? "");
    const kept = /^N?'./i.test(list) && !/^N?''$/i.test(list) ? `${text},${list}` : text;
    const handle = prepared === undefined ? undefined : call.handle(prepared);
    if (handle !== undefined) this.handles.set(event.session, handle, kept);
    if (cursor !== undefined && cursorAt(call, cursor) < 0)
      this.handles.set(event.session, cursorAt(call, cursor), text);
    event.isNoise = !runs;
  }

  private execute(event: Event, call: TracedCall, firstValue: number): void {
    const kept = this.handles.get(event.session, call.handle(0) ?? 0);
    if (kept === undefined) {
      const hint = this.handles.hasForgotten
        ? "So many handles were open at once that the oldest were forgotten."
        : "It was prepared before the capture began. Start the capture before the application connects.";
      event.fault = new Fault("no-text", NOT_PREPARED, 0, hint);
      return;
    }
    this.followed++;
    if (firstValue > 1 && cursorAt(call, 1) < 0) this.handles.set(event.session, cursorAt(call, 1), kept);
    const values = call.args
      .slice(firstValue)
      .map(({ name, value }) => (name === undefined ? value : `${name}=${value}`));
    event.sql = `exec sp_executesql ${[kept, ...values].join(",")}`;
  }
}
