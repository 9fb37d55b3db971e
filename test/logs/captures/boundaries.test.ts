import { expect, test } from "vitest";
import { read } from "../../helpers.ts";
import { table } from "./writers.ts";

const texts = async (log) => (await read(log)).entries.map(({ sql, fault }) => fault?.message ?? sql);
const unquoted = (records) => table(records, (value) => value);

test.each(["-----------", ",", ";"])("a line of %s does not end the last column of results to text", async (line) => {
  const sql = `select ra\n${line}\ndec from Obj`;
  const log = `count_executions query_sql_text\n${"-".repeat(16)} ${"-".repeat(256)}\n${"10".padEnd(17)}${sql}\n${"7".padEnd(17)}select 1\n\n(2 rows affected)\n`;
  expect(await texts(log)).toEqual([sql, "select 1"]);
});

test("a line that ends in numbers does not end an unquoted row if a clause follows", async () => {
  const sql = "select ra,dec,r from Obj order by 1,2,3\noption (recompile)";
  const { entries } = await read(unquoted([{ query_sql_text: sql, count_executions: 9, avg_duration: 100 }]));
  expect(entries).toMatchObject([{ sql, executions: 9 }]);
});

test("unquoted rows with several texts are split where only one way is SQL", async () => {
  const batch = "select ra, dec\nfrom Obj";
  const call = "exec sp_executesql N'select ra, dec from Obj where r=@a',N'@a int',@a=1";
  const row = (name, statement, batch_text, sql_text) => ({
    name,
    statement,
    batch_text,
    sql_text,
    username: "bob",
    duration: 100,
  });
  const log = unquoted([
    row("sql_batch_completed", "NULL", batch, batch),
    row("rpc_completed", call, "NULL", "(@a int)select ra, dec from Obj where r=@a"),
    row("rpc_completed", "exec P 1,NULL", "NULL", "exec P 1,NULL"),
  ]);
  expect(await texts(log)).toEqual([batch, call, "exec P 1,NULL"]);
});

test("an unquoted trace needs no column of numbers", async () => {
  const sqls = ["select ra, dec, r\nfrom Obj", "select ra from Obj"];
  const { entries } = await read(
    unquoted(sqls.map((TextData) => ({ TextData, ApplicationName: "ERP", LoginName: "bob" }))),
  );
  expect(entries).toMatchObject(sqls.map((sql) => ({ sql, login: "bob" })));
});

test("decimal commas are read where every mean has one, and are ambiguous elsewhere", async () => {
  const sql = "select ra, dec from Obj";
  const rows = ["1,5", "2", "3"].map((avg_rowcount) => ({
    query_id: 1,
    query_sql_text: sql,
    count_executions: 1200,
    avg_duration: "1505,5",
    avg_rowcount,
  }));
  const doubtful = { fault: { message: expect.stringMatching(/not quoted/) } };
  expect(await read(unquoted(rows))).toMatchObject({
    entries: [{ sql, executions: 1200, elapsed: 0.0015055, allRows: 1800 }, doubtful, doubtful],
    warnings: [expect.stringMatching(/CSV is ambiguous.*Quote strings/)],
  });
});

const EXECUTED = "Executed DbCommand (1ms) [Parameters=[], CommandType='Text', CommandTimeout='30']";
const CATEGORY = "Microsoft.EntityFrameworkCore.Database.Command";
const COMMAND = "SELECT ra\nFROM Obj WHERE flags | 4 = 4";
const CONSOLE = `info: ${CATEGORY}[20101]\n${`${EXECUTED}\n${COMMAND}`.replace(/^/gm, "      ")}`;
const NANOS = "2026-03-02T10:00:00.123456789Z ";

test.each([
  ["docker compose", CONSOLE.replace(/^/gm, "web-1  | ")],
  ["kubectl", CONSOLE.replace(/^/gm, NANOS)],
  ["kubectl --prefix", CONSOLE.replace(/^/gm, `[pod/web/app] ${NANOS}`)],
  [
    "Serilog under docker compose -t",
    `[10:00:00 INF] ${EXECUTED}\n${COMMAND}\n[10:00:00 INF] done`.replace(/^/gm, `api | ${NANOS}`),
  ],
  [
    "NLog",
    `2026-04-29 12:13:00.2700|20101|INFO|${CATEGORY}|${EXECUTED}\n${COMMAND} |url: http://localhost/x|action: Index`,
  ],
  [
    "log4net",
    `INFO  2026-03-02 10:00:00,123 [12] ${CATEGORY} - ${EXECUTED}\n${COMMAND}\nDEBUG 2026-03-02 10:00:00,125 [12] Mvc - done`,
  ],
  [
    "Visual Studio",
    `${CATEGORY}: Information: ${EXECUTED}\n${COMMAND}\nThe thread 0x1a2c has exited with code 0 (0x0).`,
  ],
])("EF Core's commands are read from %s", async (_, message) => {
  expect(await texts(`${message}\n${message}\n`)).toEqual([COMMAND, COMMAND]);
});

test("the lines of containers may alternate", async () => {
  const log = CONSOLE.replace(/^.*$/gm, "web-1  | $&\ndb-1   | Starting up\nweb-2  | $&");
  expect(await texts(log)).toEqual([COMMAND, COMMAND]);
});

test("beside decimal commas, a text that may end in numbers is ambiguous", async () => {
  const row = (query_sql_text, avg_duration) => ({ query_id: 1, query_sql_text, count_executions: 9, avg_duration });
  const log = unquoted([row("select ra from Obj", "1,5"), row("select ra, dec from Obj order by 1,2", "7")]);
  expect(await texts(log)).toEqual(["select ra from Obj", expect.stringMatching(/not quoted/)]);
});
