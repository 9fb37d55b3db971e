import { expect, test } from "vitest";
import { readingLines } from "../../../logs/captures/reading.ts";
import { read } from "../../helpers.ts";
import { table } from "./writers.ts";

const SQL = "select ra from Obj";

test("what row_count means is said with the reading, and is no note", async () => {
  const { notes, readings } = await read(table([{ name: "rpc_completed", statement: SQL, row_count: 3 }]));
  expect([notes, readingLines(readings[0])[1]]).toEqual([
    [],
    expect.stringMatching(/^ {2}row_count counts rows affected/),
  ]);
});

const entriesOf = async (log, options) => (await read(log, undefined, options)).entries.map(({ sql }) => sql);

test.each([
  { action_id: 1, statement: SQL },
  { action_id: "update", session_id: 4, sql: SQL },
  { EventClass: "Query", TextData: SQL, rows: 12 },
  { event_time: "2026-03-02", sequence_number: 2, statement: SQL },
  { name: "n", batch_text: "batch 1", statement: SQL },
])("%j is a plain log", async (record) => {
  for (const log of [table([record]), JSON.stringify(record)]) expect(await entriesOf(log)).toEqual([SQL]);
});

test.each([
  [{ action_id: "SL  ", statement: SQL }, "audit"],
  [{ TextData: "select ra, dec from Obj", EventClass: 12 }, "trace"],
])("a known event makes %j a capture", async (record, capture) => {
  for (const log of [table([record]), JSON.stringify(record)])
    expect((await read(log)).readings).toMatchObject([{ capture }]);
});

test("a capture of unknown events names the way to read it", async () => {
  const log = table([{ EventClass: "Query", TextData: SQL, SPID: 5 }]);
  await expect(read(log)).rejects.toThrow("--field event=");
  expect(await entriesOf(log, { fields: ["event="] })).toEqual([SQL]);
});

test.each(["records", "root", "value"])("an object with SQL of its own is no wrapper of its %s", async (key) => {
  const record = { [key]: [{ id: 1, sql: "select 1" }], sql: SQL };
  expect(await entriesOf(`${JSON.stringify(record)}\n`.repeat(2))).toEqual([SQL, SQL]);
  expect(await entriesOf(JSON.stringify(record, null, 1))).toEqual([SQL]);
  expect(await entriesOf(JSON.stringify({ [key]: record[key] }))).toEqual(["select 1"]);
});

test("a logger's line above SQL does not make an application's log", async () => {
  const line = "2026-03-02 10:00:00.123 +01:00 [INF] start";
  expect(await entriesOf(`${line}\n${SQL}\n${SQL}\n`)).toEqual([line, SQL, SQL]);
  await expect(read(`${line}\n${line}\n`)).rejects.toThrow("application's log");
});
