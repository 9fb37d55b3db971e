import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { fixture, inChunks, read } from "../helpers.ts";

const brief = ({ entries }) =>
  entries.map(({ sql, rows, fault }) => [
    fault === undefined ? sql : fault.code,
    ...(rows === undefined ? [] : [rows]),
  ]);
const table = (format, cases) =>
  test.each(cases)("%j", async (log, expected) => {
    for (const content of [log, inChunks(log, 1)]) {
      const found = await read(content);
      expect(brief(found)).toEqual(expected);
      expect(found.format).toBe(format);
    }
  });

describe("csv", () => {
  table("csv", [
    [
      'sql,rows\n"select a, b from t where c<>"" and d>1 and e<>""",5\n',
      [['select a, b from t where c<>"" and d>1 and e<>""', 5]],
    ],
    ['sql,rows\n"select a, b from t where c = """"",5\n', [['select a, b from t where c = ""', 5]]],
    [
      "sql,rows\n-- mine\ndeclare @x int\nselect a from t,5\nselect b from t,6",
      [
        ["-- mine\ndeclare @x int\nselect a from t", 5],
        ["select b from t", 6],
      ],
    ],
    [
      "id\tsql\trows\n1\tselect a from t union\n\tselect b from u\t5\n",
      [["select a from t union\n\tselect b from u", 5]],
    ],
    ["sql\trows\nselect a from t\t\nwhere b > 1\t5\n", [["select a from t\t\nwhere b > 1", 5]]],
    [
      "sql,rows,errorMessage\nselect a from t,0,Timeout\nIt was ended.\nselect b from t,2,\n",
      [
        ["select a from t", 0],
        ["select b from t", 2],
      ],
    ],
    [
      'rows,statement\n1,"select ""a"",\n b from t"\n\n,\n2,select c from t\n',
      [
        ['select "a",\n b from t', 1],
        ["select c from t", 2],
      ],
    ],
    ["sep=;\nMy log\nSQL;Rows\nselect a, b from t;1 000\n", [["select a, b from t", 1000]]],
    ["EventClass\tTextData\n10\tselect a, b from t\n", [["select a, b from t"]]],
    ["query\nselect a, b\nfrom t\nselect c from t\n", [["select a, b\nfrom t"], ["select c from t"]]],
    [
      "rows,sql\n1,select a\nfrom t\n2,select b from t\n",
      [
        ["select a\nfrom t", 1],
        ["select b from t", 2],
      ],
    ],
    [
      "sql,rows\nselect a from t union\nselect b from t,1\nselect c from t,2\n",
      [
        ["select a from t union\nselect b from t", 1],
        ["select c from t", 2],
      ],
    ],
    ["rows,sql,x\n1,select a, b from t,0\n", [["select a, b from t", 1]]],
    [
      'rows,sql\n1,"select a, b from t where c = "x"\n and d = "y""\n2,select b from t',
      [
        ['select a, b from t where c = "x"\n and d = "y"', 1],
        ["select b from t", 2],
      ],
    ],
    [
      'rows,sql\n1,"select a, b fr\n2,select b from t\n3,"select c, d from t"\n',
      [
        ["syntax", 1],
        ["select b from t", 2],
        ["select c, d from t", 3],
      ],
    ],
    [
      'sql,rows\n"select a, b fr\nselect b from t,2\n"select c, d from t",3\n',
      [["syntax"], ["select b from t", 2], ["select c, d from t", 3]],
    ],
    [
      "rows,sql\n1,select a from t x\n@@ junk\n3,select c from t\n",
      [["select a from t x", 1], ["syntax"], ["select c from t", 3]],
    ],
    [
      "rows,sql\n1,\n-1,select a from t\nrows,sql\n3,select c from t\n",
      [["", 1], ["select a from t"], ["select c from t", 3]],
    ],
    [
      "sql,rows,x\nselect a from t,1\nselect b from t,2,0\n",
      [
        ["select a from t", 1],
        ["select b from t", 2],
      ],
    ],
  ]);

  test("SkyServer's export", async () => {
    expect(brief(await read(readFileSync(fixture("skyserver-export.csv"))))).toEqual([
      ["select top 10 ra from PhotoObj", 10],
      ["select ra,dec from Star", 1000],
      ['select ra as "alpha",dec from Star', 7],
      ["select count(*)\nfrom Galaxy", 1],
      ["select u,g -- colours\nfrom Galaxy", 6000],
    ]);
  });

  test.each(["many", "1.000", "2.5"])("the row count %s is unknown, with a warning", async (rows) => {
    const found = await read(`sql,rows\nselect a from t,${rows}\n`);
    expect(brief(found)).toEqual([["select a from t"]]);
    expect(found.warnings[0]).toContain(rows);
  });

  test.each(["sql_text", "query_text", "QUERY_SQL_TEXT", "SQL Text", "QueryText"])("%s names the SQL", async (name) => {
    const csv = `${name},execution_count\n"select a, b from t",12\nselect c from t,4\n`;
    expect(brief(await read(csv))).toEqual([["select a, b from t"], ["select c from t"]]);
    expect(brief(await read(JSON.stringify({ [name]: "select 1" })))).toEqual([["select 1"]]);
  });

  test.each([
    "id,body\n1,select a from t\n",
    'body,count\n"select a, b from t",12\nselect c from t,4\n',
    "Batch\tLogin name\nselect a from t\tbob\n",
  ])("a table whose SQL column has another name is refused: %j", (log) =>
    expect(read(log)).rejects.toThrow(/no header names its SQL column/),
  );

  test.each(["Queries, January\nselect a, b from t\n", "select a,b from t\nselect c,d from t\n"])(
    "%j is no table",
    async (log) => expect((await read(log)).format).toBe("lines"),
  );
});

describe("json", () => {
  table("json", [
    ['["select 1", {"SQL": "select \\"]\\"", "Rows": 5}, null]', [["select 1"], ['select "]"', 5], ["syntax"]]],
    ['{"sql": "select 1"}\n{"sql": \n\n"select 3"\n', [["select 1"], ["syntax"], ["select 3"]]],
    ['{\n  "query": "select 1",\n  "rows": "7"\n}', [["select 1", 7]]],
    ["[]", []],
    ['[\n{"sql": "select "1"},\n{"sql": "select 2"}\n]', [["syntax"], ["select 2"]]],
    ['```json\n// my "log\n["select 1"]\n```\n', [["select 1"]]],
    ['# log\n{"sql": "select 1"}\n{"sql": "select 2"},\n', [["select 1"], ["select 2"]]],
  ]);

  test("an array that is cut off is refused", async () => {
    await expect(read('["select 1", "sel')).rejects.toThrow(/ends early, after entry 1/);
  });
});

describe("lines", () => {
  table("lines", [["select 1\n\n \u00a0\nnonsense\r\nselect 2", [["select 1"], ["nonsense"], ["select 2"]]]]);

  const log = `${"select a from t\n".repeat(400)}select b from t\nwhere c = 1\nselect d from t\n`;

  test("half a query is not answered", async () => {
    const found = await read(log);
    expect(brief(found).slice(-3)).toEqual([["syntax"], ["syntax"], ["select d from t"]]);
    expect(found.warnings).toEqual([expect.stringMatching(/Entry 402 .* --input-format/)]);
  });

  test("unless the form was forced, and then with a warning", async () => {
    const found = await read(log, "lines");
    expect(found.entries[400].fault).toBeUndefined();
    expect(found.warnings).toHaveLength(1);
  });
});

describe("encodings", () => {
  const text = "select 'é€' from t\r\nselect 2\r";
  const utf16 = Buffer.from(text, "utf16le");
  test.each(
    Object.entries({
      "UTF-8 with a mark": Buffer.from(`\ufeff${text}`),
      "UTF-16 with a mark": Buffer.from(`\ufeff${text}`, "utf16le"),
      "UTF-16 LE": utf16,
      "UTF-16 BE": Buffer.from(utf16).swap16(),
      "Windows-1252": Buffer.from(text.replace("€", "\x80"), "latin1"),
      "two gzip members": Buffer.concat([gzipSync(utf16.subarray(0, 9)), gzipSync(utf16.subarray(9))]),
    }),
  )("%s", async (_, bytes) => {
    expect(brief(await read(inChunks(bytes, 1)))).toEqual([["select 'é€' from t"], ["select 2"]]);
  });

  test.each([
    [gzipSync(text).subarray(0, 25), /gzip data is damaged/],
    [Buffer.from("PK\x03\x04...."), /zip archive/],
    [Buffer.from([0xff, 0xfe, 0, 0, 65, 0, 0, 0]), /UTF-32/],
  ])("other bytes are refused by name (%#)", (bytes, message) => expect(read(bytes)).rejects.toThrow(message));
});
