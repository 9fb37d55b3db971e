import { expect, test } from "vitest";
import { inChunks, linesOf, read, run, sqlFixture } from "../helpers.ts";

test.each([
  ["select a\nfrom t", "select b from u\nunion all\nselect c from v", "select d\n from w"],
  ["with c as (\nselect 1 a), d as (select 2 b)\nselect a from c", "select 2"],
  ["insert into t (a)\nselect 1", "insert t values (1)", "select 2", "insert t\nexec p", "exec q"],
  ["update t\nset a = case when b = 1 then 2 else 3 end", "set @a = 1", "delete from t\nwhere a in (\nselect 1)"],
  ["merge t using u on 1 = 1\nwhen matched then update set a = 1\nwhen not matched then insert values (1)", "select 1"],
  ["if exists (select 1)\nbegin\nselect 1;\nselect 2\nend\nelse select 3", "select 4"],
  ["declare c cursor for\nselect a from t order by a offset 1 rows\nfetch next 1 rows only", "fetch c"],
  ["create view v as\nwith c as (select 1 a)\nselect a from c", "create view w as\n(select 1 a)", "select 1"],
  [
    "create function f() returns table as\nreturn select 1 a",
    "create function g() returns int as\nbegin\nreturn 1\nend",
    "select 1",
  ],
  ["select 'a;\nselect b' as c,\n[go\n]\nfrom t", "select 2"],
  [
    "select (a\nfrom t",
    "select a,",
    "select 'open\nfrom t",
    "select b from u where c = 'x'",
    "selec b from u",
    "select 5",
  ],
  ["/* never closed", "select a\nfrom t", "begin", "select 3"],
])("%j and its neighbours are told apart", async (...statements) => {
  for (const separator of ["\n", ";\r\n\r\n", "\nGO\n"]) {
    const { entries } = await read(inChunks(statements.join(separator), 3), "script");
    expect(entries.map(({ sql }) => sql.replace(/;\s*$/, "").trim())).toEqual(statements);
  }
});

test.each([
  ["script", "select a from t\nwhere b = 1"],
  ["script", "select a from t union\nselect b from u"],
  ["script", "select a from t\nGO\n"],
  ["script", "with c as (select 1 a)\nselect a from c"],
  ["script", "select\n  text,\n  id\nfrom t"],
  ["script", "/*\nselect a from t\n*/\nselect b from t"],
  ["lines", "select a from t\ngarbage\nselect b from t"],
  ["lines", "select top 10 p.objid, p.ra,\nselect a from t where b in (\nselect 'c from t\nselect a from t"],
])("is %s: %j", async (format, log) => expect((await read(log)).format).toBe(format));

const script = sqlFixture("logs/state-that-carries-over");

test("variables, temp tables and options carry over", async () => {
  const { result, skipped } = await run("bypass", script);
  expect(linesOf(result)).toEqual(["1,0,SPEC:Z(S),SPEC:CLASS(W),$$", "1,0,$$"]);
  expect(new Set(skipped.map(({ error }) => error.code))).toEqual(new Set(["not-a-query"]));
});

test("a count query gets the earlier statements that it needs", async () => {
  expect(linesOf((await run("cnt", script)).count)[1]).toBe(
    'set quoted_identifier off; declare @z real, @unused int; set @z = 0.5; select z into #t from Spec where class = "QSO"; select count_big(*) from #t where z > @z',
  );
});
