import { expect, test } from "vitest";
import { answer } from "../helpers.ts";

const C = "select count_big(*)";

test.each([
  ["SELECT *FROM Obj WHERE r < 17 ORDER BY r -- bright", `${C} FROM Obj WHERE r < 17`],
  ["select ra into #t from Obj option (maxdop 1);", `${C} from Obj option (maxdop 1)`],
  ["select distinct z from Spec -- why\norder by z", `${C} from (select distinct z from Spec) t`],
  ["select top 5 z into #t from Spec order by z", `${C} from (select top 5 z from Spec order by z) t`],
  ["select max(z), z, z from Spec group by z", `${C} from (select max(z), z, z from Spec group by z) t(c1, c2, c3)`],
  [
    "with c as (select z from Spec) select z from c union select ra from Obj order by 1 option (recompile)",
    `with c as (select z from Spec) ${C} from (select z from c union select ra from Obj) t option (recompile)`,
  ],
  ["select top 5 *, z + 1, z from Spec", `${C} from (select top 5 *, z + 1 as c6, z as c7 from Spec) t`],
  ["select top 5 * from Obj, Spec order by 2", `${C} from (select top 5 1 as c1 from Obj, Spec order by c1) t`],
  ["select distinct * from Kind a, Kind b", `${C} from (select distinct * from Kind a, Kind b) t(c1, c2, c3, c4)`],
  ["select top 5 identity(int, 1, 1) n into #t from Spec", `${C} from (select top 5 1 n from Spec) t`],
  ["select z from Spec where class = 'a\\\nb'", `${C} from Spec where class = ('ab')`],
  [
    "select z into #t from Spec; with c as (select z from #t) delete c where z > 1; select * from #t",
    `select z into #t from Spec; with c as (select z from #t) delete c where z > 1; ${C} from #t`,
  ],
  ["select z from Spec; return; select ra from Obj", `${C} from Spec`],
  ["exec ('return') select ra from Obj", `${C} from Obj`],
  ["insert into Kind select plate, class from Spec", `${C} from Spec`],
  [
    "declare @z real select ra from Obj drop table Kind set @z = 1 select z from Spec where z > @z drop table Spec",
    `declare @z real; set @z = 1; ${C} from Spec where z > @z`,
  ],
  [
    "if object_id('tempdb..#t') is not null drop table #t select z into #t from Spec select * from #t",
    `if object_id('tempdb..#t') is not null drop table #t; select z into #t from Spec; ${C} from #t`,
  ],
  ["exec ('select z from Spec where class = ''a''')", `${C} from Spec where class = 'a'`],
  [
    "sp_executesql N'select z from Spec where plate = @p and class = ''a''', N'@p int', @p = 7",
    `exec sp_executesql N'${C} from Spec where plate = @p and class = ''a''', N'@p int', @p = 7`,
  ],
])("%j", async (sql, count) => expect((await answer(sql)).count).toBe(count));

test.each([
  "select @v = z from Spec",
  "insert top (5) Kind select plate, class from Spec",
  "use Other; select z from Spec",
  "return; select z from Spec",
  "select z from Spec for xml raw",
  "select z from Spec where z > @undeclared",
  "delete from Obj; select ra from Galaxy",
  "select z into kept from Spec; select z from kept",
  "set rowcount 5 select z from Spec",
  "declare @z real exec p @z output select z from Spec where z > @z",
  "declare @z real if 1 = 1 begin set @z = 1 drop table Kind end select z from Spec",
  "create table #t (a int) insert #t exec p select a from #t, Spec",
  "if 1 = 1 select z from Spec",
  "with c as (select z from Spec) delete c; select z from Spec",
  "declare @n int select ra from Obj set @n = @@rowcount select top (@n) z from Spec",
  "declare @x int update Kind set @x = value select z from Spec where plate = @x",
])("%s has no count", async (sql) => expect(await answer(sql)).toMatchObject({ ok: true, count: null }));
