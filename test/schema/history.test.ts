import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readCatalog } from "../../workload/index.ts";
import { answer } from "../helpers.ts";

const filesOf = (files) => Object.entries(files).map(([name, content]) => ({ name, content }));
const listing = ({ objects }) =>
  objects
    .map(({ name, columns }) => `${name}(${columns.map((column) => column.name)})`)
    .sort()
    .join(" ");

test.each([
  ["create table T (a int) alter table T add b int drop table T create table T (c int)", "T(c)"],
  ["create table T (a int, b int) exec sp_rename @newname = 'c', @objname = N'[dbo].[T].[a]'", "T(c,b)"],
  ["create table s.T (a int) exec sys.sp_rename 's.T', U exec sp_rename 's.U.a', '[b]', 'COLUMN'", "s.U([b])"],
  ["create table T (a int, b int, c int) alter table T drop column if exists a, x, constraint k, column b", "T(c)"],
  ["create table T (a int constraint d default 0, b int) alter table T drop d, column a", "T(b)"],
  ["alter table T add b int\ngo\ncreate table T (a int)", "T(a,b)"],
  ["alter view V as select 1 b\ngo\ncreate view V as select 1 a", "V(b)"],
  ["alter table T drop constraint k drop table T create table T (a int constraint k unique)", "T(a)"],
  ["create table T (a int) if not exists (select 1 from x) create table T (b int)", "T(a)"],
  [
    "create table T (a int) if 1 = 1 begin alter table T add a bigint, b int exec sp_rename 'T.x', 'y' drop view V end",
    "T(a,b)",
  ],
  [
    "create table T (a int) if col_length('T', 'a') is null begin alter table T add t int alter table T drop column a end",
    "T(a)",
  ],
  ["create table T (a int) if object_id('Old') is not null begin drop table T exec sp_rename 'Old', 'T' end", "T(a)"],
  [
    "create table T (a int) if object_id('T', 'U') is null create table T (b int) else alter table T add c int",
    "T(a,c)",
  ],
  [
    "create table T (a int) if exists (select * from sys.columns where object_id = object_id('T') and name = 'x') drop table T",
    "T(a)",
  ],
  ["create table T (a int) begin try alter table T add b int end try begin catch drop table T end catch", "T(a,b)"],
  ["declare @s varchar(99) = 'create table ' set @s += 'T (a int)' exec (@s)", "T(a)"],
  ["create table T (a int, b int) select b, a + 1 c into s.U from T alter table T drop column b", "T(a) s.U(b,c)"],
  [
    "create table T (a int) create table U with (heap) as select a b from T create table W as clone of T",
    "T(a) U(b) W(a)",
  ],
  ["create table N (a int) as node create table E as edge", "E() N(a)"],
  [
    "create schema authorization s create table T (a int) grant select on T to u create table U (b int); create table W (c int)",
    "W(c) s.T(a) s.U(b)",
  ],
  ["create table s.T (a int) alter schema dbo transfer object::s.T", "T(a)"],
  [
    `create table T (a int) alter table T set (system_versioning = on (history_table = h.T)) alter table T add b int
     alter table T set (system_versioning = off) alter table T add c int`,
    "T(a,b,c) h.T(a,b)",
  ],
  [
    ':setvar P Log\ncreate table $(P)A (a int)\n:setvar P "X"\nif 1 = 1 begin\n:on error exit\ncreate table [$(P)B] (a int) end',
    "LogA(a) XB(a)",
  ],
  ["create table T (a int, [timestamp] not null)", "T(a,timestamp)"],
])("%j", async (content, expected) => {
  const catalog = await readCatalog([{ name: "db.sql", content }]);
  expect([listing(catalog), catalog.warnings]).toEqual([expected, []]);
});

test.each([
  ["alter table T add s int sparse, x xml column_set for all_sparse_columns", "a,x"],
  [
    "alter table T add p datetime2 generated always as row start hidden alter table T alter column p drop hidden",
    "a,p",
  ],
  ["alter table T add p datetime2 generated always as row end hidden alter table T alter column p datetime2(3)", "a"],
])("the star after %j gives %s", async (change, columns) => {
  const catalog = await readCatalog([{ name: "db.sql", content: `create table T (a int) ${change}` }]);
  expect((await answer("select * from T", { catalog })).columns.map(({ column }) => column).join()).toBe(columns);
});

test.each([
  [
    {
      "V10__b.sql": "alter table T add c int",
      "R__a.sql": "alter table T add d int",
      "x/V2.1__a.sql": "alter table T add b int",
      "V2__a.sql": "create table T (a int)",
    },
    "T(a,b,c,d)",
  ],
  [{ "db2/schema.sql": "create table T (a int, b int)", "db2/change.sql": "exec sp_rename 'T.a', c" }, "T(c,b)"],
  [{ "1.0.1/a.sql": "alter table T drop column a", "1.0/z.sql": "create table T (a int, b int)" }, "T(b)"],
  [
    { "1.up.sql": "create table T (a int)", "2.down.sql": "alter table T drop column a", "U1__x.sql": "drop table T" },
    "T(a)",
    /undo/,
  ],
  [
    { "1.sql": "create table T (a int)", "2.sql": "use db if object_id('T') is not null drop table T" },
    "T(a)",
    /2.sql .* teardown/,
  ],
  [{ "1.sql": "create table T (a int) create table U (a int)", "2.sql": "drop table T" }, "U(a)"],
  [{ "1.sql": "create table T (a int) alter table T drop column x" }, "T(a)", /T has no column x/],
  [{ "1.sql": "create table T (a int) exec sp_rename 'X', 'Y'" }, "T(a)", /rename of X is left out/],
  [{ "1.sql": "create table T (a int) exec (@ddl)" }, "T(a)", /built at run time/],
  [{ "1.sql": "create table T (a int) if 1 = 1 begin drop table T T end" }, "T(a)", /DROP TABLE T is left out/],
  [
    { "1.sql": "create table T (a int)\ngo\ncreate proc p as alter table T add b int\ngo\nexec p" },
    "T(a)",
    /p is not run/,
  ],
  [
    { "1.sql": "use Own create table T (a int)\ngo\ncreate view V as select x.a from Own.dbo.T x, Crm..T y" },
    "T(a) V(a)",
    /database Crm\./,
  ],
  [{ "1.sql": "create table T (a int) create synonym S for Crm.dbo.T" }, "T(a)", /database Crm\./],
])("the files %j", async (files, expected, warning = undefined) => {
  const catalog = await readCatalog(filesOf(files));
  expect(listing(catalog)).toBe(expected);
  expect(new Set(catalog.warnings.map((text) => warning?.test(text)))).toEqual(new Set(warning && [true]));
});

test("a query of a dropped or renamed object is told where that happened", async () => {
  const catalog = await readCatalog(
    filesOf({ "a.sql": "create table T (a int) create table U (a int)\ndrop table T\nexec sp_rename U, W" }),
  );
  const hintFor = async (table) => (await answer(`select a from ${table}`, { catalog })).error.hint;
  expect([await hintFor("T"), await hintFor("U")]).toEqual([
    "T was dropped at a.sql, line 2.",
    "U became W at a.sql, line 3.",
  ]);
});

const NAMES = ["A", "B", "C", "s.A", "s.B"];
const COLUMNS = ["p", "q", "r", "t"];
const step = fc.record({
  verb: fc.constantFrom(
    "create",
    "create",
    "add",
    "add",
    "dropColumn",
    "retype",
    "renameColumn",
    "rename",
    "transfer",
    "drop",
    "view",
  ),
  name: fc.constantFrom(...NAMES),
  column: fc.constantFrom(...COLUMNS),
  other: fc.nat(3),
  guard: fc.constantFrom("", "opaque", "exact"),
  ending: fc.constantFrom("\n", ";\n", "\nGO\n", "file"),
});

/** A step's SQL, the condition under which SQL Server can run it, whether that holds, and its effect on the model. */
function describeStep(model, { verb, name, column, other }) {
  const object = model.get(name);
  const table = object?.kind === "table" ? object : undefined;
  const at = table?.columns.findIndex(([own]) => own === column) ?? -1;
  const hasColumn = `col_length('${name}', '${column}') is not null`;
  const exists = `object_id('${name}') is not null`;
  const moveTo = (to) => () => model.delete(name) && model.set(to, object);
  const renamed = name.replace(/\w$/, "ABCD"[other]);
  const moved = name.includes(".") ? name.slice(2) : `s.${name}`;
  const free = !table?.columns.some(([own]) => own === COLUMNS[other]);
  return {
    create: [
      `create table ${name} (id int, ${column} int)`,
      `not ${exists}`,
      !object,
      () =>
        model.set(name, {
          kind: "table",
          columns: [
            ["id", "int"],
            [column, "int"],
          ],
        }),
    ],
    add: table && [
      `alter table ${name} add ${column} date`,
      `not ${hasColumn}`,
      at < 0,
      () => table.columns.push([column, "date"]),
    ],
    dropColumn: [`alter table ${name} drop column ${column}`, hasColumn, at >= 0, () => table.columns.splice(at, 1)],
    retype: table && [
      `alter table ${name} alter column ${column} real`,
      hasColumn,
      at >= 0,
      () => table.columns.splice(at, 1, [column, "real"]),
    ],
    renameColumn: free && [
      `exec sp_rename '${name}.${column}', '${COLUMNS[other]}', 'COLUMN'`,
      hasColumn,
      at >= 0,
      () => table.columns.splice(at, 1, [COLUMNS[other], table.columns[at][1]]),
    ],
    rename: !model.has(renamed) && [`exec sp_rename '${name}', '${renamed.at(-1)}'`, exists, !!object, moveTo(renamed)],
    transfer: !model.has(moved) && [
      `alter schema ${name.includes(".") ? "dbo" : "s"} transfer ${name}`,
      exists,
      !!object,
      moveTo(moved),
    ],
    drop: [`drop ${object?.kind ?? "table"} ${name}`, exists, !!object, () => model.delete(name)],
    view: !table && [
      `exec ('${object ? "alter" : "create"} view ${name} as select 1 ${column}')`,
      "1 = 1",
      true,
      () => model.set(name, { kind: "view", columns: [[column, "int"]] }),
    ],
  }[verb];
}

test("a random history gives the objects and columns of its final state", () =>
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40, size: "max" }), async (steps) => {
      const model = new Map([["Keep", { kind: "table", columns: [["id", "int"]] }]]);
      const files = ["create table Keep (id int)\n"];
      for (const current of steps) {
        const [sql, condition, fits, effect] = describeStep(model, current) || [];
        if (sql === undefined || (!fits && current.guard === "")) continue;
        if (fits) effect();
        const guard = { "": "", opaque: "if exists (select 1 from History)\n", exact: `if ${condition}\n` }[
          current.guard
        ];
        files.push(
          `${files.pop()}${guard}${sql}${current.ending.replace("file", "")}`,
          ...(current.ending === "file" ? [""] : []),
        );
      }
      const catalog = await readCatalog(
        files.map((content, at) => ({ name: `V${at + 1}__step.sql`, content })).reverse(),
      );
      const found = catalog.objects.map(({ name, kind, columns }) => [
        name,
        { kind, columns: columns.map((column) => [column.name, column.type]) },
      ]);
      expect(new Map(found)).toEqual(model);
      const assumes = steps.some(({ guard }) => guard === "opaque");
      expect(catalog.warnings.filter((text) => !(assumes && text.endsWith("cannot be worked out.")))).toEqual([]);
    }),
  ));
