import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compileCatalog } from "../../schema/files.ts";
import { readCatalog } from "../../workload/index.ts";
import { answer, attributes, fixture, roleCases, run, small, sqlFixture } from "../helpers.ts";

const catalogOf = (...contents) =>
  readCatalog(
    contents.map((content, index) => ({ name: `${index + 1}.sql`, content })),
    "small",
  );
const script = readFileSync(fixture("cases/schema.sql"), "utf8");

describe.each(
  Object.entries({
    "the script": [script],
    "the script in UTF-16": [Buffer.from(`\ufeff${script.replaceAll("\n", "\r\n")}`, "utf16le")],
    "its batches in reverse": script.split(/^GO$/m).reverse(),
    "the script without GO": [script.replace(/^GO$/gm, "")],
    // Frozen: catalogs that users compiled with format version 1 must open in every later release.
    "the compiled catalog of format version 1": [readFileSync(fixture("catalog-v1.json"))],
  }),
)("%s", (_, contents) => {
  test("gives the CSV folder's answers", async () => {
    const catalog = await catalogOf(...contents);
    expect(catalog.warnings).toEqual([]);
    for (const { sql, options } of roleCases)
      expect(await answer(sql, { ...options, catalog })).toEqual(await answer(sql, options));
    expect((await run("funcmeta", "", { catalog })).result).toBe(
      (await run("funcmeta", "", { catalog: small })).result,
    );
  });
});

const shop = await catalogOf(sqlFixture("schema/management-studio-script"));

test("a script as Management Studio writes it", async () => {
  expect(shop.warnings).toEqual([]);
  const { columns } = await answer("select * from Sales.Orders", { catalog: shop });
  expect(columns.map(({ column, bytes }) => `${column} ${bytes}`).join()).toBe(
    "id 4,client 4,net 4,total 4,since 8,until 8,note 20",
  );
  expect(await attributes("select name from Client", { catalog: shop })).toBe("CUSTOMER:NAME(S)");
  expect(await attributes("select * from NotOurs", { catalog: shop })).toBe("unknown-table");
});

test("a view's sources and filters come from its body", async () => {
  expect(await attributes("select spent from Sales.Big", { catalog: shop, expandViews: true })).toBe(
    "SALES.ORDERS:TOTAL(S) CUSTOMER:ID(W) SALES.ORDERS:CLIENT(W) SALES.ORDERS:NOTE(W) CUSTOMER:NAME(W)",
  );
});

test("a function's dependencies come from its procedural code, and a call stays a call", async () => {
  const { columns } = await run("funcmeta", "", { catalog: shop });
  expect(columns.match(/(?<=^FSUM,).*/gm).join(" ")).toBe(
    "CUSTOMER,NAME CUSTOMER,VIP SALES.ORDERS,CLIENT SALES.ORDERS,ID SALES.ORDERS,NET",
  );
});

test.each([
  ["create table Bad (a int,, b int)", /line 2: CREATE TABLE Bad is left out/],
  ["create view Bad as select * from Missing", /view Bad is left out.*Missing/],
  ["create view Bad as select * from Bad", /view Bad is left out/],
  ["create view Bad as select a, nope from T", /view Bad is read only in part.*nope/],
  [
    "create function Bad() returns int as begin return 1 +* 2 end",
    /function Bad is read only in part. A statement is left out. Unexpected "\*"/,
  ],
  ["create synonym Bad for far.db.dbo.T", /synonym Bad is left out/],
  ["alter table Bad add b int", /ALTER TABLE Bad is left out/],
  ["exec ('create view Bad as ' + @body)", /CREATE VIEW Bad is left out/],
  ["create table T (b int)", /T replaces the definition at 1.sql, line 1/],
])("%j is named", async (sql, warning) => {
  const catalog = await catalogOf(`create table T (a int)\n${sql}\ngo\ncreate table U (a int)`);
  expect(catalog.warnings).toEqual([expect.stringMatching(warning)]);
  expect(await attributes("select a from U", { catalog })).toBe("U:A(S)");
});

test("a query warns when it calls a function that was read only in part", async () => {
  const catalog = await catalogOf(
    "create table T (a int)",
    "create function f() returns int begin return (select a from T, Missing) end",
    "create function g() returns int begin return dbo.f() end",
  );
  expect((await answer("select dbo.g() from T", { catalog })).warnings).toEqual([
    "The catalog knows only part of what g reads.",
  ]);
});

test.each([
  "TABLE_SCHEMA;TABLE_NAME;COLUMN_NAME;ORDINAL_POSITION;DATA_TYPE;CHARACTER_MAXIMUM_LENGTH\nSales;T;b;2;nvarchar;-1\nSales;T;a;1;nvarchar;5\n",
  `Shop,Sales,T,a,1,NULL,NO,nvarchar,5${",NULL".repeat(14)}\nShop,Sales,T,b,2,NULL,YES,nvarchar,-1${",NULL".repeat(14)}\n`,
])("an INFORMATION_SCHEMA export (%#)", async (csv) => {
  const { columns } = await answer("select * from Sales.T", { catalog: await catalogOf(csv) });
  expect(columns).toMatchObject([
    { source: "Sales.T", column: "a", bytes: 10 },
    { column: "b", bytes: null },
  ]);
});

const compiled = JSON.parse(readFileSync(fixture("catalog-v1.json"), "utf8"));
test.each([
  ["select 1", /no objects/],
  ["{", /not valid JSON/],
  [JSON.stringify({ ...compiled, version: 99 }), /format version 99. Upgrade/],
  [JSON.stringify({ ...compiled, objects: [{ name: 1 }] }), /objects.0.name/],
  [JSON.stringify({ ...compiled, objects: compiled.objects.slice(1) }), /refers to Obj/],
])("an unusable catalog is refused (%#)", (content, message) => expect(catalogOf(content)).rejects.toThrow(message));

test("a body outside dbo looks in its own schema first", async () => {
  const catalog = await catalogOf(
    "create table T (a int) create table U (c int) create table Sales.T (a int, b int)",
    "create view Sales.V as select * from T, U where Sales.T.a > 0",
  );
  expect(await attributes("select * from Sales.V", { catalog, expandViews: true })).toBe(
    "SALES.T:A(S) SALES.T:B(S) U:C(S)",
  );
});

test("a star leaves out HIDDEN columns", async () => {
  const catalog = await catalogOf(
    "create table T (a int, since datetime2 generated always as row start hidden not null)",
  );
  expect(await attributes("select * from T where since > 0", { catalog })).toBe("T:A(S) T:SINCE(W)");
});

test("an expression that begins or ends in parentheses is stored whole", async () => {
  const both = "(a>0 OR b=1) AND (a=1 OR b=2)";
  const { document } = await compileCatalog([
    {
      name: "db.sql",
      content: `create table T (a int default (1)+(2), b int, c as (a)+(b), CHECK (${both}))
    create index i on T (c) where (a>0) and (b>0)`,
    },
  ]);
  expect(document.objects[0].computed).toEqual([["c", "(a)+(b)"]]);
  expect(document.objects[0].constraints.map(({ expression, columns }) => `${expression}: ${columns}`)).toEqual([
    "(1)+(2): a",
    `${both}: a,b`,
    "(a>0) and (b>0): c,a,b",
  ]);
});
