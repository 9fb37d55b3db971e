import { describe, expect, test } from "vitest";
import { MAX_ENTRY_LENGTH } from "../../grammar/limits.ts";
import { createReport, findImpact, findUsers, readCatalog } from "../../workload/index.ts";
import { accessResult } from "../helpers.ts";

const TABLES = "create table Acct (id int, name int, fax int) create table Keep (id int)\ngo\n";
const catalogOf = (more) =>
  readCatalog([{ name: "s.sql", content: `${TABLES}${more}\ngo\ncreate table Last (id int)` }]);
const padding = (line) => line.repeat(Math.ceil((1.5 * MAX_ENTRY_LENGTH) / line.length));
const PRINTS = padding(`print '${"x".repeat(200)}';\n`);
const COMMENT = `/* ${padding("x\n")} */`;

describe.each(
  Object.entries({
    "a procedure of over 1 MB": `create proc M as\n${PRINTS}drop table Keep;\nselect fax from Acct`,
    "one that replaces a short one": `create proc M as print 1\ngo\nalter proc M as\n${PRINTS}select fax from Acct`,
    "one that EXEC makes": `if 1 = 1 exec ('create proc M as ${COMMENT} select fax from Acct')`,
    "a view of over 1 MB": `create view M as select ${COMMENT} fax from Acct`,
    "a function of over 1 MB": `create function M () returns int as begin ${COMMENT} return (select fax from Acct) end`,
    "a trigger of over 1 MB": `create trigger M on Keep after delete as\n${PRINTS}select fax from Acct`,
    "a procedure with a broken head": "create or alter proc M @a as as as select fax from Acct",
    "a view that does not parse": "create view M as select fax from Acct where where",
    "a trigger with a broken head": "create trigger M on Keep (after delete) as select fax from Acct",
    "a procedure that expands to too much": `create proc M as declare @s varchar(max) = 'print 1;' ${"set @s += @s ".repeat(15)} exec (@s) select fax from Acct`,
  }),
)("%s", (_, script) => {
  test("stays in the catalog, and makes its columns doubtful though nothing calls it", async () => {
    const catalog = await catalogOf(script);
    expect(catalog.warnings.join()).toMatch(/\bM\b/);
    expect(catalog.objects.map(({ name }) => name)).toEqual(["Acct", "Keep", "Last"]);
    expect((await createReport("select id from Acct", { catalog })).unused).toMatchObject([
      { unread: ["fax", "name"], doubtful: ["fax"] },
    ]);
    expect((await findUsers("", { catalog, of: "Acct.fax" })).doubtful).toMatchObject([{ module: "M" }]);
  });
});

test("an entry that reaches an unreadable module is incomplete", async () => {
  const catalog = await catalogOf(`create proc P as\n${PRINTS}go\ncreate trigger T on Keep after delete as\n${PRINTS}`);
  const results = await Promise.all(
    ["exec P", "delete Keep", "insert Keep values (1)"].map((sql) => accessResult(sql, { catalog })),
  );
  expect(results.map(({ complete }) => complete)).toEqual([false, false, true]);
});

test("the definitions inside a block of over 1 MB are applied", async () => {
  const catalog = await catalogOf(`begin\ncreate table A (id int);\n${PRINTS}if @x = 1 drop table Keep;\nend`);
  expect(catalog.objects.map(({ name }) => name)).toEqual(["Acct", "A", "Last"]);
  expect(catalog.warnings).toEqual([expect.stringMatching(/DROP of Keep is applied, though/)]);
});

test("a change that holds such a module says so, and does not run its body", async () => {
  const change = [{ name: "c.sql", content: `create proc M as\n${PRINTS}drop table Keep` }];
  const { breaks, warnings } = await findImpact("select id from Keep", { catalog: await catalogOf(""), change });
  expect([breaks, warnings]).toEqual([[], [expect.stringMatching(/CREATE PROC M cannot be read/)]]);
});

test.each(["lines", "script"])("a log's entry of over 1 MB makes its names doubtful, in %s", async (inputFormat) => {
  const log = `select id from Acct\nselect ${"id, ".repeat(200)} fax, '${padding("x")}' from Acct\n`;
  const { unused } = await createReport(log, { catalog: await catalogOf(""), inputFormat });
  expect(unused[0].doubtful).toEqual(["fax"]);
});

test.each(["create proc Q as", "create view Q as"])("%s is read where the GO before it is missing", async (head) => {
  const catalog = await catalogOf(`create proc P as select id from Acct\n${head} select fax from Acct`);
  expect((await findUsers("", { catalog, of: "Acct.fax" })).dependents).toMatchObject([{ name: "Q" }]);
});

test.each(["create or replace view W as select 1 a", "creat proc W as select 1"])(
  "%s gets a warning",
  async (script) => {
    expect((await catalogOf(script)).warnings).toEqual([expect.stringMatching(/ W is left out/)]);
  },
);

test("a star over inserted, in a statement that does not parse, makes the table's columns doubtful", async () => {
  const catalog = await catalogOf("create trigger T on Acct after update as select * into #x from inserted ??");
  expect((await createReport("select id from Acct", { catalog })).unused[0].doubtful).toEqual(["fax", "name"]);
});
