import { describe, expect, test } from "vitest";
import { findImpact, readCatalog } from "../../workload/index.ts";
import { app, appWith, casesIn, run, sqlFixture } from "../helpers.ts";
import { table, xe } from "../logs/captures/writers.ts";

const impactOf = (content, sql = undefined, catalog = app) =>
  findImpact(sql === undefined ? "" : JSON.stringify([sql]), { catalog, change: [{ name: "change.sql", content }] });

const verdictOf = ({ breaks, changes }) => (breaks.length > 0 ? "breaks" : changes.length > 0 ? "changes" : "fine");
const names = (items) => items.map(({ name }) => name);

test.each(casesIn("app/impact.jsonl"))("$name", async ({ change, sql, verdict, objects }) => {
  const impact = await impactOf(change, sql);
  expect([verdictOf(impact), names(impact.objects)]).toEqual([verdict, objects]);
});

describe("verdicts", () => {
  test.each([
    [
      "alter table Sales.Orders drop column net",
      "select total from Sales.Orders",
      "breaks",
      /reaches Sales.Orders.total/,
    ],
    [
      "alter table Legacy add x int",
      "select * from Legacy union select code, name from Region",
      "breaks",
      /branch has 2/,
    ],
    [
      "alter table Legacy add x int",
      "insert Region (code, name) select * from Legacy",
      "breaks",
      /needs 2 values a row, but it gives 3/,
    ],
    ["alter table Legacy add x int", "insert Legacy select * from Legacy", "changes", /gains x/],
    ["alter table Legacy add x int identity", "insert Legacy values (1, 'a')", "fine"],
    ["alter table Legacy add x int", "select * into #t from Legacy; select code from #t", "fine"],
    ["alter table Legacy add x int", "select 1 from Region where exists (select * from Legacy)", "fine"],
    ["alter table Legacy add x int", "delete Legacy output deleted.*", "changes", /result gains x/],
    ["alter table Legacy add x int not null", "insert Legacy default values", "breaks", /Legacy.x/],
    [
      "alter table Legacy add x int not null",
      "merge Legacy l using Region r on 1 = 0 when not matched then insert (code) values (1);",
      "breaks",
      /Legacy.x/,
    ],
    [
      "alter table Legacy alter column label varchar(20) not null",
      "insert Legacy (code) values (1)",
      "breaks",
      /Legacy.label/,
    ],
    [
      "alter table Legacy add email int",
      "select 1 from Customer where id in (select email from Legacy)",
      "changes",
      /email meant Customer.email, and now means Legacy.email/,
    ],
    ["alter table Legacy alter column code integer", "select code from Legacy", "fine"],
    ["alter table Customer alter column email varchar(50)", "exec FindCustomer 'a'", "changes", /was varchar\(120\)/],
    [
      "exec sp_rename 'Legacy', 'Old'\ngo\ncreate view Legacy as select code, label from Old",
      "select label from Legacy",
      "fine",
    ],
    [
      "alter view Sales.PendingNotes as select customer as id, note from Sales.Pending",
      "select id from Sales.PendingNotes",
      "changes",
      /now means Sales.Orders.customer/,
    ],
    [
      "alter proc FindCustomer @email varchar(120), @top int as select 1",
      "exec FindCustomer 'a'",
      "breaks",
      /needs a value for @top/,
    ],
    ["alter proc FindCustomer @mail varchar(120), @top int = 1 as select 1", "exec FindCustomer 'a'", "fine"],
    [
      "alter proc Sales.Cancel @why nvarchar(9) = null, @id int = 0 as select 1",
      "exec Sales.Cancel 1",
      "changes",
      /argument for @id now goes to @why/,
    ],
    [
      "alter function Debt (@a int, @b int) returns int as begin return 1 end",
      "select dbo.Debt(id) from Customer",
      "breaks",
      /takes 2 arguments/,
    ],
    ["drop synonym Client", "select name from Client", "breaks", /Client was dropped at change.sql, line 1/],
    ["alter table Stock drop column shelf", "exec sp_executesql N'select shelf from Stock'", "breaks", /shelf/],
    ["alter table Legacy drop column label", "select gone from Region; select code from Legacy", "fine"],
    ["alter table Legacy drop column label", "select gone from Region; select label from Legacy", "breaks", /label/],
    ["create trigger t on Legacy after delete as select gone from deleted", "delete Legacy", "breaks", /reaches t/],
    [
      "drop table Legacy, Region, Delivery, PriceLog, Stock, Sales.Orders, Customer",
      "select code from Legacy",
      "breaks",
      /dropped/,
    ],
  ])("%s: %s", async (change, sql, verdict, reason) => {
    const impact = await impactOf(change, sql);
    expect(verdictOf(impact)).toBe(verdict);
    if (reason !== undefined) expect(impact[verdict][0].reason).toMatch(reason);
  });

  test("the most executed come first", async () => {
    const log = table(
      [
        ["select fax from Customer", 2],
        ["select id, fax from Customer where id = 1", 3],
        ["select id, fax from Customer where id = 2", 4],
      ].map(([sql, executions]) => ({ sql, executions })),
    );
    const { breaks } = await findImpact(log, {
      catalog: app,
      change: [{ name: "c", content: "alter table Customer drop column fax" }],
    });
    expect(breaks.map(({ executions }) => executions)).toEqual([7, 2]);
  });

  test("a script's later statements rest on its earlier ones", async () => {
    const log = "select * into #t from Legacy\ngo\nselect label from #t\ngo";
    const { breaks } = await findImpact(log, {
      catalog: app,
      change: [{ name: "c", content: "alter table Legacy drop column label" }],
    });
    expect(breaks.map(({ template }) => template)).toEqual(["select label from #t"]);
  });

  test("SQL that a capture saw a procedure build counts, but not a statement of a body that the change mends", async () => {
    const change = [
      {
        name: "c",
        content:
          "alter table Region drop column manager\nalter table Legacy drop column label\ngo\nalter proc NeverCalled as select code from Legacy",
      },
    ];
    const built = xe([
      { name: "sp_statement_completed", sql: "SELECT manager FROM Region ORDER BY name" },
      { name: "rpc_completed", sql: "exec SearchRegions 'name'" },
    ]);
    expect(verdictOf(await findImpact(built, { catalog: app, change }))).toBe("breaks");
    expect(verdictOf(await findImpact("query_sql_text\nSELECT label FROM Legacy", { catalog: app, change }))).toBe(
      "fine",
    );
  });

  test.each([
    ["select a from T where id = 1", "fine"],
    ["(@id int)SELECT  A\nFROM [T] where id=1;", "fine"],
    ["select a from T", "breaks"],
    ["select a from T where id = 12", "breaks"],
    ["select a, id from T", "breaks"],
  ])("a captured %j is a mended body's own only if it is a whole statement of it: %s", async (sql, verdict) => {
    const body = "select a from T where id = 1 /* select a, id from T; */ print 'done'";
    const catalog = await appWith(`create table T (id int, a int)\ngo\ncreate proc P as ${body}`);
    const change = [{ name: "c", content: "alter proc P as select id from T\ngo\nalter table T drop column a" }];
    const call = xe([
      { name: "sp_statement_completed", sql },
      { name: "rpc_completed", sql: "exec P" },
    ]);
    for (const log of [call, `query_sql_text\n"${sql}"`])
      expect(verdictOf(await findImpact(log, { catalog, change }))).toBe(verdict);
  });
});

test("a trigger's captured statement is not taken for SQL that the call built", async () => {
  const sql = "insert L select a from inserted";
  const catalog = await appWith(
    `create table T (a int) create table L (a int)\ngo\ncreate trigger G on T after insert as ${sql}`,
  );
  const log = xe([
    { name: "sp_statement_completed", sql },
    { name: "sql_batch_completed", sql: "insert T values (1)" },
  ]);
  const change = [{ name: "c", content: "create table N (a int)" }];
  expect((await findImpact(log, { catalog, change })).coverage).toEqual({ executions: 1, skipped: 0, incomplete: 0 });
});

test("a module that was broken before is not blamed, unless another of its statements fails", async () => {
  const catalog = await appWith(
    "create proc Old as select gone from Region select code from Legacy\ngo\ncreate view Stars as select * from Legacy",
  );
  expect(names((await impactOf("alter table Region drop column name", undefined, catalog)).objects)).toEqual([]);
  expect(names((await impactOf("drop table Legacy", undefined, catalog)).objects)).toEqual([
    "NeverCalled",
    "Old",
    "Stars",
  ]);
});

test("unseen text that holds a gone name is doubtful", async () => {
  const log = "exec SearchRegions 'x'\nselect manager from Region, Gone where id = 7\nselect code from Region, Gone";
  const { doubtful } = await findImpact(log, {
    catalog: app,
    change: [{ name: "c", content: "alter table Region drop column manager" }],
  });
  expect(doubtful.map(({ template, module }) => template ?? module)).toEqual([
    "exec searchregions ?",
    "select manager from Region, Gone where id = ?",
    "SearchRegions",
  ]);
});

describe("what SQL Server would refuse", async () => {
  const catalog =
    await appWith(`create table T (a int constraint ck check (a > b), b int, c varchar(9), d as dbo.Debt(b), e int)
    create index ix on T (c)
    go
    create view Bound with schemabinding as select e from dbo.T`);
  const refusals = async (change) =>
    (await impactOf(change, undefined, catalog)).refused.map(({ reason }) => reason).join();
  test.each([
    ["alter table Customer drop column region", /the default df_region/],
    ["alter table Customer drop column id", /unnamed primary key of Customer and the foreign key fk_customer/],
    ["alter table Sales.Orders drop column status", /the index ix_placed/],
    ["alter table Sales.Orders drop column tax", /computed column Sales.Orders.total/],
    ["alter table T drop column b", /the check ck/],
    ["alter table T drop column e", /schema-bound view Bound/],
    ["alter table T alter column c int", /the index ix/],
    ["exec sp_rename 'T.b', 'x', 'COLUMN'", /the check ck/],
    ["exec sp_rename 'T', 'U'", /schema-bound/],
    ["drop table Customer", /fk_customer/],
    ["truncate table Customer", /fk_customer/],
    ["drop function Debt", /computed column T.d/],
    ["drop type IdList", /a parameter of PhonesOf/],
    ["alter table Legacy drop column code, label", /no column left/],
    ["alter table Legacy add code int", /has a column code already/],
    ["create table Legacy (x int)", /Legacy exists already/],
    ["alter table Customer drop constraint df_region, column region", /^$/],
    ["drop index ix_placed on Sales.Orders\nalter table Sales.Orders drop column placed", /^$/],
    ["alter table Sales.Orders drop column tax, total", /^$/],
    ["alter table T alter column c varchar(20)", /^$/],
    ["exec sp_rename 'T.c', 'x', 'COLUMN'", /^$/],
    ["drop table Sales.Orders, Customer", /^$/],
    ["drop view Bound\nalter table T drop column e", /^$/],
    ["if object_id('Legacy') is null create table Legacy (x int)", /^$/],
  ])("%s", async (change, reason) => expect(await refusals(change)).toMatch(reason));

  test.each([
    "declare @n sysname = (select name from sys.default_constraints) exec ('alter table Sales.Orders drop constraint ' + @n)",
    "alter table Sales.Orders drop constraint DF__Orders__status__3A81B327",
    "exec dbo.DropDefault 'Orders', 'status'",
  ])("is only a warning after %s", async (first) => {
    const { refused, warnings } = await impactOf(
      `drop index Sales.Orders.ix_placed\n${first}\nalter table Sales.Orders drop column status`,
    );
    expect([refused, warnings.at(-1)]).toEqual([[], expect.stringMatching(/status cannot be dropped/)]);
  });
});

describe("views to refresh", async () => {
  const catalog = await appWith(sqlFixture("impact/nested-star-views"));
  const ADD = "alter table Legacy add x int\ngo\n";
  test.each([
    [ADD, ["Inner1", "Outer1"]],
    ["exec sp_rename 'Legacy.label', 'x'", ["Inner1", "Outer1"]],
    [`${ADD}exec sp_refreshview 'dbo.Inner1'`, ["Outer1"]],
    [`${ADD}exec sp_refreshview Inner1 exec sp_refreshsqlmodule @name = 'Outer1'`, []],
    [`${ADD}exec sp_refreshview Outer1 exec sp_refreshview Inner1`, ["Outer1"]],
    [`exec sp_refreshview Inner1\n${ADD}`, ["Inner1", "Outer1"]],
    [`${ADD}alter view Inner1 as select code, label from Legacy`, []],
    ["create index ix on Legacy (code)", []],
  ])("%j", async (change, views) => expect((await impactOf(change, undefined, catalog)).refresh).toEqual(views));
});

describe("a change", () => {
  test.each([
    ["alter tabel Legacy drop column code", /does not parse. change.sql, line 1/],
    ["print 1\nupdate Legacy set", /does not parse. change.sql, line 2/],
    ["alter proc NeverCalled as\nselect from", /does not parse. change.sql, line 2/],
    ["alter table Legacy drop column gone", /Legacy has no column gone/],
    ["begin try alter table Legacy drop column gone end try begin catch throw end catch", /no column gone/],
    ["alter table Legacy dorp column code", /does not parse/],
    ["alter table Legacy drop colum code", /does not parse|no constraint or index colum/],
    ["alter table Legacy drop column code label", /does not parse/],
    ["alter table Legacy add", /does not parse/],
    ["alter table Legacy rename column code to id", /does not parse/],
    ["alter table Legacy alter code bigint", /does not parse/],
    ["drop tabel Legacy", /does not parse/],
    ["alter table Gone nocheck constraint all", /ALTER TABLE Gone cannot run/],
    ["alter table Gone add x int", /ALTER TABLE Gone cannot run/],
    ["drop table Gone", /DROP of Gone/],
    ["drop proc Gone", /DROP of Gone/],
    ["drop type Gone", /DROP of Gone/],
    ["alter view Gone as select 1 a", /ALTER of Gone/],
    ["exec sp_rename 'Legacy.gone', 'x'", /rename of Legacy.gone/],
    ["alter table Legacy drop constraint gone", /no constraint or index gone/],
    ["create index ix on Legacy (gone)", /no column gone/],
    ["exec sp_refreshview 'Gone'", /refresh of Gone/],
  ])("is an error: %j", (change, message) => expect(impactOf(change)).rejects.toThrow(message));

  test.each([
    "drop table if exists Gone",
    "alter table Legacy with check check constraint all; alter index all on Legacy rebuild; create role reader",
    "if object_id('Gone') is not null drop table Gone",
    "if col_length('Legacy', 'gone') is not null alter table Legacy drop column gone",
    "create table #t (a int) alter table #t add b int create index ix on #t (b) drop table #t",
    "create schema Extra\ngo\ndrop schema Extra",
  ])("does nothing: %j", async (change) =>
    expect(await impactOf(change)).toMatchObject({ objects: [], refused: [], warnings: [] }),
  );

  test("with parts that cannot be seen never gives a plain all-clear", async () => {
    const { result } = await run("impact", "", { catalog: app, change: [{ name: "c", content: "exec (@sql)" }] });
    expect(result).toMatch(/^No answer is certain: parts of the change cannot be seen/);
  });

  test("applies to a catalog without texts, and says what that cannot show", async () => {
    const impact = await findImpact("select ra from Star\nselect z from SpecObj", {
      catalog: "bestdr7",
      change: [{ name: "c", content: "alter table PhotoObjAll drop column ra" }],
    });
    expect([impact.breaks.map(({ template }) => template), impact.warnings.length]).toEqual([
      ["select ra from star"],
      1,
    ]);
  });

  test("or another catalog is needed", async () => {
    await expect(findImpact("", { catalog: app })).rejects.toThrow(/either a change or a catalog/);
    const to = await readCatalog([{ name: "next.sql", content: "create table Legacy (code bigint)" }]);
    expect((await findImpact("select code from Legacy", { catalog: app, to })).changes[0].reason).toBe(
      "Legacy.code was int, and is now bigint.",
    );
  });
});

test.each([".seq", "..seq", "App..seq", "dbo.seq"])("the sequence %s is the one in dbo", async (name) => {
  const catalog = await appWith("create sequence seq");
  const sql = `select next value for ${name}, code from Region`;
  expect(verdictOf(await impactOf("alter table Legacy add x int", sql, catalog))).toBe("fine");
  expect((await impactOf(`drop sequence ${name}`, sql, catalog)).breaks[0].reason).toMatch(/seq was dropped/);
});

test.each(["db", "a", "no", "column", "Old", "The changed schema"])(
  "a catalog named %s gives the same verdict",
  async (name) => {
    const content = sqlFixture("impact/already-broken-modules");
    const catalog = await readCatalog([{ name: "s.sql", content }], name);
    const { breaks, objects } = await impactOf("create table Unrelated (x int)", "exec Stale", catalog);
    expect([breaks, objects]).toEqual([[], []]);
  },
);

test.each([
  ["select x from Gone\nselect 1", {}, true],
  ["select x from #t\nselect x from Gone", {}, true],
  ["select x from Gone", { lenient: true }, true],
  ["sql,rows\n-- Encrypted text,1", {}, true],
  ["sql,executions\nexec Gone,0", {}, true],
  ["sql,dbname\nselect code from Region,Live", { database: "Test" }, true],
  ["select x from Gone\nselect code from Region", {}, undefined],
  ["select 1\nselect @@version", {}, undefined],
  ["", {}, undefined],
])("whether none of the log %j %j could be analysed is %s", async (log, settings, logUnseen) => {
  const change = [{ name: "c", content: "create table N (a int)" }];
  expect((await findImpact(log, { catalog: app, change, ...settings })).coverage.noneAnalysed).toBe(logUnseen);
  const { result } = await run("impact", log, { catalog: app, change, ...settings });
  expect(result).toMatch(logUnseen ? /^No entry of the log could be analysed/ : /^Nothing that can be seen breaks/);
});
