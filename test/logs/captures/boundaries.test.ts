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
