import * as fc from "fast-check";
import { expect, test, vi } from "vitest";
import { fullName } from "../../analysis/access/dependencies.ts";
import { modulesOf } from "../../analysis/access/module-summary.ts";
import { ShapeCache } from "../../analysis/shapes/shape-cache.ts";
import { affectedModules } from "../../impact/affected-modules.ts";
import { moduleIn } from "../../impact/catalog-comparison.ts";
import { applyChange } from "../../impact/change.ts";
import { SignatureBuilder } from "../../impact/signature.ts";
import { findImpact, findUsers, listAccesses } from "../../workload/index.ts";
import { appWith, sqlFixture } from "../helpers.ts";
import { appStatement, damagedStatement } from "./workload.ts";

const MORE = sqlFixture("fuzz/modules-that-select-star");
const catalog = await appWith(MORE);
const extra = fc.constantFrom(
  "select name from Everyone",
  "select * from Everyone",
  "exec ListLegacy",
  "exec CopyLegacy",
  "insert Legacy values (1, 'a')",
);
const statements = fc.array(fc.oneof({ arbitrary: appStatement, weight: 5 }, damagedStatement, extra), {
  maxLength: 12,
});
const column = fc.constantFrom(
  ...catalog.objects
    .filter(({ kind }) => kind === "table")
    .flatMap(({ name, columns }) => columns.map((own) => [name, own.name])),
);
const step = fc
  .tuple(column, fc.nat(6), fc.constantFrom("code", "name", "extra"))
  .map(
    ([[table, name], kind, fresh]) =>
      [
        `if col_length('${table}', '${name}') is not null alter table ${table} drop column ${name}`,
        `if col_length('${table}', '${name}') is not null exec sp_rename '${table}.${name}', '${name}2', 'COLUMN'`,
        `if col_length('${table}', '${name}') is not null alter table ${table} alter column ${name} bigint not null`,
        `if object_id('${table}') is not null alter table ${table} add ${fresh} int not null`,
        `drop table if exists ${table}`,
        "drop proc if exists Sales.Cancel",
        `create or alter view Sales.Pending as select ${name} as id, * from Legacy, ${table}`,
      ][kind],
  );

const impactOf = (log, content) =>
  findImpact(JSON.stringify(log), { catalog, change: [{ name: "schema.sql", content }] });
const quick = { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 2) };

test("an empty change has no impact", () =>
  fc.assert(
    fc.asyncProperty(statements, async (log) => {
      const { coverage, notes, ...lists } = await impactOf(log, "");
      expect(Object.values(lists).flat()).toEqual([]);
    }),
    quick,
  ));

test("dropping a column breaks, changes or casts doubt on every template that names it or returns it", () =>
  fc.assert(
    fc.asyncProperty(statements, column, async (log, [table, name]) => {
      const { breaks, changes, doubtful } = await impactOf(log, `alter table ${table} drop column ${name}`);
      const listed = [...breaks, ...changes, ...doubtful].map(({ template }) => template);
      for (const sql of log) {
        const { value } = await listAccesses(JSON.stringify([sql]), { catalog }).next();
        const access = value.accesses?.find((own) => own.table === table && own.column === name);
        const { templates } = await findUsers(JSON.stringify([sql]), { catalog, of: `${table}.${name}` });
        expect(templates.length).toBe(Number(access !== undefined));
        const isIdle = access?.star && access.role !== "S" && access.writes.length === 0;
        if (access !== undefined && !isIdle) expect(listed).toContain(templates[0].template);
      }
    }),
    quick,
  ));

test("going to the migrated schema gives what the migration does", () =>
  fc.assert(
    fc.asyncProperty(statements, fc.array(step, { minLength: 1, maxLength: 3 }), async (log, steps) => {
      const change = steps.join("\ngo\n");
      const lists = ({ breaks, changes, objects }) =>
        [breaks, changes, objects].map((list) => list.map(({ reason, ...item }) => item));
      const to = await appWith(MORE + change);
      expect(lists(await findImpact(JSON.stringify(log), { catalog, to }))).toEqual(lists(await impactOf(log, change)));
    }),
    quick,
  ));

test("a verdict does not rest on which entries each side has kept the shape of", async () => {
  const find = ShapeCache.prototype.find;
  let finds = 0;
  // Three caches are asked of each entry in turn, so each of them now and then misses alone.
  const spy = vi.spyOn(ShapeCache.prototype, "find").mockImplementation(function (sql) {
    return ++finds % 5 === 0 ? undefined : find.call(this, sql);
  });
  const log = Array.from({ length: 20 }, (_, at) => `select * from Region where code = '${at}'`);
  const { changes } = await impactOf(log, "alter table Region add extra int").finally(() => spy.mockRestore());
  expect(changes.map(({ executions }) => executions)).toEqual([20]);
});

test("a name that falls to a table that cannot be seen is a change", async () => {
  const log = ["update @v set a = 1 from Region where manager is null"];
  const { changes } = await impactOf(log, "alter table Region drop column manager");
  expect(changes.map(({ reason }) => reason)).toEqual([
    "manager meant Region.manager, and now means no column that can be seen.",
  ]);
});

test("a module that impact does not bind again has the same signature as before", () =>
  fc.assert(
    fc.property(step, (text) => {
      const after = applyChange(catalog, [{ name: "change.sql", text }]).catalog;
      const affected = affectedModules(catalog, after);
      const plain = (own, name) =>
        [...new SignatureBuilder(own).ofModule(moduleIn(own, name))].map(([sql, { failures, names, lists }]) => [
          sql,
          failures.map(({ key }) => key),
          [...names.values()].map(({ columns }) => columns.map(fullName)),
          [...lists.values()],
        ]);
      for (const module of modulesOf(after))
        if (!affected.includes(module)) expect(plain(after, module.name)).toEqual(plain(catalog, module.name));
    }),
    quick,
  ));

test("impact binds again only the modules that look up what has changed", () => {
  const after = applyChange(catalog, [{ name: "change.sql", text: "alter table Legacy add extra int" }]).catalog;
  expect(affectedModules(catalog, after).map(({ name }) => name)).toEqual(["NeverCalled", "ListLegacy", "CopyLegacy"]);
});
