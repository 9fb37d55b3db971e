import { expect, test } from "vitest";
import { Overlaps } from "../../../logs/captures/overlaps.ts";
import { read } from "../../helpers.ts";
import { auditRows, table, xe } from "./writers.ts";

const SQL = "select ra from Obj";
const INNER = { name: "sp_statement_completed", sql: SQL, login: "hr" };

test.each([
  ["a logout", [INNER, { name: "logout" }, { sql: "exec P", login: "hr" }]],
  ["a login", [INNER, { name: "login" }, { sql: "exec P" }]],
  ["another login's name", [INNER, { sql: "exec P", login: "web" }]],
])("a statement does not join a call after %s", async (_, events) => {
  for (const before of [[], [{ sql: "select 1" }]]) {
    const { entries, unseen, warnings } = await read(xe([...before, ...events]));
    expect([entries.at(-1).inner, unseen, warnings.length]).toEqual([undefined, [SQL], 1]);
  }
});

test("a statement under EXECUTE AS joins the call of its session's own login", async () => {
  const row = (EventClass, TextData, LoginName) => ({
    EventClass,
    TextData,
    LoginName,
    SessionLoginName: "web",
    SPID: 5,
  });
  const { entries } = await read(table([row(45, SQL, "sa"), row(10, "exec P", "web")]));
  expect(entries).toMatchObject([{ sql: "exec P", inner: [SQL] }]);
});

test.each(["name", "EventName", "Kind"])("a trace's events may be in %s", async (column) => {
  const rows = ["SQL:BatchStarting", "SQL:StmtCompleted", "SQL:BatchCompleted"].map((name) => ({
    [column]: name,
    TextData: SQL,
  }));
  for (const log of [table(rows), JSON.stringify(rows)])
    expect((await read(log)).entries).toMatchObject([{ sql: SQL }]);
});

test.each(["", "_s"])("an audit's events may be in action_name%s", async (type) => {
  const rows = ["BATCH STARTED", "SELECT", "BATCH COMPLETED"].map((name) => ({
    [`action_name${type}`]: name,
    [`statement${type}`]: SQL,
  }));
  expect((await read(table(rows))).entries).toMatchObject([{ sql: SQL }]);
});

test("an audit of a call and of statements warns, unless it has batches", async () => {
  const events = [
    { action: "EX  ", sql: "exec P" },
    { action: "SL  ", sql: SQL },
  ];
  const warnings = async (rows) => (await read(table(auditRows(rows)))).warnings;
  expect(await warnings(events)).toEqual([expect.stringMatching(/may count twice/)]);
  expect(await warnings([...events, { sql: "exec P" }])).toEqual([]);
});

test("an audit without actions keeps its login and time, and is folded", async () => {
  const rows = ["Obj", "Spec"].map((object_name) => ({
    event_time: "2026-03-02 10:00:00.123",
    server_principal_name: "ann",
    object_name,
    statement: SQL,
  }));
  expect(await read(table(rows))).toMatchObject({
    entries: [{ sql: SQL, login: "ann", time: "2026-03-02T10:00:00.123Z" }],
    warnings: [expect.stringMatching(/no action_id/)],
  });
});

test.each([
  [{ query_sql_text: SQL, total_execution_count: 100 }, 100],
  [{ query_sql_text: SQL, sum_count_executions: 100 }, 100],
  [{ text: SQL, total_worker_time: 5, exec_count: 100 }, 100],
  [{ query_sql_text: SQL, runs: 100 }, 1],
  [{ text: SQL, total_worker_time: 5, runs: 100 }, 1],
])("%j counts %i, with a warning if that is a guess", async (row, executions) => {
  const { entries, warnings } = await read(table([row]));
  expect([entries[0].executions, warnings.join().includes("--field executions=")]).toEqual([
    executions,
    executions === 1,
  ]);
});

test.each([
  ["3/2/2026 10:00:00 AM", [expect.stringMatching(/too coarse/)]],
  ["2026-03-02 10:00:00.1230000", []],
])("audit rows folded at %s", async (event_time, warnings) => {
  expect((await read(table(Array(3).fill({ event_time, action_id: "SL  ", statement: SQL })))).warnings).toEqual(
    warnings,
  );
});

test("two saves of a ring buffer warn only if they share an event", async () => {
  const [one, two] = [{ sql: SQL }, { sql: "select 2" }];
  expect((await read(xe([one]) + xe([one, two]))).warnings).toEqual([expect.stringMatching(/overlap in time/)]);
  expect((await read(xe([one]) + xe([two, one]))).warnings).toEqual([]);
});

test.each([
  [300_000, 400_000, false],
  [299_999, 400_000, true],
  [1000, 2000, true],
])("after 300,000 events, a save of those from %i to %i overlaps: %s", (from, to, expected) => {
  const warnings = new Set();
  const overlaps = new Overlaps((warning) => warnings.add(warning));
  for (const [start, end] of [
    [0, 300_000],
    [from, to],
  ]) {
    overlaps.nextSave();
    for (let time = start; time < end; time++) overlaps.add({ time: String(time), sql: SQL }, undefined);
  }
  expect(warnings.size > 0).toBe(expected);
});

test("a row of Query Store that a join repeats warns, and the live interval's rows do not", async () => {
  const warnings = async (...counts) =>
    (
      await read(
        table(counts.map((count_executions) => ({ query_sql_text: SQL, count_executions, runtime_stats_id: 1 }))),
      )
    ).warnings;
  expect(await warnings(100, 100)).toEqual([expect.stringMatching(/same runtime_stats_id/)]);
  expect(await warnings(100, 3)).toEqual([]);
});

test("without session ids, a statement awaits its own login's call", async () => {
  const row = (EventClass, TextData, LoginName) => ({ EventClass, TextData, LoginName });
  const { entries } = await read(table([row(45, SQL, "hr"), row(12, "select 1", "web"), row(10, "exec P", "hr")]));
  expect(entries.map(({ inner }) => inner)).toEqual([undefined, [SQL]]);
});
