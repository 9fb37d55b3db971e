import { expect, test } from "vitest";
import { appScript } from "../helpers.ts";
import { table, xe } from "../logs/captures/writers.ts";
import { startWorker, TRUSTED } from "../worker.ts";

const { call, post, store } = await startWorker();
await call("/v1/catalogs/app", { method: "PUT", body: appScript, headers: TRUSTED });

const PIVOT = "(select name, region, id from Customer) c pivot (count(id) for name in ([zq1], zq2, [7771])) p";

// Each value holds zq or 777.
const STATEMENTS = [
  `select [zq1], p.zq2, [7771] as zq1 from ${PIVOT} order by 1`,
  `select gone, zq1 from Gone, ${PIVOT}; select 1 from Region`,
  `exec ('select zq2 from ${PIVOT}')`,
  "exec FindCustomer zq",
  'exec FindCustomer @email = "zq"',
  "exec FindCustomer [zq x]",
  "FindCustomer zq",
  "{call FindCustomer(zq)}",
  "insert Region (code, name) exec FindCustomer zq",
  "exec Gone zq; exec Other.Db.dbo.P zq, @a = zq; select 1 from Region",
  "exec sp_executesql N'select name from Region where name = @a', N'@a varchar(9)', @a = zq",
  "exec sp_executesql N'select from', N'@a varchar(9)', zq; select 1 from Region",
  "exec sp_executesql N'exec FindCustomer zq'",
  "declare @s nvarchar(99) = N'select name from Region where code = 777' exec (@s)",
  "exec ('select name from Region where name = ''zq''' + @more)",
  "insert Region values (777, N'zq', 0x777), (-7.77e7, $777, {d 'zq'})",
  "update Region set name = 'zq', code += 777 output 'zq', 777 where name like 'zq%' escape 'z'",
  "merge Region r using (values ('zq', 777)) v (a, b) on r.code = v.b when matched then update set name = 'zq';",
  "select name from Region where code between 777 and 7777 order by name offset 777 rows option (optimize for (@a = 'zq'))",
  'select 1 from Region; select name from Region where name = "zq"; print "zq"; raiserror ("zq", 777, 1)',
  "select 1 from Region /* zq */ -- zq\ncreate login x with password = 'zq'; execute as login = 'zq'; set context_info 0x777",
  "select 1 from Region\ngo\ncreate proc P as exec FindCustomer zq select 'zq', \"zq\"",
  'select code from #t, Region where x = "zq"',
  'select "zq" from (select "zq", code from #t, Region) d order by "zq"',
  'select 1 from sys.objects, Region where type in ("zq", "zq2") option (optimize for (@a = "zq3"))',
  'declare @t table (a varchar(9) default "zq") select name from Region for xml path ("zq2")',
  "bulk insert Region from 'zq' with (firstrow = 777)",
  "select x.value('/a[. = \"zq\"]', 'int'), json_value(name, '$.zq') from Region cross apply (select cast('<zq/>' as xml) x) y",
];

async function expectNothingPlanted(log, entries) {
  const { id } = await (await post("/v1/shares?catalog=app", log, TRUSTED)).json();
  const { report } = JSON.parse(await store.get(`share:${id}`));
  expect(report.entries - report.skipped).toBe(entries);
  expect(JSON.stringify(report).match(/.{0,60}(zq|777).{0,20}/gi)).toBeNull();
}

test.each(STATEMENTS)("no value reaches a share: %s", (sql) => expectNothingPlanted(JSON.stringify([sql]), 1));

test("nor from a script's temp table", () =>
  expectNothingPlanted(`select * into #p from ${PIVOT}\ngo\nselect zq1 from #p, Legacy\ngo`, 2));

test("nor from a capture, and nor do its clients", async () => {
  const calls = [
    "declare @p1 int set @p1=777 exec sp_prepexec @p1 output,N'@P0 varchar(9)',N'select code from Region where name = @P0',zq select @p1",
    "exec sp_execute 777,N'zq'",
    "exec sp_execute 7777,N'zq'",
    "exec sp_cursor 777,33,1,N'Region',@name='zq'",
  ];
  await expectNothingPlanted(xe(calls.map((sql) => ({ name: "rpc_completed", sql, login: "zq" }))), 3);
  await expectNothingPlanted(table([{ sql: "select 1 from Region", login: "zq", application: "zq", host: "zq" }]), 1);
});
