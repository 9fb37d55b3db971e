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
