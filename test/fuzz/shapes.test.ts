import * as fc from "fast-check";
import { expect, test, vi } from "vitest";
import { OutputTemplate } from "../../analysis/shapes/output-template.ts";
import { ShapeCache } from "../../analysis/shapes/shape-cache.ts";
import { parseLog } from "../../workload/index.ts";
import { run, small } from "../helpers.ts";
import { anyQuery } from "./queries.ts";

const SHAPES = [
  "select top § ra, §, cast(dec as varchar(§)) d from Obj where r between § and § or objID in (§, -§) order by 1",
  "select case when z > § then § else § end, count(*) from Spec where class like § group by z having max(plate) > §",
  "select ra § from Obj o join fNear(§, §, §) n on n.objID = o.objID where o.r < § + § * @p0",
  "select § + § x into #t from Obj; select x from #t where x = §",
  "update Field set quality = § where run = §",
  "set rowcount § select coalesce(class, §) from Spec",
  "select /*¶*/ ra, § from Obj /*¶*/ where r < /*¶*/ § and dec/*¶*/>§ --¶",
  "/*¶*/ select cast(z as varchar(/*¶*/ §)) --¶\nfrom Spec where class = § /*¶*/",
  "select ra from Obj /*¶*/ exec('select ' + @x /*¶*/) select oops /*¶*/ from Spec",
  "select oops, § from Obj; select z from Spec where z > §",
];

const plain = fc.oneof(
  fc.nat(99_999).map(String),
  fc.constantFrom(
    "0",
    "'null'",
    "1.5",
    ".25",
    "2.5E+7",
    "1e-3",
    "3000000000",
    "'a'",
    "'QSO'",
    "N'ab c'",
    "''",
    "'1,2:3%'",
  ),
);
const odd = fc.constantFrom(
  "0x1F",
  "1e",
  "$5",
  "'it''s'",
  "'a\"b'",
  "'a\\\nb'",
  "'a\nb'",
  "'a@b#'",
  "'é'",
  "'select 1'",
  "null",
  "@v",
  "';\n'",
  "'\ngo\n'",
);

const REMARKS = ["", " id=7  ", "and z > 1.5", "x", "plate", "a-b*c/d", "top 5", ", ;", "1", "select dec from Field"];
const oddRemark = fc.constantFrom(
  "'",
  "a='b'",
  '"',
  "*/ dec, /*",
  "/*",
  "/* a */",
  "*",
  "/",
  "\n, dec",
  "\r",
  "\ngo\n",
  "@v #t",
  "é",
  "\\",
  "--",
);

const quote = (sql) => `N'${sql.replaceAll("'", "''")}'`;
const WRAPPERS = [
  (sql) => sql,
  (sql, n) => `exec sp_executesql ${quote(sql)},N'@p0 int,@p1 nvarchar(${n})',@p0=${n},@p1=N'x${n}'`,
  (sql) => `exec (${quote(sql)})`,
  (sql) => `exec (${quote(`exec (${quote(sql)})`)})`,
  (sql, n) => `declare @p1 int\nset @p1=${n}\nexec sp_prepexec @p1 output,N'@p0 int',${quote(sql)},${n}\nselect @p1`,
];

/** Entries of one shape. Each literal slot mostly keeps its kind of constant, as the cache is of use only then. */
const entries = fc
  .tuple(
    fc.oneof(
      fc.constantFrom(...SHAPES),
      anyQuery.map((tokens) => tokens.map((text) => (/^(\.?\d|N?'.)/.test(text) ? "§" : text)).join(" ")),
    ),
    fc.constantFrom(...WRAPPERS),
    fc.array(fc.boolean(), { minLength: 1, maxLength: 5 }),
    fc.array(
      fc.tuple(
        fc.array(plain, { minLength: 6, maxLength: 6 }),
        fc.option(odd, { freq: 2, nil: undefined }),
        fc.nat(40),
        oddRemark,
      ),
      { minLength: 12, maxLength: 16 },
    ),
  )
  .map(([shape, wrap, areStrings, fillings]) =>
    fillings.map(([constants, other, place, remark]) => {
      let slot = 0;
      const constant = () => {
        const isString = areStrings[slot % areStrings.length] && slot % 3 === 1;
        const fitting = constants.filter((text) => text.startsWith("'") === isString && !text.startsWith("N"));
        return (slot++ === place ? other : undefined) ?? fitting[slot % fitting.length] ?? (isString ? "'x'" : "7");
      };
      let remarks = 0;
      const nextRemark = () => (remarks++ === place % 9 ? remark : REMARKS[(place + remarks) % REMARKS.length]);
      return wrap(
        shape.replace(/[§¶]/g, (mark) => (mark === "§" ? constant() : nextRemark())),
        place + 1,
      );
    }),
  );

const mode = fc.constantFrom("parse", "cnt", "debug", "decision", "bypass", "access", "report");

async function expectSameWithoutCache(name, log, options = {}) {
  const cached = await run(name, log, options);
  const find = vi.spyOn(ShapeCache.prototype, "find").mockReturnValue(undefined);
  const uncached = await run(name, log, options).finally(() => find.mockRestore());
  expect(cached).toEqual(uncached);
}

test("no mode prints anything else for the shape cache, of queries and of calls around them", () =>
  fc.assert(fc.asyncProperty(entries, mode, (log, name) => expectSameWithoutCache(name, JSON.stringify(log)))));

test("nor of a script, whatever its other statements set up", () => {
  const other = fc.constantFrom(
    "create table Obj (ra int, r int)",
    "select z as ra, 1 r into Obj from Spec",
    "create view Spec as select ra z, dec class from Obj",
    "drop table Obj",
    "set quoted_identifier off",
    "set rowcount 5",
    "declare @p0 int = 1",
    "select ra x into #t from Obj",
    "select 'never closed",
    "begin",
    "if 1 = 1",
  );
  const between = fc.array(fc.tuple(fc.nat(16), other), { maxLength: 3 });
  return fc.assert(
    fc.asyncProperty(
      entries,
      between,
      fc.constantFrom("\nGO\n", ";\n", " /* a */\nGO\n", " /* /* */ ;\n */;\n"),
      mode,
      (log, others, separator, name) => {
        const statements = others.reduce((all, [at, sql]) => all.toSpliced(at, 0, sql), log);
        return expectSameWithoutCache(name, `${statements.join(separator)}\ngo\n`, { inputFormat: "script" });
      },
    ),
  );
});

test.each(WRAPPERS.map((wrap) => [wrap("§", 1), wrap]).toSpliced(3, 1))(
  "parse fills an output template for %s, and prints what the library gives",
  async (_, wrap) => {
    const log = JSON.stringify(
      Array.from({ length: 20 }, (__, n) =>
        wrap(`select 'v${n}' v /* trace ${n ** 4} */ from Obj where r < ${n ** 3} and type = '${n}'`, n + 1),
      ),
    );
    const fill = vi.spyOn(OutputTemplate.prototype, "fill");
    const { result } = await run("parse", log);
    expect(fill.mock.results.filter(({ value }) => value?.includes("predicates")).length).toBeGreaterThan(12);
    fill.mockRestore();
    let expected = "";
    for await (const answer of parseLog(log, { catalog: small })) expected += `${JSON.stringify(answer)}\n`;
    expect(result).toBe(expected);
  },
);

test("a width follows its constant, wherever in a log an entry has fewer literal slots than its shape", async () => {
  const entry = (remark, constant) => `exec (N'select /*${remark}*/ ra, ${constant} from Obj')`;
  for (let at = 0; at < 10; at++) {
    const log = Array(10).fill(entry("a", "1.5")).with(at, entry("\\", "1.5"));
    await expectSameWithoutCache("parse", JSON.stringify([...log, entry("a", "2E7"), entry("a", "1")]));
  }
});
