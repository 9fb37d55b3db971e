import { describe, expect, test } from "vitest";
import { appWith, read, run } from "../../helpers.ts";
import { auditRows, table, xe } from "./writers.ts";

const NAMES = {
  batch: "sql_batch_completed",
  rpc: "rpc_completed",
  "batch>": "sql_batch_starting",
  "rpc>": "rpc_starting",
  stmt: "sql_statement_completed",
  "stmt>": "sql_statement_starting",
  inner: "sp_statement_completed",
  "inner>": "sp_statement_starting",
  module: "module_end",
  login: "login",
};

/** Each event is written `kind session sql`. */
const capture = (...events) =>
  xe(
    events.map((event) => {
      const [, kind, session, sql] = /^(\S+) (\d+) ?(.*)$/s.exec(event);
      return { name: NAMES[kind], session, sql };
    }),
  );

const texts = async (log) =>
  (await read(log)).entries.map(({ sql, inner, fault }) => fault?.code ?? [sql, ...(inner ?? [])].join(" + "));

describe("which events count", () => {
  test.each([
    [["batch> 1 select 1", "stmt 1 select 1", "batch 1 select 1"], ["select 1"]],
    [
      ["batch> 1 select 1", "rpc> 1 exec P"],
      ["select 1", "exec P"],
    ],
    [
      ["stmt> 1 select 1", "stmt 1 select 1", "stmt 1 select 1"],
      ["select 1", "select 1"],
    ],
    [
      ["stmt 1 select 1", "rpc 2 exec P"],
      ["select 1", "exec P"],
    ],
    [["stmt 1 select 'a'", "rpc 1 exec sp_executesql N'select ''a'''"], ["exec sp_executesql N'select ''a'''"]],
    [
      ["inner 1 select 1", "inner 1 select 2"],
      ["select 1", "select 2"],
    ],
    [["inner> 1 select 1"], ["select 1"]],
    [
      ["inner 1 select 1", "inner 2 select 2", "module 1 exec P", "rpc 1 exec P", "batch 2 exec Q"],
      ["exec P + select 1", "exec Q + select 2"],
    ],
    [
      ["inner 1 select 1", "stmt 1 exec P", "inner 2 select 2"],
      ["exec P + select 1", "select 2"],
    ],
    [
      ["rpc> 1 exec P", "inner> 1 select 1", "rpc> 1 exec Q", "inner> 1 select 2"],
      ["exec P + select 1", "exec Q + select 2"],
    ],
  ])("%j", async (events, expected) => {
    expect(await texts(capture(...events))).toEqual(expected);
    expect((await read(capture(...events))).warnings).toEqual([]);
  });

  test("a long batch's statements are not counted while it runs", async () => {
    expect(await texts(capture(...Array(5000).fill("stmt 1 select 1"), "batch 1 select 1"))).toEqual(["select 1"]);
  });

  test("statements that had to be counted before the first batch get a warning", async () => {
    const long = `stmt 1 select '${"x".repeat(100_000)}'`;
    expect((await read(capture(...Array(100).fill(long), "batch 1 select 1"))).warnings[0]).toMatch(/count twice/);
  });

  test("what never ends is no entry, and makes its columns doubtful", async () => {
    const { result, summary } = await run(
      "report",
      capture("batch 1 select ra from Obj", "batch> 2 select dec from Obj", "inner 3 select g from Obj"),
    );
    expect(summary).toMatchObject({
      entries: 1,
      warnings: [expect.stringMatching(/^2 statements or requests belong to no call/)],
    });
    expect(JSON.parse(result).doubtfulNames).toEqual(["dec", "g", "obj"]);
  });

  test.each([
    ["exec sp_reset_connection /*Nonpooled*/", true],
    ["sp_reset_connection", true],
    ["USE [Sales]; SET NOCOUNT ON\nBEGIN TRAN", true],
    ["IF @@TRANCOUNT > 0 COMMIT TRAN", true],
    ["set transaction isolation level read committed", true],
    ["exec sp_cursor 180150003,32,1", true],
    ["SET NOCOUNT ON; UPDATE Obj SET ra = 1", false],
    ["SET NOCOUNT ON TRUNCATE TABLE Obj", false],
    ["set @a = dbo.f(1)", false],
    ["exec sp_unprepare 7 select ra from Obj", false],
  ])("noise: %s is %s", async (sql, isNoise) =>
    expect(await texts(capture(`rpc 1 ${sql}`))).toEqual(isNoise ? [] : [sql]),
  );
});

describe("handles", () => {
  const prepare = (session, handle, sql) =>
    `rpc ${session} declare @p1 int  set @p1=${handle}  exec sp_prepare @p1 output,N'@a int',N'${sql}',1  select @p1`;
  const cursor =
    "rpc 1 declare @p1 int\nset @p1=9\nexec sp_cursoropen @p1 output,N'select ra from dbo.Obj',2,2\nselect @p1";
  test.each([
    [
      [prepare(1, 7, "select ''a,b''"), prepare(2, 7, "select 2"), "rpc 1 exec sp_execute 7,N'x,y'"],
      "exec sp_executesql N'select ''a,b''',N'@a int',N'x,y'",
    ],
    [
      [prepare(1, 7, "select 1"), prepare(1, 7, "select 2"), "rpc 1 exec sp_execute 7"],
      "exec sp_executesql N'select 2',N'@a int'",
    ],
    [
      [prepare(1, 7, "select 1"), "rpc 1 exec sp_reset_connection", "rpc 1 exec sp_execute 7"],
      "exec sp_executesql N'select 1',N'@a int'",
    ],
    [[prepare(1, 7, "select 1"), "rpc 1 exec sp_unprepare 7", "rpc 1 exec sp_execute 7"], "no-text"],
    [[prepare(1, 7, "select 1"), "login 1", "rpc 1 exec sp_execute 7"], "no-text"],
    [[prepare(1, 7, "select 1"), "rpc 2 exec sp_execute 7"], "no-text"],
    [
      [
        prepare(1, 7, "select 1").replace("sp_prepare", "sp_cursorprepare"),
        "rpc 1 exec sp_cursorexecute 7,@p2 output,@p3 output,@p4 output,@p5 output,5",
      ],
      "exec sp_executesql N'select 1',N'@a int',5",
    ],
    [
      ["rpc 1 exec sp_cursor 9,33,1,N'Spec',@z=1,@class='x'"],
      "UPDATE Spec SET [z] = 1, [class] = 'x' WHERE CURRENT OF api_cursor",
    ],
    [[cursor, "rpc 1 exec sp_cursor 9,34,1"], "DELETE FROM dbo.Obj WHERE CURRENT OF api_cursor"],
    [[cursor, "rpc 1 exec sp_cursor 9,4,0,N'',@ra=2"], "INSERT INTO dbo.Obj ([ra]) VALUES (2)"],
  ])("%j", async (events, expected) => expect((await texts(capture(...events))).at(-1)).toBe(expected));

  test("the longest unused are forgotten when there are too many", async () => {
    const busy = Array.from({ length: 100 }, (_, at) => [
      prepare(2, at + 1, `select ${at} --${"x".repeat(100_000)}`),
      "rpc 1 exec sp_execute 2",
    ]);
    const { entries } = await read(
      capture(prepare(1, 1, "select 1"), prepare(1, 2, "select 2"), ...busy.flat(), "rpc 1 exec sp_execute 1"),
    );
    expect(entries.filter(({ fault }) => fault).map(({ index, fault }) => [index, fault.hint])).toEqual([
      [101, expect.stringMatching(/forgotten/)],
    ]);
  });
});

describe("statements within a call", () => {
  const accesses = async (log) => {
    const catalog = await appWith(`create table T (a int, b int, c int)
      go
      create proc Dyn @sql nvarchar(99) as select a into #t from T exec (@sql)`);
    const { result } = await run("access", log, { catalog, format: "json" });
    return result
      .trim()
      .split("\n")
      .map(JSON.parse)
      .map(
        (entry) =>
          entry.error?.code ??
          `${entry.accesses.map(({ column, via }) => `${column}${via.map((name) => `<${name}`)}`)} ${entry.complete}`,
      );
  };
  test("add the columns of SQL that a procedure builds", async () => {
    const call = ["inner 1 select a into #t from T", "inner 1 select b from T", "rpc 1 exec Dyn @x"];
    expect(await accesses(capture(...call, "rpc 1 exec Dyn @x"))).toEqual(["a<Dyn,b false", "a<Dyn false"]);
  });
  test("answer a call that is unknown, or has no text", async () => {
    expect(
      await accesses(
        capture("inner 1 select c from T", "rpc 1 exec Gone", "inner 1 select b from T", "rpc 1 exec sp_execute 4"),
      ),
    ).toEqual(["c false", "b false"]);
  });
  test("may be fragments", async () => {
    const store = [
      "IF EXISTS (SELECT a FROM T)",
      "(@x int)BEGIN SELECT b FROM T",
      "WHILE (SELECT max(c) FROM T JOIN @ids i ON i.id = T.c) > 0",
    ];
    expect(await accesses(table(store.map((query_sql_text) => ({ query_sql_text, count_executions: 1 }))))).toEqual([
      "a true",
      "b true",
      "c true",
    ]);
  });
  test("an audited text of exactly 4,000 characters is incomplete", async () => {
    expect(await accesses(table(auditRows([{ sql: "select a from T --".padEnd(4000, "x") }])))).toEqual(["a false"]);
  });
});

test("an audit's parts join in any order, and a missing one is no text", async () => {
  const sql = `select '${"x".repeat(9000)}'`;
  const [first, second, third] = auditRows([{ sql }]);
  expect(await texts(JSON.stringify([third, first, second]))).toEqual([sql]);
  expect(await texts(JSON.stringify([first, third]))).toEqual(["no-text"]);
});

describe("--database", () => {
  const log = xe([
    { sql: "select ra from Sky.dbo.Obj", database: "SKY" },
    { sql: "select ra from Old.dbo.Obj", database: "Sky" },
    { sql: "exec Old..P", database: "Sky" },
    { sql: "select dec from [Sky].dbo.Obj", database: "master" },
  ]);
  test("keeps one database's entries, and takes the names of others as remote", async () => {
    const { result, summary } = await run("report", log, { database: "sky" });
    expect(summary).toMatchObject({
      entries: 3,
      skippedByCode: { "remote-table": 2 },
      warnings: [expect.stringMatching(/may reach into sky/)],
    });
    expect(JSON.parse(result).doubtfulNames).toContain("dec");
  });
  test.each([
    ["USE Other; select ra from Obj; USE Sky", 1],
    ["use [Other] exec('select ra from dbo.Obj')", 1],
    ["use Other select ra from Sky.dbo.Obj", 0],
    ["use Other use [SKY] select ra from Obj", 0],
    ["exec('use Other') select ra from Obj", 0],
  ])("follows the USE in %s", async (sql, remote) => {
    const { summary } = await run("bypass", xe([{ sql, database: "Sky" }]), { database: "sky" });
    expect(summary.skippedByCode).toEqual(remote ? { "remote-table": 1 } : {});
  });
  test("doubts another database's batch that comes over by USE", async () => {
    const sql = "use [Sky] select ra from Obj";
    expect((await read(xe([{ sql, database: "master" }]), undefined, { database: "sky" })).unseen).toEqual([sql]);
  });
  test("is asked for where a log has several", async () => {
    expect((await run("bypass", log)).summary.warnings).toEqual([
      expect.stringMatching(/several databases \(Sky, master\)/),
    ]);
  });
  test("says so when it keeps nothing", async () => {
    expect((await run("bypass", log, { database: "Skye" })).summary.warnings[0]).toMatch(
      /No entry is of the database Skye/,
    );
  });
});

test("under --database, a script's USE lasts until the next", async () => {
  const log = ["Sky", "Old", "Sky"].map((name) => `use ${name}\ngo\nselect ra from Obj\ngo\n`).join("");
  expect((await run("bypass", log, { database: "Sky" })).summary.skippedByCode).toEqual({
    "not-a-query": 3,
    "remote-table": 1,
  });
});
