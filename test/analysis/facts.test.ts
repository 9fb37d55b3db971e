import { expect, test } from "vitest";
import { answer } from "../helpers.ts";

test.each([
  [
    "select top 10 s.z as 'Red shift' from Spec s where z > -0.5 and plate in (1, 2, 3)",
    "SELECT TOP 5 [S].z AS [red SHIFT] /* c */\nFROM spec S WHERE z>7 AND plate IN(-9);",
    "select top ? s.z as [red shift] from spec s where z > ? and plate in (?)",
  ],
  [
    "exec sp_executesql N'select abs(z) - 1 from Spec where class = ''a'' order by 1'",
    "select ABS( z )-2 from Spec where class = N'b' order by 1",
    "select abs(z) - ? from spec where class = ? order by 1",
  ],
])("%j and %j share a template", async (one, other, template) => {
  expect([(await answer(one)).template, (await answer(other)).template]).toEqual([template, template]);
});

test.each([
  ["select ra, dec, ra from Obj where u > 1", 24],
  ["select * from (select * from Kind) k", 36],
  ["select count(*), avg(u), max(u - g), cast(ra as varchar), dbo.fTypeName(1), 1 from Obj", 82],
  ["select u from Obj union select ra from Obj", 8],
  ["select class + 'x' from Spec", null],
  ["select j.a, N'abcd', cast(class as character) from Spec cross apply openjson(class) with (a int) j", 42],
  ["select ordinal from Spec cross apply string_split(class, ',', 1)", null],
])("a row of %j has %s bytes", async (sql, width) => expect((await answer(sql)).width).toBe(width));

test("the predicate tree has NOT pushed down", async () => {
  const { predicates } = await answer(
    "select 1 from (select z as k from Spec) d where not (k > all (select ra from Obj) and k is null)",
  );
  const left = { kind: "column", source: "Spec", column: "z" };
  expect(predicates).toMatchObject([
    {
      clause: "where",
      condition: {
        kind: "or",
        conditions: [
          { operator: "<=", quantifier: "any", left, right: [{ kind: "subquery" }] },
          { operator: "is not null", left, right: [] },
        ],
      },
    },
  ]);
});

test.each([
  [
    'select "z" as "Red shift" from "dbo"."Spec" "s" where "s"."plate" = 1',
    "select z as [red shift] from dbo.spec s where s.plate = ?",
  ],
  ['select "z" from "Spec", #t where x = "secret"', "select z from spec, #t where x = ?"],
  ['update "Spec" set "z" = "secret" select plate from Spec', "update spec set z = ?; select plate from spec"],
])("a double-quoted word stays in a template only if it is a known name: %s", async (sql, template) => {
  expect((await answer(sql, { lenient: true })).template).toBe(template);
});
