import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { strictRecord } from "../../../logs/readers/csv/rfc4180.ts";
import { casesIn, inChunks, read, run } from "../../helpers.ts";
import { everyForm, quoted } from "./writers.ts";

const bytesOf = (file) => readFileSync(`test/fixtures/captures/${file}`);
const textOf = (file) =>
  new TextDecoder(bytesOf(file)[0] === 0xff ? "utf-16le" : "utf-8").decode(bytesOf(file)).replaceAll("\r\n", "\n");

function rowsOf(text) {
  const lines = text.trimEnd().split("\n");
  const rows = [];
  for (let at = 0; at < lines.length; ) {
    const { fields, next } = strictRecord(lines, at, ",");
    rows.push(fields);
    at = next;
  }
  return rows;
}

const windows = (text) => text.replaceAll("\n", "\r\n");
const saved = (text, cell, delimiter) =>
  `\ufeff${rowsOf(text)
    .map((row) => `${row.map(cell).join(delimiter)}\r\n`)
    .join("")}`;

const SAVINGS = {
  "as it is": (_, file) => bytesOf(file),
  "in small chunks": (_, file) => inChunks(bytesOf(file), 7),
  gzipped: (_, file) => gzipSync(bytesOf(file)),
  "by Notepad": (text) => Buffer.from(`\ufeff${windows(text)}`),
  "by PowerShell": (text) => Buffer.from(`\ufeff${windows(text)}\r\n`, "utf16le"),
  "with no last line end": (text) => text.trimEnd(),
};

const TABLE_SAVINGS = {
  "by Management Studio": (text) => windows(saved(text, (cell) => cell, ",").replaceAll("\r", "")),
  "with every cell quoted": (text) => saved(text, (cell) => `"${cell.replaceAll('"', '""')}"`, ","),
  "by a German spreadsheet": (text) =>
    `sep=;\r\n${saved(text, (cell) => quoted(cell.replace(/^(\d+)\.(\d+)$/, "$1,$2").replace(/^1000000$/, "1,00E+06")), ";").slice(1)}`,
  "by a spreadsheet, with spare cells": (text) => `${saved(text, quoted, ",").replaceAll("\r\n", ",,\r\n")},,,,\r\n`,
};

describe.each(casesIn("../captures/expected.jsonl").map((item) => [item.file, item]))(
  "%s",
  (file, { refused, warns, logins, ...figures }) => {
    const isTable = file.endsWith(".csv") && !/^(ssms|sqlcmd)/.test(file);
    test.each(Object.entries({ ...SAVINGS, ...(isTable && TABLE_SAVINGS) }))("%s", async (_, save) => {
      const running = run("report", save(textOf(file), file));
      if (refused !== undefined) return expect(running).rejects.toThrow(new RegExp(refused));
      const { result, summary } = await running;
      const report = JSON.parse(result);
      expect({ ...report, file }).toMatchObject(figures);
      if (warns === undefined) expect(summary.warnings).toEqual([]);
      else expect(summary.warnings.join()).toMatch(new RegExp(warns));
      if (logins !== undefined)
        expect(Object.fromEntries(report.clients.map(({ login, executions }) => [login, executions]))).toEqual(logins);
    });
  },
);

describe("one workload in every form", () => {
  const ids = Array.from({ length: 700 }, (_, at) => 100_000 + at).join(",");
  const forms = everyForm([
    {
      sql: "SELECT objID, ra\nFROM dbo.Obj\nWHERE r < 17.5 AND type IN (1,2,3\n,4,5,6\n)",
      executions: 3,
      micros: 1_250_000,
    },
    {
      sql: `SELECT "z", class FROM Spec WHERE class <> 'a,"b" & ]]> </event>'\nORDER BY 1,2`,
      executions: 1,
      micros: 2000,
    },
    { sql: "UPDATE Field\nSET quality = 3,\n  camcol = 1\n\nWHERE run = 756", executions: 2, micros: 40_000 },
    { sql: `SELECT dec FROM Obj WHERE objID IN (${ids}) AND g > 0`, executions: 1, micros: 7000 },
  ]);
  const reportOf = async (log) => {
    const { result, summary } = await run("report", log);
    const { reached, executions, skipped, incomplete, elapsed } = JSON.parse(result);
    return { reached, executions, skipped, incomplete, elapsed, warnings: summary.warnings };
  };
  test.each(Object.keys(forms).slice(1))("%s", async (name) => {
    const plain = await reportOf(forms.lines);
    expect(plain).toMatchObject({ executions: 7, skipped: 0 });
    expect(await reportOf(forms[name])).toEqual({ ...plain, elapsed: 3.839 });
    expect(await reportOf(inChunks(forms[name], 101))).toEqual({ ...plain, elapsed: 3.839 });
  });
});

describe("the summary", () => {
  test("shows the columns, units, time span and what was dropped", async () => {
    const { readings } = await read(bytesOf("trace-table.csv"));
    expect(readings).toMatchObject([
      {
        capture: "trace",
        dropped: { noise: 7, repeats: 4, other: 1 },
        first: "2026-03-02T10:00:04.000",
        last: "2026-03-02T10:00:18.000",
      },
    ]);
    expect(readings[0].fields).toContainEqual({ field: "elapsed", column: "Duration", unit: "us" });
  });

  test("has no reading for a plain log", async () => {
    expect((await read("statement,rows\nselect 1,1")).readings).toEqual([]);
  });

  test("a report of Query Store says what AUTO leaves out, unless the mode is known to be ALL", async () => {
    const notes = async (log) => JSON.parse((await run("report", log)).result).notes.join();
    expect(await notes(bytesOf("query-store.csv"))).toMatch(/AUTO/);
    expect(await notes("query_sql_text,query_capture_mode_desc\nselect ra from Obj,ALL")).not.toMatch(/AUTO/);
  });

  test("a report counts a mean's rows before they are rounded", async () => {
    const { result } = await run("report", "query_sql_text,count_executions,avg_rowcount\nselect ra from Obj,1000,0.4");
    expect(JSON.parse(result).rows).toBe(400);
  });
});

describe("--field", () => {
  const log = "body,n,took,who\nselect ra from Obj,4,2000,ann";
  const entry = async (...fields) => (await read(log, undefined, { fields: ["text=body", ...fields] })).entries[0];
  test.each([
    [["executions=N", "login=who"], { executions: 4, login: "ann" }],
    [["elapsed=took"], { elapsed: 2000 }],
    [["elapsed=took:ms"], { elapsed: 2 }],
    [["duration=took:µs"], { elapsed: 0.002 }],
    [["executions=n", "elapsed=took:total-ms", "rows=took:total"], { elapsed: 0.5, rows: 500 }],
  ])("%s", async (fields, expected) => expect(await entry(...fields)).toMatchObject(expected));

  test("changes a capture's unit, or leaves a field out", async () => {
    const { entries } = await read(bytesOf("profiler.xml"), undefined, { fields: ["elapsed=Duration:ms", "rows="] });
    expect(entries[0]).toMatchObject({ elapsed: 250, rows: undefined });
  });

  test.each([
    ["logon=who", /Did you mean login/],
    ["elapsed=took:min", /no unit/],
    ["login", /NAME=COLUMN/],
    ["login=user", /no column user. It has body, n, took, who/],
  ])("refuses %s", (field, message) => expect(entry(field)).rejects.toThrow(message));
});

describe("a file that is no log", () => {
  test.each([
    [Buffer.from("5a37abef0a000002", "hex"), /fn_xe_file_target_read_file.*fn_get_audit_file/s],
    [Buffer.from("fffe900209004d00", "hex"), /fn_trace_gettable/],
    ['<?xml version="1.0"?>\n<ShowPlanXML xmlns="x"/>', /query plan/],
    ['<event_sessions><event_session name="a"><event package="sqlserver" name="rpc_completed"/>', /no captured events/],
    ["<!doctype html>\n<html>", /web page/],
    ["id,name,price\n1,nut,2\n2,bolt,3", /no header names its SQL column/],
    ['"SELECT ra, dec FROM Obj",4,250\n"SELECT z FROM Spec",1,3', /without a header/],
    ["1,65534,NULL\n2,12,select ra\nselect z from Spec", /without a header/],
    ["info: Microsoft.Hosting.Lifetime[0]\n      Application started.", /no "Executed DbCommand"/],
    [
      '<event name="lock_acquired" package="sqlserver" timestamp="2026-03-02T09:00:00.000Z"></event>',
      /only lock_acquired/,
    ],
    ["autoparse:schema:1:1:1:1:7b007d00", /--catalog/],
  ])("%s", (content, message) => expect(read(content)).rejects.toThrow(message));

  test.each([
    "select a, b from t order by 1,2\nselect a from t where b = 1",
    "name,statement\nlogin,select 1\nrpc,select 2",
    "select 'Executed DbCommand (4ms) [Parameters=[' from t\nselect '<RingBufferTarget >'",
    "statement,login\nexec sp_reset_connection,ann\nset nocount on,ann",
  ])("is not %j", async (log) => expect((await read(log)).entries).toHaveLength(2));
});
