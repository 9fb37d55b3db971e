import { expect, test } from "vitest";
import { inChunks, read } from "../helpers.ts";

const FIRST = "query_sql_text,count_executions,avg_duration\n";
const MIDDLE = `query_id,${FIRST}`;
const ORDERED = "SELECT id, name, fax FROM Acct ORDER BY 1,2,3";

test.each([
  [`${FIRST}${ORDERED}\nSELECT fax FROM Acct,40,100.5\n`, 2],
  [`\n\n${FIRST}SELECT a FROM t,4,5\nEXEC p 1,2,3\nSELECT fax FROM Acct,40,100.5\n`, 5],
  [`${FIRST}SELECT a FROM t -- see 1,2,3\nSELECT b FROM t,4,5\n`, 2],
  [`${FIRST}BEGIN SELECT a, b FROM t ORDER BY 1,2,2\n  SELECT c FROM t,6,7\n`, 2],
  [`${FIRST}SELECT a, b FROM t ORDER BY 1,2,100,5\n`, 2],
  [`${MIDDLE}1,SELECT a FROM t /* x,4,5\n2,SELECT b FROM t,6,7\n3,SELECT c */,8,9\n`, 2],
  ["count_executions,query_sql_text\n5,SELECT id +\n1,name FROM Acct\n", 2],
  ["rows;sql\n5;SELECT a FROM t WHERE b =\n1;SELECT c FROM t\n", 2],
  ["sql|rows\nSELECT a FROM t WHERE b = 1|2\nSELECT c FROM t|3\n", 2],
  ["sql,rows\nselect a,b from t order by 1,2\nselect c from t,3\n", 2],
  ['sql,rows\n"select a,b from t",1\nselect a from t\nselect c from t,3\n', 3],
  ["sql,rows,elapsed\nselect a from t order by a,1,0,25\n", 2],
  ["rows,elapsed,sql\n1,0,25,select a from t\n", 2],
])("%j is ambiguous at line %i", async (log, line) => {
  for (const content of [log, inChunks(log, 1)])
    expect((await read(content)).warnings).toEqual([expect.stringMatching(`at line ${line},.*quoting.*JSON`)]);
});

test.each([
  `${FIRST}SELECT id, name FROM Acct ORDER BY id,40,100\nSELECT fax FROM Acct WHERE id = 1,2,3\nSELECT 1,4,5\n`,
  `${FIRST}${ORDERED}\nOPTION (RECOMPILE),4,5\nSELECT fax FROM Acct,40,100.5\n`,
  `${FIRST}EXEC p 1,2,3\n"SELECT a, b FROM t",4,5\n`,
  `${FIRST}SELECT fax FROM Acct,40,100,5\nSELECT id FROM Acct,4,1,5\n`,
  `${MIDDLE}1,${ORDERED}\n2,SELECT fax FROM Acct,40,100.5\n`,
  "sql,login\nselect a from t,alice\nselect b from t,bob\n",
  "login;sql\nalice;select a from t\nbob;select b from t\n",
  "sql\trows\nselect a, b from t\t1\nselect b from t\t2\n",
])("%j is not", async (log) => expect((await read(log)).warnings).toEqual([]));

test("without a header it is refused", () =>
  expect(read(`${ORDERED}\nSELECT fax FROM Acct,40,100.5\n`)).rejects.toThrow(/without a header/));
