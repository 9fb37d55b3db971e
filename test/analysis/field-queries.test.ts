import { describe, expect, test } from "vitest";
import { answer, attributes, linesOf, queryCases, run } from "../helpers.ts";

/** The cases write their flags inline, as `(?is)`. */
function pattern(source) {
  const [, flags = "", rest] = /^(?:\(\?(\w+)\))?(.*)$/s.exec(source);
  return new RegExp(rest, flags);
}

test.each(queryCases("field-queries.jsonl"))("$name", async (expected) => {
  const result = await answer(expected.sql, expected.options);
  expect(result.error?.code).toBe(expected.error);
  if (!result.ok) return;
  expect(result.aggregate).toBe(expected.aggregate === 1);
  expect(result.bypass.split(",").slice(2, -1).sort()).toEqual(expected.attributes);
  if (expected.count_like) expect(result.count).toMatch(pattern(expected.count_like));
  if (expected.count_not) expect(result.count).not.toMatch(pattern(expected.count_not));
  if (expected.count === null) expect(result.count).toBeNull();
});

describe("other spellings", () => {
  test.each([
    ['alter database current set ansi_nulls on, quoted_identifier off select "z" from Spec', "SPEC:Z(S)"],
    ['alter database [a b]\nset -- why\nquoted_identifier off\nselect "z" from Spec', "SPEC:Z(S)"],
    ["select * from (select * from #old union all select * from Kind) u", "KIND:VALUE(S) KIND:NAME(S)", true],
    ["select * from #old union select run, camcol from Field", "FIELD:RUN(S) FIELD:CAMCOL(S)", true],
    [
      "select z from Spec s where cast(class as xml).exist('/a[@p = sql:column(\"s.[plate]\")]') = 1",
      "SPEC:Z(S) SPEC:CLASS(W) SPEC:PLATE(W)",
    ],
    ["select 1 from Spec cross apply class.nodes('/a[sql:column(''plate'')]') n (c)", "SPEC:CLASS(W) SPEC:PLATE(W)"],
    ["select 1 + next value for s over (order by z desc, plate) from Spec", "SPEC:Z(W) SPEC:PLATE(W)"],
    ["with c (doc) as (select z, plate from Spec for xml auto) select doc from c", "SPEC:Z(S) SPEC:PLATE(S)"],
    ["select 1 from (select z, z + 1 from Spec for xml path('')) x (doc)", "SPEC:Z(W)"],
    ["(@ids dbo.IdList readonly)select ra from Obj where objID in (select id from @ids)", "OBJ:RA(S) OBJ:OBJID(W)"],
    ["exec sp_executesql N'select o.ra from Obj o, @t t', N'@t [dbo].[T] READONLY', @t = @p1", "OBJ:RA(S)"],
    ["bulk insert Kind from 'k.txt' with (tablock) select z from Spec", "SPEC:Z(S)"],
    ["insert bulk [Kind] ([value] Int) with (check_constraints) select z from Spec", "SPEC:Z(S)"],
    ["update s set s.class.write('x', null, 0), @v = z += 1 from Spec s; select run from Field", "FIELD:RUN(S)"],
    ["update Spec set class.modify('delete /a') select run from Field", "FIELD:RUN(S)"],
    [
      "begin begin dialog @h from service a to service 'b'; send on conversation @h (1); end conversation @h end select z from Spec",
      "SPEC:Z(S)",
    ],
    [
      "waitfor (receive top (1) @b = message_body from q), timeout 5; get conversation group @g from q; select z from Spec",
      "SPEC:Z(S)",
    ],
    [
      "alter queue q with activation (status = on) alter fulltext index on Spec drop (class) select z from Spec",
      "SPEC:Z(S)",
    ],
    [
      "add signature to p by certificate c; grant create table, alter on schema::s to u select z from Spec",
      "SPEC:Z(S)",
    ],
    [
      "delete openrowset('p', 'c', 'select 1') where a = 1 insert openquery(far, 'x') (a) values (1) select z from Spec",
      "SPEC:Z(S)",
    ],
    [
      "insert Kind select v, n from (update Kind set value = 1 output deleted.value v, inserted.name n) u",
      "KIND:VALUE(S) KIND:NAME(S)",
    ],
    ["exec ('select z from Spec') as user = 'u' with result sets none", "SPEC:Z(S)"],
    ["exec sp_executesql N'select z from Spec' with result sets undefined", "SPEC:Z(S)"],
    [
      "select {fn timestampadd(SQL_TSI_DAY, 1, created)}, {fn extract(year from created)}, {fn user()} from Obj",
      "OBJ:CREATED(S)",
    ],
    ["select {fn left(class, 1)}, {fn insert(class, 1, plate, 'x')} from Spec", "SPEC:CLASS(S) SPEC:PLATE(S)"],
    ["select Sky.$partition.pf(type), trigger_nestlevel() from Obj", "OBJ:TYPE(S)"],
    [
      "select json_object(null on null), json_array(returning json), z from Spec where z is distinct from any (select 1)",
      "SPEC:Z(S)",
    ],
    ["select top 5 with approximate z from Spec order by plate", "SPEC:Z(S) SPEC:PLATE(W)"],
    ["declare @c cursor set @c = elsewhere select z from Spec", "SPEC:Z(S)"],
    ["create view v (a) as select z from Spec\ngo\ncreate view w as select a from v\ngo\nselect * from w", "SPEC:Z(S)"],
    ["create view v as select z from Spec\ngo\ndrop view v select z from v", "unknown-table"],
    ["select o.$node_id from Obj o, Spec for path s where match(shortest_path(o(-(s)->o)+)) and ra > 1", "OBJ:RA(W)"],
    ["declare @s nvarchar(99) = 'select z ' set @s += char(10) + 'from Spec' exec (@s)", "SPEC:Z(S)"],
    ["declare @s nvarchar(99) = 'select z from Spec' if @a = 1 set @s += ' where plate = 1' exec (@s)", "not-a-query"],
    ["declare @s nvarchar(99) = 'select z from Spec' select @s = class from Spec exec (@s)", "SPEC:CLASS(S)"],
    ["declare @s nvarchar(99) = 'select z from Spec' while 1 = 1 begin exec (@s) set @s = @t end", "not-a-query"],
    ["dbo.GetOrders", "not-a-query"],
    ["GetOrders @from = 1", "not-a-query"],
    ["{? = call dbo.GetOrders(?, , 1)}", "not-a-query"],
    ["selct 1", "syntax"],
    ["update Spec where z = 1", "syntax"],
  ])("%j", async (sql, expected, lenient = false) => expect(await attributes(sql, { lenient })).toBe(expected));

  const C = "select count_big(*)";

  test.each([
    ["select top 1 z as [@z], 1 #n from Spec", `${C} from (select top 1 z as [@z], 1 #n from Spec) t`],
    ["select [#s].z from Spec [#s] where class = '@x'", `${C} from Spec [#s] where class = '@x'`],
    ["alter database scoped configuration set maxdop = 1 select z from Spec", `${C} from Spec`],
    ["alter fulltext index on Spec set stoplist off select z from Spec", `${C} from Spec`],
    ['select z from Spec where contains(class, \'"a"\nor "b"\')', `${C} from Spec where contains(class, '"a" or "b"')`],
    [
      "select z from Spec where class.exist('/a[. = \"x\ny\"]') = 1",
      `${C} from Spec where class.exist('/a[. = "x&#10;y"]') = 1`,
    ],
    ["set fmtonly on select z from Spec", `${C} from Spec`],
    ["set nocount, noexec on select z from Spec", `set nocount on; ${C} from Spec`],
    ["exec p create table #t (a int) select z from Spec, #t", `create table #t (a int); ${C} from Spec, #t`],
    [
      "select 1 a into #t\ngo\ndrop table #t\ngo\nselect z into #t from Spec select z from #t",
      `select z into #t from Spec; ${C} from #t`,
    ],
    ["select top 2 next value for s as n from Spec", `${C} from (select top 2 1 as n from Spec) t`],
    [
      "declare @p1 int\nset @p1=3\nexec sp_prepexec @p1 output,N'@P0 int',N'select z from Spec where plate=@P0',9\nselect @p1",
      `exec sp_executesql N'${C} from Spec where plate=@P0', N'@P0 int', 9`,
    ],
    ["create table #t (a int) begin tran insert #t values (1) rollback select z from Spec, #t", null],
    ["create table #t (a int) exec (@built) select z from Spec, #t", null],
    ["declare @p int = 1 select @p a into #t\ngo\ndeclare @p int = 2 select z from Spec, #t where z = @p", null],
    ["declare @n int = next value for s select z from Spec where plate = @n", null],
    ["delete Galaxy select ra from Obj", null],
    ["delete Kind select z from Spec where plate = @@rowcount", null],
  ])("the count of %j", async (sql, count) => expect(await answer(sql)).toMatchObject({ ok: true, count }));

  test.each([
    ["select z from Spec where z > 1 (select ra from Obj)", 2],
    ["select z from Spec where z > 1\n((select ra from Obj) union (select u from Obj))\ngo", 2],
    ["select top (1)\n(select max(z) from Spec) from Obj cross apply\n(select 1 a) b", 1],
    ["select z from Spec\n/* a\n*/ go /* b */\nselect ra from Obj", 2],
    ["select z from Spec;\n(@a varchar(9), @b int)\nselect ra from Obj where u = @b", 2],
    [
      ':setvar Col "z"\n:on error exit\n!! rm x\nselect $(col) from Spec\n:setvar Col plate\nselect [$(Col)] from Spec',
      2,
    ],
    ["create view v as select z from Spec\ngo\nselect z from v", 1],
  ])("the script %j has %i answers", async (script, count) =>
    expect(linesOf((await run("bypass", script, { inputFormat: "script" })).result)).toHaveLength(count),
  );

  test("a script's :r gets a warning, and a procedure between its statements spoils a temp table's count", async () => {
    const { summary, skipped } = await run(
      "cnt",
      ":r other.sql\ncreate table #t (a int)\nexec p\nselect z from Spec, #t",
    );
    expect(summary.warnings).toEqual([expect.stringContaining(":r other.sql is not run")]);
    expect(skipped.at(-1).error.code).toBe("no-count");
  });
});
