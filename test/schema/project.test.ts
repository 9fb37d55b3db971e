import { expect, test } from "vitest";
import { readCatalog } from "../../workload/index.ts";
import { cli, scratch } from "../helpers.ts";

const SCRIPTS = {
  "Shop/dbo/A (1).sql": "create table A (id int)",
  "Shop/dbo/old/B.sql": "create table B (id int)",
  "Shop/Post.sql": ":r .\\data\\Seed.sql\ncreate table Post (id int)",
  "Shop/data/Seed.sql": "create table Seed (id int)",
  "Shop/bin/Debug/Shop.publish.sql": "drop table A\ngo\ncreate table Stale (id int)",
  "Shared/C.sql": "create table C (id int)",
};
const project = (items, head = "") => `<?xml version="1.0"?><Project ${head}><ItemGroup>${items}</ItemGroup></Project>`;
const SDK = 'Sdk="Microsoft.Build.Sql/1.0.0"';
const A = '<Build Include="DBO\\a %281%29.sql" />';

function compile(xml, path, folder = ".") {
  const cwd = `${scratch({ ...SCRIPTS, "Shop/Shop.sqlproj": xml })}/${folder}`;
  const { stdout, stderr, status } = cli(["catalog", "compile", path], "", { cwd });
  const tables = status === 0 ? JSON.parse(stdout).objects.map(({ name }) => name) : [];
  return { tables: tables.sort().join(" "), messages: stderr.match(/^(warning|autoparse): .*/gm) ?? [] };
}

test.each([
  [project(`${A}<None Include="dbo\\old\\B.sql" /><PostDeploy Include="Post.sql" />`), "A"],
  [project('<Build Include="dbo\\**\\*.sql;..\\Shared\\*.sql" Exclude="dbo\\old\\*" />'), "A C"],
  [project("", SDK), "A B Post Seed", /:r .* is not run/],
  [project('<Build Remove="dbo/old/**" /><PostDeploy Include="Post.sql" />', SDK), "A"],
  [project('<None Include="*.sql" /><Build Include="..\\Shared\\C.sql" />', SDK), "A B C Seed"],
  [project(`${A}<Build Include="Gone.sql" />`), "A", /builds Gone.sql, which is missing/],
  [project(`${A}<Build Include="Post.sql" Condition="a" /><Build Remove="Post.sql" />`), "A", /under a condition/],
  [project(`${A}<ProjectReference Include="..\\Core.sqlproj" />`), "A", /takes more objects from/],
  [
    project(
      `${A}<ArtifactReference Include="x.dacpac"><DatabaseSqlCmdVariable>x</DatabaseSqlCmdVariable></ArtifactReference>`,
    ),
    "A",
  ],
  [project('<Build Include="$(D)\\*.sql" />').replace("<Item", "<PropertyGroup><D>dbo</D></PropertyGroup><Item"), "A"],
  [project(`${A}<Build Include="$(Unknown)\\*.sql" />`), "A", /builds \$\(Unknown\).*missing/],
  [project(A).replace("<Item", '<Import Project="more.props" /><Item'), "A", /imports more.props, which is not read/],
  ["<Project><ItemGroup></Project>", "", /not a valid project file/],
  [project(""), "", /builds no script/],
])("%s builds %s", (xml, tables, message) => {
  expect(compile(xml, "Shop/Shop.sqlproj")).toEqual({
    tables,
    messages: message ? [expect.stringMatching(message)] : [],
  });
});

test.each([
  ["Shop", ".", "A"],
  [".", "Shop", "A"],
  ["Shop.sqlproj", "Shop", "A"],
  ["..", "Shop/dbo", "A"],
  [".", ".", "A C"],
])("the catalog %s, from %s, has %s", (path, folder, tables) => {
  expect(compile(project(A), path, folder)).toEqual({ tables, messages: [] });
});

test.each([
  ["with their folders", (path) => path],
  ["without", (path) => path.split("/").at(-1)],
])("the library takes a project's files %s", async (_, nameOf) => {
  const files = Object.entries({ ...SCRIPTS, "Shop/Shop.sqlproj": project(A) }).filter(([path]) =>
    path.startsWith("Shop"),
  );
  const { objects, warnings } = await readCatalog(files.map(([path, content]) => ({ name: nameOf(path), content })));
  expect([objects.map(({ name }) => name), warnings]).toEqual([["A"], []]);
});
