import { expect, test } from "vitest";
import { compileCatalog } from "../../schema/files.ts";
import { createReport, mergeReports, readCatalog } from "../../workload/index.ts";
import { accessResult } from "../helpers.ts";

// Columns that an entry reaches, or that the schema needs, though no query names them.

/** Goes through the compiled form, so that what it cannot hold is missed here. */
async function catalogWith(...batches) {
  const content = ["create table T (k int, a int)", ...batches].join("\nGO\n");
  const { document } = await compileCatalog([{ name: "db.sql", content }]);
  return readCatalog([{ name: "db.json", content: JSON.stringify(document) }], "db");
}

/** Accesses with `?` for a filter, `…` if incomplete, or the skip code. */
async function brief(sql, ...batches) {
  const { ok, error, accesses, complete } = await accessResult(sql, { catalog: await catalogWith(...batches) });
  if (!ok) return error.code;
  const each = accesses.map(
    ({ table, column, role, writes, filter }) =>
      `${table}.${column}:${[role ?? [], writes].flat().join("+")}${filter ? "?" : ""}`,
  );
  return [...each, ...(complete ? [] : ["…"])].join(" ");
}

const FULL_TEXT = `create table O (id int, note text, doc image, ext char(4), more text)
  create fulltext index on O (note, doc type column ext language 1033) key index pk`;

test.each([
  ["select id from O where contains(*, 'x')", "O.id:S O.note:W? O.doc:W?"],
  ["select k from T, O x where freetext(x.*, 'x')", "T.k:S O.note:W? O.doc:W?"],
  ["select rank from containstable(O, *, 'x') c", "O.note:W? O.doc:W?"],
  ["select rank from containstable(O, note, 'x') c", "O.note:W?"],
  ["select k from T where contains(*, 'x')", "T.k:S …"],
  ["select id from V", "O.id:S O.note:W? O.doc:W?", "create view V as select id from O where contains(*, 'x')"],
  [
    "select id from O where contains(*, 'x')",
    "O.id:S O.doc:W? O.more:W?",
    "alter fulltext index on O add (more)\ngo\nalter fulltext index on O drop (note)",
  ],
])("full text: %s", async (sql, expected, more = "") => expect(await brief(sql, FULL_TEXT, more)).toBe(expected));

test.each([
  ["select cs from S", "S.x:S S.cs:S"],
  ["update S set cs = '' where id = 1", "S.id:W? S.x:update S.cs:update"],
  ["insert S values (1, '')", "S.id:insert S.x:insert S.cs:insert"],
  ["select x from S", "S.x:S"],
])("column set: %s", async (sql, expected) =>
  expect(await brief(sql, "create table S (id int, x int sparse, cs xml column_set for all_sparse_columns)")).toBe(
    expected,
  ),
);

test.each(["exec P1", "exec P1;2"])("%s may touch what any numbered body does", async (sql) =>
  expect(await brief(sql, "create proc P1 as select k from T", "create proc P1;2 as select a from T")).toBe(
    "T.k:S T.a:S",
  ),
);

test.each([
  ["alter table T disable trigger tr", "T.a:update U.d:insert"],
  ["disable trigger other, dbo.tr on dbo.T", "T.a:update U.d:insert"],
  ["disable trigger all on T", "T.a:update U.d:insert"],
  ["disable trigger tr on T; alter table T enable trigger all", "U.d:insert"],
])("an INSTEAD OF trigger after %s", async (change, expected) => {
  const trigger = "create trigger tr on T instead of update as insert U values (1)";
  expect(await brief("update T set a = 1", "create table U (d int)", trigger, change)).toBe(expected);
});

test.each([
  ["select renamed, oops from V", ["a"], "create view V as select a renamed, a + 1 other from T"],
  ["select oops from V", [], "create view V as select a renamed from T"],
  ["select oops from V", ["a"], "create view V as select k from T where a > 0"],
  ["select * from V, Missing", ["a"], "create view V as select a renamed from T"],
  ["exec P oops oops", ["a"], "create proc Q as select a from T\ngo\ncreate proc P as exec Q"],
  ["exec P oops oops", ["a"], "create proc P as select a, nope from T"],
  ["select twice, oops from T", ["a", "twice"], "alter table T add twice as a * 2"],
])("the doubt of %s passes on to %j", async (unseen, doubtful, more) => {
  const catalog = await catalogWith(more);
  const log = ["select k from T", unseen];
  const reportOf = (part) => createReport(JSON.stringify(part), { catalog });
  const whole = await reportOf(log);
  expect(whole.unused[0].doubtful).toEqual(doubtful);
  expect(await mergeReports(await Promise.all(log.map((sql) => reportOf([sql]))))).toEqual(whole);
});

test("a view that is left out says why, and what it names is doubtful", async () => {
  const catalog = await catalogWith("create view W as select z.*, T.a from Other.dbo.Rem z join T on T.k = z.k");
  expect((await accessResult("select * from W", { catalog })).error.hint).toMatch(
    /line 3: the view W is left out. Its star/,
  );
  expect((await createReport("select k from T", { catalog })).unused[0].doubtful).toEqual(["a"]);
});

const POLICY = "create security policy s.P add filter predicate dbo.f(dt) on dbo.N with (state = on)";

test.each([
  ["create table N (k int, dt date) on ps(dt)", ["dt"]],
  ["create table N (k int, dt date) create clustered index i on N (k) on ps(dt)", ["dt"]],
  ["create table N (k int, dt date) alter table N add constraint p primary key (k) on ps(dt)", ["dt"]],
  ["create table N (k int, dt date) create index i on N (k) on ps(dt) drop index i on N", []],
  ["create table N (k image, dt char(4)) create fulltext index on N (k type column dt) key index i", ["dt"]],
  [`create table N (k int, dt date) ${POLICY}`, ["dt"]],
  [`create table N (k int, dt date) ${POLICY}; drop security policy s.P`, []],
])("%s needs %j", async (script, needed) => {
  const { unused } = await createReport("select k from N", { catalog: await catalogWith(script) });
  expect(unused[0].needed).toEqual(needed);
});

test("dynamic SQL does not look in its procedure's schema", async () => {
  const procedure = "create proc s.P as exec('select a from T') select k from T";
  expect(await brief("exec s.P", "create table s.T (k int, a int)", procedure)).toBe("T.a:S s.T.k:S");
});

test("a load from a file is an insert", async () =>
  expect(await brief("insert T select * from openrowset(bulk 'x', formatfile = 'y') b")).toBe("T.k:insert T.a:insert"));

test("a row's place is no column", async () =>
  expect(await brief("select %%physloc%%, T.%%LOCKRES%%, a % 2 from T")).toBe("T.a:S"));

test.each(["select * from S", "exec S"])("%s is remote where S stands for a four-part name", async (sql) =>
  expect(await brief(sql, "create synonym S for far.db.dbo.T")).toBe("remote-table"),
);

test.each([
  ["insert V (k) values (1)", "", "T.k:insert"],
  ["insert V (k) values (1)", "with check option", "T.k:insert T.a:W?"],
  ["update V set k = 1", "", "T.k:update T.a:W?"],
  ["merge V using (select 1 n) s on k = n when not matched then insert (k) values (n);", "", "T.k:W+insert? T.a:W?"],
])("%s on a view with a WHERE %s", async (sql, option, expected) =>
  expect(await brief(sql, `create view V as select k from T where a > 0 ${option}`)).toBe(expected),
);
