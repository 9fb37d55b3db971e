import { expect, test } from "vitest";
import { findImpact, findUsers, readCatalog } from "../../workload/index.ts";
import { casesIn, sqlFixture } from "../helpers.ts";

const SCHEMA = sqlFixture("impact/types-sequences-and-history");

const catalog = await readCatalog([{ name: "schema.sql", content: SCHEMA }]);

const impactOf = (content, sql = undefined) =>
  findImpact(sql === undefined ? "" : JSON.stringify([sql]), { catalog, change: [{ name: "change.sql", content }] });

const reasons = (items) => items.map(({ reason }) => reason).join();

test("a FETCH must have a variable for each column of its cursor", async () => {
  expect((await impactOf("alter table Pair add c int")).objects).toEqual([
    { name: "Walk", kind: "procedure", reason: "The cursor c has 3 columns, but FETCH has 2 variables." },
  ]);
  expect(reasons((await impactOf("exec sp_rename 'Pair.b', 'c'", "exec Walk")).breaks)).toBe("");
});

const DROP_INDEX = "drop index ix_person on Sale";
const UNVERSION = "alter table Price set (system_versioning = off)";

test.each([
  [
    DROP_INDEX,
    "select id from Sale s with (nolock, index(ix_person))",
    "Sale has no index ix_person, which a hint names.",
  ],
  [
    DROP_INDEX,
    "select 1 where exists (select * from Sale with (index = [ix_person]))",
    "Sale has no index ix_person, which a hint names.",
  ],
  [
    DROP_INDEX,
    "select id from Sale with (forceseek(ix_person(person)))",
    "Sale has no index ix_person, which a hint names.",
  ],
  [DROP_INDEX, "select id from Sale with (index(0), forceseek)", ""],
  [`${DROP_INDEX} create index ix_person on Sale (note)`, "select id from Sale with (index(ix_person))", ""],
  [
    UNVERSION,
    "select amount from Price for system_time all",
    "FOR SYSTEM_TIME needs system versioning, which Price does not have.",
  ],
  [UNVERSION, "select amount from Price", ""],
  ["drop type Ids", "declare @t dbo.Ids insert @t values (1)", "There is no type dbo.ids."],
  ["drop type Ids create type Ids as table (id bigint)", "declare @t dbo.Ids insert @t values (1)", ""],
])("%s, for what %s relies on", async (change, sql, reason) =>
  expect(reasons((await impactOf(change, sql)).breaks)).toBe(reason),
);

test("a new module may rely on what the scripts leave out", async () => {
  expect((await impactOf("create proc P as declare @t Other select id from Sale with (index(other))")).objects).toEqual(
    [],
  );
});

const rebuild = (table, columns) =>
  `create table Tmp_${table} (${columns}) drop table ${table} exec sp_rename 'Tmp_${table}', '${table}', 'OBJECT'`;

test.each([
  [
    rebuild("Pair", "a int identity, b int"),
    "insert Pair (a, b) values (1, 2)",
    "Pair.a is an identity, and cannot be written.",
  ],
  [rebuild("Pair", "a int identity, b int"), "update Pair set a = 1", "Pair.a is an identity, and cannot be written."],
  [rebuild("Pair", "a int identity, b int"), "insert Pair (b) values (2)", ""],
  [
    rebuild("Person", "id int"),
    "set identity_insert dbo.Person on; insert Person (id) values (1)",
    "Person has no identity column for IDENTITY_INSERT.",
  ],
  [rebuild("Person", "id int identity"), "set identity_insert dbo.Person on; insert Person (id) values (1)", ""],
])("%s, for the identity in %s", async (change, sql, reason) =>
  expect(reasons((await impactOf(change, sql)).breaks)).toBe(reason),
);

test.each([
  ["@b int", "exec Twice 1, @x output", "@b of Twice is not an OUTPUT parameter."],
  ["@b int", "exec Twice @b = @x out, @a = 1", "@b of Twice is not an OUTPUT parameter."],
  ["@b int", "exec Twice 1, @x", ""],
  ["@b int = null out", "exec Twice 1, @x output", ""],
])("the parameter %s, for %s", async (parameter, call, reason) => {
  const { breaks } = await impactOf(`alter proc Twice @a int, ${parameter} as return`, `declare @x int ${call}`);
  expect(reasons(breaks)).toBe(reason);
});

test.each([
  ["drop sequence if exists dbo.Tickets", "The sequence Tickets was dropped at change.sql, line 1.", ""],
  ["drop sequence Tickets create sequence Tickets start with 9", "", ""],
  ["exec sp_rename 'dbo.Tickets', 'Stubs'", "The sequence Tickets became Stubs at change.sql, line 1.", ""],
  ["alter schema Old transfer dbo.Tickets", "The sequence Tickets became Old.Tickets at change.sql, line 1.", ""],
  ["create sequence Fresh exec sp_rename 'Fresh', 'Stale'", "", ""],
  ["drop sequence Other, Numbers", "", "Numbers cannot be dropped while the default df_id needs it."],
])("a sequence: %s", async (change, failure, refusal) => {
  const { objects, refused } = await impactOf(change);
  expect([reasons(objects), reasons(refused)]).toEqual([failure, refusal]);
});

const DROP_DEFAULT = `DECLARE @var0 sysname; SELECT @var0 = [d].[name] FROM [sys].[default_constraints] [d];
IF @var0 IS NOT NULL EXEC(N'ALTER TABLE [Person] DROP CONSTRAINT [' + @var0 + '];');`;

test("a constraint that is dropped by a name found at run time excuses only its own table", async () => {
  const { refused } = await impactOf(
    `${DROP_DEFAULT} alter table Person drop column old alter table Sale drop column person`,
  );
  expect(reasons(refused)).toBe("Sale.person cannot be dropped while the index ix_person needs it.");
  await expect(impactOf(`${DROP_DEFAULT} alter table Sale drop column gone`)).rejects.toThrow(/no column gone/);
});

test.each([
  ["alter table Person add default 2 for old", "Person.old has a default already."],
  [`${DROP_DEFAULT} alter table Person add default 2 for old`, ""],
  ["alter table Person add primary key (phone)", "Person has a primary key already."],
  ["alter table Pair add constraint pk_person primary key (a)", "Person has a constraint pk_person already."],
  ["create index ix_person on Sale (note)", "Sale has an index ix_person already."],
  ["create index ix_person on Sale (note) with (drop_existing = on)", ""],
  ["create index ix_person on Pair (a)", ""],
  ["if not exists (select * from sys.indexes where name = 'ix_person') create index ix_person on Sale (note)", ""],
  ["alter table Sale drop constraint df_id alter table Sale add constraint df_id default 0 for id", ""],
])("what is there already: %s", async (change, reason) =>
  expect(reasons((await impactOf(change)).refused)).toBe(reason),
);

test("a foreign key to a missing table is an error", () =>
  expect(impactOf("alter table Pair add foreign key (a) references Gone (id)")).rejects.toThrow(/foreign key to Gone/));

test.each([
  ["drop table PriceHistory", "PriceHistory cannot be dropped while system versioning is on."],
  ["alter table PriceHistory add x int", "PriceHistory cannot be altered while system versioning is on."],
  ["truncate table Price", "Price cannot be truncated while system versioning is on."],
  ["create index ix on PriceHistory (amount)", ""],
  [`${UNVERSION} truncate table Price alter table PriceHistory add x int`, ""],
])("system versioning: %s", async (change, reason) => expect(reasons((await impactOf(change)).refused)).toBe(reason));

test("what needs a history table's column needs the current one", async () => {
  expect((await findUsers("", { catalog, of: "Price.amount" })).dependents).toEqual([
    { name: "Past", kind: "procedure" },
  ]);
});

test.each([
  ["if exists (select * from sys.views where [Name] = 'Gone') drop view [dbo].[Gone]", 0],
  ["if exists (select * from sys.indexes where name = 'ix_gone') drop index ix_gone on Sale", 0],
  ["if type_id('[dbo].[Gone]') is not null drop type dbo.Gone", 0],
  ["if exists (select * from Sale) drop view Gone", 1],
])("a guarded drop of what is missing: %s", async (change, count) =>
  expect((await impactOf(change)).warnings).toHaveLength(count),
);

test("a GO at the end of a statement's line ends it, as it does for DbUp", async () => {
  const { breaks } = await impactOf("DROP TABLE IF EXISTS [dbo].[Pair] GO;\nselect 1 go;", "select a from Pair");
  expect(reasons(breaks)).toMatch(/Pair was dropped at change.sql, line 1/);
});

test("the columns of an alias type cannot be seen", async () => {
  expect((await impactOf("drop type Phone")).warnings).toEqual([
    expect.stringMatching(/Phone cannot be dropped if a column/),
  ]);
});

test("to create a procedure does not need the sequence that its body names", async () => {
  const sql = "exec ('create proc P as select next value for dbo.Tickets')";
  expect((await impactOf("drop sequence Tickets", sql)).breaks).toEqual([]);
});

test.each(casesIn("migrations.jsonl"))("$name", async ({ schema, change, sql, verdict, objects, refused }) => {
  const own = await readCatalog([{ name: "schema.sql", content: schema }]);
  const impact = await findImpact(JSON.stringify([sql]), {
    catalog: own,
    change: [{ name: "c.sql", content: change }],
  });
  expect({
    verdict: impact.breaks.length > 0 ? "breaks" : impact.changes.length > 0 ? "changes" : "fine",
    objects: impact.objects.map(({ name }) => name),
    refused: impact.refused.length > 0,
  }).toEqual({ verdict, objects, refused });
});

test("a DROP of several tables is refused for each that cannot go", async () => {
  const content = `create table Parent (id int primary key)
    create table Child (parent int constraint fk references Parent)
    create table Rate (id int primary key) with (system_versioning = on (history_table = dbo.RateHistory))`;
  const own = await readCatalog([{ name: "schema.sql", content }]);
  const { refused } = await findImpact("", {
    catalog: own,
    change: [{ name: "c.sql", content: "drop table Rate, Parent" }],
  });
  expect(refused.map(({ reason }) => reason)).toEqual([
    "Rate cannot be dropped while system versioning is on.",
    "Parent cannot be dropped while the foreign key fk needs it.",
  ]);
});
