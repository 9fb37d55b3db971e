import { expect, test } from "vitest";
import { findImpact, readCatalog } from "../../workload/index.ts";
import { cli, scratch } from "../helpers.ts";

async function compiled(content, variables = undefined) {
  const { objects, warnings } = await readCatalog([{ name: "s.sql", content, variables }]);
  return { tables: objects.map(({ name, columns }) => `${name}(${columns.map((column) => column.name)})`), warnings };
}

const history = (name) =>
  `-- {note}\ncreate table ${name} (a int, b int default '{text}')\nalter table ${name} drop column b`;
const SPELLINGS = ["$(schema)", `$\{schema}`, "{schema}", "{{ schema }}"];

test.each([...SPELLINGS, "$Schema$", "[$(SCHEMA)]"])("%s is filled in", async (placeholder) => {
  expect(await compiled(history(`${placeholder}.T`), { Schema: "app" })).toEqual({
    tables: ["app.T(a)"],
    warnings: [],
  });
});

test.each(SPELLINGS)("%s with no value stays, and is named once", async (placeholder) => {
  expect(await compiled(history(`${placeholder}.T`))).toEqual({
    tables: [`${placeholder}.T(a)`],
    warnings: [expect.stringMatching(/^s.sql, line 2: the placeholder .* has no value.* --var schema=VALUE/)],
  });
});

test("$name$ is a legal name, and gets no warning", async () => {
  expect(await compiled(history("$schema$.T"))).toEqual({ tables: ["$schema$.T(a)"], warnings: [] });
});

test("DNN's two placeholders make one name", async () => {
  const script = history("{owner}[{prefix}Users]");
  expect((await compiled(script, { owner: "dbo.", prefix: "" })).tables).toEqual(["Users(a)"]);
  expect(await compiled(script)).toMatchObject({ tables: ["{owner}{prefix}Users(a)"], warnings: { length: 2 } });
});

test(":setvar wins, as it does over sqlcmd -v", async () => {
  const script = "create table $(n) (a int)\n:setvar n B\ncreate table $(n) (a int)";
  expect((await compiled(script, { n: "A" })).tables).toEqual(["A(a)", "B(a)"]);
});

test("--var reaches the catalog commands, the catalog of a mode and a change", () => {
  const cwd = scratch({ "s.sql": "create table $(s).T (a int, b int)", "c.sql": "alter table $s$.T drop column b" });
  const flags = ["--var", "s=app", "--var", "other=a=b"];
  expect(cli(["catalog", "show", "s.sql", "app.T", ...flags], "", { cwd }).stdout).toMatch(/^app.T: table/);
  expect(
    cli(["impact", "--catalog", "s.sql", "--change", "c.sql", ...flags], "select b from app.T", { cwd }),
  ).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^1 template breaks\./),
  });
  expect(cli(["bypass", "--var", "s"], "", { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("NAME=VALUE"),
  });
});

test.each([
  ["if col_length('$(s).T', 'a') is not null alter table T drop column a", 1, /cannot be worked out/],
  ["if object_id('{s}T') is not null drop table T", 1, /cannot be worked out/],
  ["drop table if exists $s$.T", 0, /nothing is named \$s\$.T.*--var/],
])("a placeholder with no value does not switch a change off in silence: %s", async (content, breaks, warning) => {
  const catalog = await readCatalog([{ name: "s.sql", content: "create table T (id int, a int)" }]);
  const impact = await findImpact("select a from T", { catalog, change: [{ name: "c.sql", content }] });
  expect(impact).toMatchObject({ breaks: { length: breaks }, warnings: [expect.stringMatching(warning)] });
});
