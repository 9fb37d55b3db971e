import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { readCatalog } from "../../workload/index.ts";
import { accessResult, answer, app, appWith, casesIn, fixture, hostile, run, sqlFixture } from "../helpers.ts";

const nameOf = ({ table, column }) => (column === null ? table : `${table}.${column}`);
const textOf = (access) => `${nameOf(access)}:${[access.role ?? [], access.writes].flat().join("+")}`;
const flagged = (accesses, flag) =>
  accesses
    .filter((access) => access[flag])
    .map(nameOf)
    .sort();

test.each(casesIn("app/access.jsonl"))("$name", async ({ sql, error, accesses, filters, stars, complete = true }) => {
  const result = await accessResult(sql);
  expect(result.error?.code).toBe(error);
  if (!result.ok) return;
  expect(result.accesses.map(textOf).sort()).toEqual(accesses);
  expect([result.complete, result.warnings.length === 0]).toEqual([complete, complete]);
  if (filters !== undefined) expect(flagged(result.accesses, "filter")).toEqual(filters);
  if (stars !== undefined) expect(flagged(result.accesses, "star")).toEqual(stars);
});

const more = await appWith(sqlFixture("analysis/views-triggers-and-procedures"));

/** Accesses with `?` for a filter and `*` for a star, `…` if incomplete, or the skip code. */
async function brief(sql, options = {}) {
  const result = await accessResult(sql, { catalog: more, ...options });
  const each = result.accesses?.map(
    (access) => `${textOf(access)}${access.filter ? "?" : ""}${access.star ? "*" : ""}`,
  );
  return result.ok ? [...each, ...(result.complete ? [] : ["…"])].join(" ") : result.error.code;
}

const cases = (rows) => test.each(rows)("%s", async (sql, expected) => expect(await brief(sql)).toBe(expected));

describe("writes", () =>
  cases([
    ["update Client set fax = 1", "Customer.fax:update"],
    ["update d set f = 1 from (select fax f, phone from Customer) d", "Customer.phone:W Customer.fax:update"],
    [
      "update Customer set @v = credit += 1, fax.write('a', 0, region)",
      "Customer.fax:W+update Customer.region:W Customer.credit:W+update",
    ],
    ["update Notes set name = 'x'", "Customer.id:W? Customer.name:update Sales.Orders.customer:W?"],
    ["delete Sales.PendingNotes", "Sales.Orders:delete Sales.Orders.status:W?"],
    ["delete Codes", "Region:delete Legacy:delete"],
    ["insert Docs values (null, 0)", "Doc.body:insert* Doc.gone:insert"],
    ["update Named() set name = 1", "Region.code:F Region.name:F+update"],
    ["insert Legacy (code) values ((select max(code) from Region))", "Region.code:W Legacy.code:insert"],
    ["insert Customer (name) output inserted.id values ('a')", "Customer.id:S Customer.name:insert"],
    [
      "delete Delivery output deleted.* into @gone",
      "Delivery:delete Delivery.sku:W* Delivery.units:W* Delivery.arrived:W*",
    ],
    [
      "insert Region (code, name) exec Find 'a'",
      "Customer.id:S Customer.name:S Customer.email:W? Region.code:insert Region.name:insert",
    ],
    ["select 1 code into Legacy", "Legacy.code:insert"],
    ["select count(*) from Legacy delete Legacy", "Legacy:W+delete"],
    ["insert Missing select code from Legacy", "Legacy.code:S …"],
    ["insert Legacy (oops) values (1)", "unknown-column"],
    ["writetext Customer.fax @p 'x' delete Legacy", "Legacy:delete …"],
  ]));

describe("triggers", () =>
  cases([
    ["delete Doc", "Doc.id:W? Doc.gone:update"],
    ["insert Notes (name) values ('a')", "Customer.name:W+insert"],
    ["insert Audit values (1)", "Legacy.label:W Audit.what:insert*"],
    ["truncate table Audit", "Audit:delete"],
    ["bulk insert Audit from 'f'", "Audit.what:insert*"],
    ["insert bulk Audit (what int) with (fire_triggers)", "Legacy.label:W Audit.what:insert*"],
  ]));

describe("calls", () =>
  cases([
    ["{call Ping}", "Customer.fax:S Stock.shelf:S"],
    ["Pong", "Customer.fax:S Stock.shelf:S"],
    ["declare @p sysname = 'dbo.NeverCalled' exec @p", "Legacy.label:S"],
    ["exec @p", "…"],
    ["exec (@sql)", "…"],
    ["exec sp_MSforeachtable 'delete ?'", "…"],
    ["exec Partly", "Customer.fax:S Delivery:delete …"],
    ["exec Clr", "…"],
    ["exec sp_GetOrders", "unknown-procedure"],
    ["exec sp_who2", "system-object"],
    ["exec far.db.dbo.p", "remote-table"],
    ["exec sp_execute 3, 1", "no-text"],
    ["select dbo.Debt(1)", "Sales.Orders.customer:F? Sales.Orders.net:F"],
  ]));

describe("reads", () =>
  cases([
    ["select size from Doc", "Sales.Orders.customer:F? Sales.Orders.net:F Doc.id:S Doc.size:S"],
    ["select 1 from Sales.Orders where total > 0", "Sales.Orders.net:W? Sales.Orders.tax:W? Sales.Orders.total:W?"],
    ["select 1 from (select sum(credit) s from Customer) d where s > 0", "Customer.credit:W?"],
    [
      "select 1 from Legacy where exists (select name from Region) and 1 in (select code from Region)",
      "Region.code:W? Region.name:W Legacy:W",
    ],
    ["select code from (select * from Legacy union all select * from Legacy) u", "Legacy.code:S"],
    ["select 1 from Legacy where exists (select 1 from #t where x = label)", "Legacy.label:W?"],
    ["select l.label from Legacy l, sys.tables where name = 'x'", "Legacy.label:S"],
    ["select pct from Rate for system_time all where id = 1", "Rate.id:W? Rate.pct:S Old.id:W? Old.pct:S"],
    ["select pct from Rate", "Rate.pct:S"],
    ["select * from #t", ""],
    ["select * from sys.tables", "system-object"],
    ["select 1", "no-from"],
    ["set nocount on", "not-a-query"],
  ]));

test("via lists the modules on every way to a column, the outermost first", async () => {
  const { accesses } = await accessResult("exec CloseAccount 1; select note from Sales.PendingNotes");
  expect(Object.fromEntries(accesses.map(({ column, via }) => [column, via.join()]))).toEqual({
    id: "CloseAccount,Sales.Cancel",
    customer: "CloseAccount",
    status: "Sales.PendingNotes,CloseAccount,Sales.Pending,Sales.Cancel",
    note: "Sales.PendingNotes,CloseAccount,Sales.Pending,Sales.Cancel",
  });
});

test("a chain of calls may be deeper than the stack", async () => {
  const chain = Array.from(
    { length: 20_000 },
    (_, at) => `create proc p${at} as exec ${at === 0 ? "NeverCalled" : `p${at - 1}`}`,
  );
  const { accesses } = await accessResult("exec p19999", { catalog: await appWith(chain.join("\nGO\n")) });
  expect(accesses.map(({ column, via }) => [column, via.length])).toEqual([["label", 20_001]]);
});

test("a write is no query to the 2005 modes, which point to access", async () => {
  expect((await answer("delete Legacy", { catalog: app })).error).toMatchObject({
    code: "not-a-query",
    hint: expect.stringContaining("access"),
  });
});

test("a catalog of format version 1 says that it has no procedures", async () => {
  const catalog = await readCatalog([{ name: "old.json", content: readFileSync(fixture("catalog-v1.json")) }], "old");
  const { skipped, summary } = await run("access", "exec p", { catalog });
  expect([skipped[0].error.message, summary.notes[0]]).toEqual(
    Array(2).fill(expect.stringContaining("old holds no procedures")),
  );
});

test("the CSV has a row for each entry and access, and no formula", async () => {
  expect((await run("access", "exec Countdown 1\nexec Missing", { catalog: app })).result.split("\r\n")).toEqual([
    "entry,executions,time,login,application,host,complete,table,column,role,writes,filter,star,via",
    "1,1,,,,,true,Delivery,,,delete,false,false,Countdown",
    "1,1,,,,,true,Delivery,arrived,W,,true,false,Countdown",
    "",
  ]);
  const { result } = await run("access", hostile.log.replace(/\n=.*/, ""), {
    catalog: await readCatalog([{ name: "s", content: hostile.schema }]),
  });
  expect(
    parse(result)
      .flat()
      .filter((cell) => /cmd/.test(cell)),
  ).toEqual(["'=cmd()", "'=cmd()", "'@a;'=cmd()"]);
});
