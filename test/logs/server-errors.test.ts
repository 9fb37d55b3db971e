import { expect, test } from "vitest";
import { inChunks, read } from "../helpers.ts";

const DENIED =
  "Msg 300, Level 14, State 1, Server db1, Line 9\nThe permission to view the server's state is missing.\n";
const texts = ({ entries }) => entries.map(({ sql }) => sql);

test.each([
  [DENIED, /Msg 300.*permission to view/],
  [`Changed database context to 'Shop'.\n${DENIED.repeat(400)}\nCompletion time: 2026-03-02T10:00:00\n`, /Msg 300/],
  ["Msg 105, Level 15, State 1, Procedure p, Line 1 [Batch Start Line 0]\nUnclosed quotation mark after 'a", /Msg 105/],
  ["Sqlcmd: Error: Microsoft ODBC Driver 18 for SQL Server : Login failed for user 'x'..\n", /Login failed/],
  ["Meldung 300, Ebene 14, Status 1, Zeile 1\nDie Berechtigung wurde verweigert.\n", /Meldung 300/],
  ["Mens. 208, Nivel 16, Estado 1, Línea 1\nEl nombre no es válido.\n", /Mens. 208/],
  ["メッセージ 208、レベル 16、状態 1、行 1\nオブジェクト名が無効です。\n", /208/],
  [`query_sql_text,count_executions\n--------------,----------------\n${DENIED}`, /Msg 300/],
])("a file of errors is refused (%#)", async (log, message) => {
  for (const forced of [undefined, "lines", "csv"]) await expect(read(log, forced)).rejects.toThrow(message);
  await expect(read(inChunks(log, 7))).rejects.toThrow(message);
});

test.each(["", "rows,sql\n1,", "count_executions,query_sql_text\n1,"])("rows and an error warn (%j)", async (start) => {
  const log = `${start}select a from t\n${DENIED}The statement has been terminated.\n`;
  for (const content of [log, inChunks(log, 1)]) {
    const found = await read(content);
    expect(texts(found)).toEqual(["select a from t"]);
    expect(found.warnings).toEqual([expect.stringMatching(/Msg 300.*may be missing/)]);
  }
});

test.each([`select a /*\n${DENIED}*/ from t`, `select '\n${DENIED.replace("'", "''")}' from t`])(
  "an error within SQL is only text: %j",
  async (sql) => {
    for (const log of [`${sql}\ngo\n`, `sql,rows\n"${sql}",1\n`])
      expect(await read(log)).toMatchObject({ entries: [{ sql }], warnings: [] });
  },
);
