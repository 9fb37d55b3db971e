import { expect, test } from "vitest";
import { MAX_DEPTH, MAX_ENTRY_LENGTH } from "../../grammar/limits.ts";
import { accessResult, answer, app, linesOf, run } from "../helpers.ts";

const times = (count, make, separator) => Array.from({ length: count }, (_, index) => make(index)).join(separator);
const nest = (depth, open, core, close) => open.repeat(depth) + core + close.repeat(depth);

test.each(
  Object.entries({
    "20,000 ORs": `select z from Spec where ${times(20_000, (n) => `z = ${n}`, " or ")}`,
    "an IN list of 100,000": `select z from Spec where z in (${times(100_000, String, ",")})`,
    "a sum of 100,000": `select ${times(100_000, () => "z", "+")} from Spec`,
    "2,000 UNIONs": times(2000, () => "select z from Spec", " union "),
    "60 CTEs that each use the last twice": `with c0 as (select z from Spec), ${times(60, (n) => `c${n + 1} as (select a.z + b.z as z from c${n} a, c${n} b)`, ",")} select z from c60`,
    "a chain of 10,000 CTEs": `with c0 as (select z from Spec), ${times(10_000, (n) => `c${n + 1} as (select z from c${n})`, ",")} select z from c10000`,
    "10,000 statements in strings": times(10_000, () => "exec ('select z from Spec order by 1')", " "),
    "parentheses to the limit": `select z from Spec where ${nest(MAX_DEPTH, "(", "z > 1", ")")}`,
    "calls to the limit": `select ${nest(MAX_DEPTH, "abs(", "z", ")")} from Spec`,
    "derived tables to the limit": nest(MAX_DEPTH, "select z from (", "select z from Spec", ") d"),
    "subqueries to the limit": nest(MAX_DEPTH, "select z from Spec where z in (", "select z from Spec", ")"),
  }),
)("%s is answered", async (_, sql) => expect((await answer(sql)).bypass).toBe("1,0,SPEC:Z(S),$$"));

test.each(
  Object.entries({
    "50,000 parentheses": `select ${nest(50_000, "(", "z", ")")} from Spec`,
    "nested CASE": `select ${nest(10_000, "case when 1 = 1 then ", "z", " end")} from Spec`,
    "nested blocks": nest(10_000, "begin ", "select z from Spec", " end"),
    "nested joins": `select 1 from Spec ${nest(10_000, "join Spec ", "", "on 1 = 1 ")}`,
    "a chain of methods": `select (z)${".f()".repeat(100_000)} from Spec`,
    "BETWEEN in BETWEEN": `select z from Spec where ${nest(40, "case when ", "z", " between 1 and 2 then 1 end")} > 0`,
    "too many stars": `select ${times(5000, () => "*", ",")} from Spec`,
    "too many tables": `select 1 from ${times(5000, (n) => `Spec s${n}`, ",")}`,
  }),
)("%s is refused", async (_, sql) => expect((await answer(sql)).error.code).toBe("limit"));

const doubled = (count) =>
  `declare @s varchar(max) = 'select * from Region;'; ${"set @s += @s; ".repeat(count)} exec (@s)`;

test.each(
  Object.entries({
    "a string that is doubled 14 times": doubled(14),
    "one that is doubled past the length of any entry": doubled(60),
    "a string that is run again and again": `${doubled(8)} ${"exec (@s) ".repeat(100)}`,
    "a megabyte of stars": "select * from PhotoObj;".repeat(45_000),
    "stars that nothing reads": "if exists (select * from PhotoObj) print 1;".repeat(20_000),
  }),
)("%s is skipped whole", async (_, sql) => {
  const options = { catalog: sql.includes("PhotoObj") ? "bestdr19" : app };
  for (const result of [await answer(sql, options), await accessResult(sql, options)])
    expect(result.error.code).toBe("limit");
});

test("so are many inserts that each fill a wide row", async () => {
  const sql = "insert PhotoObjAll default values;".repeat(1000);
  expect((await accessResult(sql, { catalog: "bestdr19" })).error.code).toBe("limit");
});

test("a string that is built from 50,000 pieces is answered", async () => {
  const sql = `declare @s varchar(max) = 'select z'; ${"set @s += ' ';".repeat(50_000)} exec (@s + 'from Spec')`;
  expect((await answer(sql)).bypass).toBe("1,0,SPEC:Z(S),$$");
});

const long = "x".repeat(5 * MAX_ENTRY_LENGTH);
const manyLines = ",x\n".repeat(MAX_ENTRY_LENGTH);

test.each([
  ["lines", `select '${long}' from Obj\nselect z from Spec`, 1],
  ["csv", `sql,rows\n"select '${long}', 1 from Obj",5\nselect z from Spec,7`, 7],
  ["csv", `rows,sql\n5,"select ra\n${manyLines}from Obj"\n7,select z from Spec`, 7],
  ["json", JSON.stringify([long, { sql: "select z from Spec", rows: 7 }]), 7],
  ["script", `select '${long}'\nfrom Obj\nselect z\nfrom Spec`, 1],
  ["script", `select ra\n${manyLines}from Obj\nselect z\nfrom Spec`, 1],
])("in a %s log, the entry after one that is too long is unharmed (%#)", async (format, log, rows) => {
  const { result, summary } = await run("bypass", log, { inputFormat: format });
  expect([result, summary.skippedByCode]).toEqual([`${rows},0,SPEC:Z(S),$$\n`, { limit: 1 }]);
});

test.each(["select 'open", "/* open", "select [open"])(
  "%j at the top of a large script costs only itself",
  async (top) => {
    const { result, summary } = await run("bypass", `${top}\n${"select z\nfrom Spec\n".repeat(100_000)}`);
    expect([linesOf(result).length, summary.skipped]).toEqual([100_000, 1]);
  },
);
