import { expect, test } from "vitest";
import { readCatalog } from "../../workload/index.ts";

const BASE = { name: "V1__a.sql", content: "create table T (k int, a int) create table Keep (k int)" };

/** Checks the tables after a migration, and its warning if it has one. */
async function check(content, expected, warning = undefined, name = "V2__b.sql") {
  const { objects, warnings } = await readCatalog([BASE, { name, content }]);
  const listed = objects
    .filter((object) => object.name !== "Keep")
    .map((object) => `${object.name}(${object.columns.map((column) => column.name)})`);
  expect([listed.join(" "), warnings]).toEqual([expected, warning ? [expect.stringMatching(warning)] : []]);
}

const COLUMN = "from information_schema.columns where table_name = 'T' and column_name";
const JOINED =
  "select 1 from sys.tables t join sys.columns c on c.object_id = t.object_id where t.name = 'T' and c.name";

test.each([
  ["exists (select 1 from sys.objects where name = 'T' and type = 'V')", false],
  ["exists (select 1 from sys.objects where name = 'T' and type in (N'U', N'V'))", true],
  ["exists (select 1 from dbo.sysobjects where name = 'T' and xtype = 'P')", false],
  [`exists (${JOINED} = 'x')`, false],
  [`exists (${JOINED} = 'a')`, true],
  [`(select count(*) ${COLUMN} = 'x') > 0`, false],
  [`1 = (select count(*) ${COLUMN} = 'a')`, true],
  [`exists (select 1 ${COLUMN} = 'a' and data_type = 'varchar')`, false],
  [`exists (select 1 ${COLUMN} = 'a' and data_type = 'int')`, true],
  [`exists (select 1 ${COLUMN} = 'x' and is_nullable = 'YES')`, false],
  ["not exists (select * from [__EFMigrationsHistory] where MigrationId = N'2_b')", true],
  ["1 = 0", false],
  ["'0' = '1'", false],
  ["'a' <> 'b'", true],
])("IF %s is %s", (guard, holds) => check(`if ${guard} drop table T`, holds ? "" : "T(k,a)"));

const UNKNOWN = "if exists (select 1 from Keep)";

test.each([
  [`${UNKNOWN} drop table T`, "", /V2__b.sql, line 1: DROP of T is applied, though/],
  [`${UNKNOWN} alter table T drop column a`, "T(k)", /DROP of T.a is applied/],
  [`${UNKNOWN} exec sp_rename 'T.a', 'b'`, "T(k,b)", /rename of T.a is applied/],
  [`${UNKNOWN} alter table T alter column a date`, "T(k,a)", /new type of T.a is applied/],
  [`if '$(Env)' = 'test' drop table T`, "", /DROP of T is applied/],
  [`${UNKNOWN} drop table T\ngo\ncreate table T (b int)`, "T(b)"],
  [`${UNKNOWN} alter table T drop column a\ngo\nalter table T add a date`, "T(k,a)"],
  [`${UNKNOWN} drop table Never`, "T(k,a)"],
  ["create index ix1 on T (a) if exists (select 1 from sys.indexes where name = 'ix1') drop index ix1 on T", "T(k,a)"],
])("on an assumption: %j", (...row) => check(...row));

const HAS_T = "if object_id('T') is not null";

test.each([
  [`${HAS_T} return\ndrop table T\ngo\ncreate table U (d int)`, "T(k,a) U(d)"],
  ["if object_id('T') is null return\ndrop table T", ""],
  ["if object_id('Old') is null begin print 'x' return end\ndrop table T", "T(k,a)"],
  [`${HAS_T} goto done\ndrop table T\ndone:\nalter table T add b int`, "T(k,a,b)"],
  [`again: alter table T add b int\n${HAS_T} goto again\nalter table T add c int`, "T(k,a,b,c)"],
  [`${HAS_T} set noexec on\ngo\ndrop table T\ngo\nset noexec off\ngo\nalter table T add b int`, "T(k,a,b)"],
  ["if @@error <> 0 set noexec on\ngo\ndrop table T", ""],
  ["exec ('return') drop table T", ""],
  [`${UNKNOWN} return\ndrop table T`, "", /line 2: DROP of T is applied/],
  [`${UNKNOWN} set noexec on\ngo\ndrop table T`, "", /DROP of T is applied/],
  ["return\ncreate table U (d int)", "T(k,a)", /line 1: .* never runs.* CREATE TABLE U/],
])("a detour: %j", (...row) => check(...row));

test.each([
  ["drop table Other.dbo.T", "T(k,a)", /DROP of Other.dbo.T is left out.* database Other/],
  ["use Own drop table Own.dbo.T", ""],
  ["drop table if exists tempdb.dbo.T", "T(k,a)"],
  ["alter table Other.dbo.T add b int", "T(k,a,b)", /names the database Other/],
  [
    "use A create table U (d int) use B create table W (d int)",
    "T(k,a) U(d) W(d)",
    /database B are merged with those of A/,
  ],
  ["use master create database A use A create table U (d int)", "T(k,a) U(d)"],
])("another database: %j", (...row) => check(...row));

test.each([
  ["begin tran\ndrop table T\ngo\nrollback", "", /line 4: ROLLBACK is left out.* DROP TABLE T/],
  ["begin tran drop table T commit begin tran delete Keep rollback", ""],
  ["begin tran drop table T if @@error <> 0 rollback else commit", ""],
  ["begin try begin tran drop table T commit end try begin catch rollback end catch", ""],
])("a transaction: %j", (...row) => check(...row));

test.each([
  ["drop table T", "T(k,a)", /V2__c_down.sql is passed over/, "V2__c_down.sql"],
  ["drop table T", "", undefined, "V2__countdown.sql"],
  ["-- +goose Up\nalter table T add b int\n-- +goose Down\nalter table T drop column b", "T(k,a,b)", /Down part of V2/],
  ["-- migrate:down\ndrop table T\n-- migrate:up\nalter table T add b int", "T(k,a,b)", /Down part of V2/],
])("an undo: %j", (...row) => check(...row));

test.each([
  [
    `${UNKNOWN} create table U (d int)\nelse create table U (e int)`,
    "T(k,a) U(d)",
    /line 2: this U is left out.* line 1/,
  ],
  [
    `${UNKNOWN} create table U (d int) else if @x = 1 exec ('create table U (e int)')`,
    "T(k,a) U(d)",
    /this U is left out/,
  ],
  [`${UNKNOWN} create table U (d int) else create table U (d int)`, "T(k,a) U(d)"],
])("two branches: %j", (...row) => check(...row));

test("SCHEMA_NAME() is dbo", () =>
  check("DECLARE @s sysname = SCHEMA_NAME(); EXEC(N'CREATE TABLE [' + @s + N'].[E] (d int)')", "T(k,a) E(d)"));

test("a schema may hold only procedures", async () => {
  const { warnings, objects } = await readCatalog([{ name: "p.sql", content: "create proc P as print 1" }]);
  expect([objects, warnings]).toEqual([[], []]);
});
