import * as fc from "fast-check";
import { expect, test } from "vitest";
import { createReport, formatReport } from "../../workload/index.ts";
import { forSharing } from "../../workload/report/document.ts";
import { app } from "../helpers.ts";
import { table, xe } from "../logs/captures/writers.ts";

// Every value holds one of these.
const MARKED = /.{0,150}(zq|7771).{0,30}/i;

const UNCLOSED = "select name from Region where name = 'zq unclosed";

// § is a value, ± an argument, which may be a bare word too, and ¶ a comment.
const STATEMENTS = [
  "select §, name ¶ from Region where name = § or code in (§, §) order by case when code > § then 1 end",
  "select top (§) id from #t, Customer where x like § escape § ¶",
  "select * from (select § a, § b from @t) d, Region where a between § and §",
  "select x from (values (§, §)) v (x, y), sys.objects o where o.name = §",
  "select name from Region for xml path (§), root (§)",
  "select name from Region option (optimize for (@a = §))",
  "select getdate() at time zone §, iif(§ > §, §, coalesce(§, name)) from Region",
  "select j.value from Region, openjson(§) j, string_split(§, §) s",
  "select a from openquery(Far, §), Region",
  "insert Region values (§, §, §) ¶",
  "insert #t (a) select § union select §",
  "update #t set a = §, b += § output § where c = §",
  "delete Region where name = § and exists (select 1 from #t where a = §)",
  "merge #t t using Region r on t.a = § when not matched then insert values (§);",
  "declare @v varchar(9) = § set @v += § select @v = § if @v = § print § else return §",
  "declare @t table (a varchar(9) default § check (a <> §))",
  "create table #n (a varchar(9) default §) alter table #n add b int default §",
  "exec FindCustomer ± ¶",
  "exec @r = FindCustomer @email = ±",
  "exec Gone ±, @b = ±",
  "exec sp_getapplock ±, ±",
  "exec Far.Db.dbo.P ±",
  "insert #t exec Gone ±",
  "exec sp_executesql N'select name from Region where name = @a', N'@a varchar(9)', ±",
  "exec (@built + §)",
  "raiserror (§, 16, 1, §) waitfor delay §",
  "create login x with password = § execute as login = § set context_info §",
  "bulk insert Region from § with (firstrow = §)",
  "select gone from Region where name = §",
  "select name from Gone where x = § ¶",
  "select § ¶",
  "select from where § ¶",
  UNCLOSED,
];

const VALUES = ["'zq'", "N'a ''zq'''", '"zq"', '"a zq ""b"""', "7771", "-7771.5", "7771e3", "0x7771", "$7771"];
const CHOICES = {
  "§": fc.constantFrom(...VALUES),
  "±": fc.constantFrom(...VALUES, "zq", "[a zq]"),
  "¶": fc.constantFrom("/* zq */", "-- zq 7771\n", "/* 'zq */"),
};

const statement = fc
  .constantFrom(...STATEMENTS)
  .chain((text) => fc.tuple(...text.split(/([§±¶])/).map((part) => CHOICES[part] ?? fc.constant(part))))
  .map((parts) => parts.join(""));

const quoted = (sql) => `N'${sql.replaceAll("'", "''")}'`;
const WRAPPERS = [
  (sql) => sql,
  (sql) => `exec (${quoted(sql)})`,
  (sql) => `declare @s nvarchar(max) = ${quoted(sql)} exec sp_executesql @s`,
  (sql) => `begin try\n${sql}\nend try begin catch end catch`,
];

// An entry is skipped if nothing in it binds, and is answered with a warning if something does.
const entry = fc
  .tuple(statement, fc.constantFrom(...WRAPPERS), fc.constantFrom("", "select code from Region;\n"))
  .map(([sql, wrap, before]) => before + wrap(sql));

const FORMS = [
  (entries) => JSON.stringify(entries),
  // In a script, a quote that is never closed turns the strings after it into code, so it is left out here.
  (entries) => `${entries.filter((sql) => !sql.includes("unclosed")).join("\ngo\n")}\ngo`,
  (entries) => table(entries.map((sql) => ({ sql, login: "zq", application: "zq", host: "zq" }))),
  (entries) => xe(entries.map((sql) => ({ sql, login: "zq" }))),
];

const dataOf = (page) => /<script type="application\/json" id="report">(.*?)<\/script>/s.exec(page)[1];

test("no value of a log reaches a share or a page", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(entry, { minLength: 1, maxLength: 12 }),
      fc.constantFrom(...FORMS),
      fc.record({ quotedIdentifier: fc.boolean(), lenient: fc.boolean() }),
      async (entries, write, options) => {
        const report = await createReport(write(entries), { catalog: app, ...options });
        for (const text of [JSON.stringify(forSharing(report, {})), dataOf(await formatReport(report, "html"))])
          expect(MARKED.exec(text)?.[0]).toBeUndefined();
      },
    ),
  ));

test("a page holds the skipped entries and the clients only if asked to", async () => {
  const log = table([{ sql: "create login x with password = 'zq'", login: "ann" }]);
  const report = await createReport(log, { catalog: app });
  const holds = async (disclosure) => {
    const data = dataOf(await formatReport(report, "html", disclosure));
    return [data.includes("zq"), data.includes('"ann"')];
  };
  expect(await Promise.all([{}, { examples: true }, { clients: true }].map(holds))).toEqual([
    [false, false],
    [true, false],
    [false, true],
  ]);
});
