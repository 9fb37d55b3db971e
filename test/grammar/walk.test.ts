import { expect, test } from "vitest";
import { parse } from "../../grammar/parse.ts";
import { pathText } from "../../grammar/tree.ts";
import { findAll, walk } from "../../grammar/walk.ts";

const first = (sql) => parse(sql, true).statements[0];

test("the walker finds the tables in every clause", () => {
  const statement = first(
    "with c as (select 1 x from A) update B set x = (select x from C) from D join E on exists (select 1 from F)",
  );
  expect(
    findAll(statement, "named")
      .map(({ path }) => pathText(path))
      .sort()
      .join(""),
  ).toBe("ABCDEF");
});

test("it does not go into a node that it is told to leave", () => {
  const nodes = [...walk(first("select a, (select b) from T"), ({ kind }) => kind !== "subquery")];
  expect(nodes.flatMap(({ kind, path }) => (kind === "column" ? pathText(path) : []))).toEqual(["a"]);
});

test.each([
  ["use [My Db]", { kind: "use", name: { text: "My Db" } }],
  ["goto done", { kind: "goto", name: { key: "done" } }],
  ["done:", { kind: "label", name: { key: "done" } }],
  ["begin distributed transaction t", { kind: "transaction", verb: "begin" }],
  ["begin dialog @h from service a to service 'b'", { kind: "other" }],
  [
    "fetch absolute @n from c into @a, @b",
    { kind: "fetch", cursor: { key: "c" }, into: [{ key: "@a" }, { key: "@b" }] },
  ],
  ["set identity_insert app..T on", { kind: "option", table: [{ key: "app" }, { key: "" }, { key: "t" }] }],
  ["create sequence s.Seq start with 1", { kind: "create-sequence", path: [{ key: "s" }, { key: "seq" }] }],
  ["drop sequence if exists a, b", { kind: "drop", what: "sequence", ifExists: true, paths: { length: 2 } }],
  [
    "disable trigger a, dbo.b on T",
    { kind: "alter-table", alteration: { enabled: false, names: [{ key: "a" }, { key: "b" }] } },
  ],
  ["alter table T enable trigger all", { alteration: { kind: "triggers", enabled: true, names: undefined } }],
  ["enable trigger a on database", { kind: "other" }],
  ["alter fulltext index on T add (a)", { kind: "alter-table", alteration: { kind: "full-text", added: true } }],
  [
    "create security policy P add filter predicate dbo.f(a) on T",
    { kind: "security-policy", predicates: [{ table: [{ key: "t" }] }] },
  ],
])("%s has a node of its own, which spans it", (sql, node) =>
  expect(first(sql)).toMatchObject({ ...node, start: 0, end: sql.length }),
);
