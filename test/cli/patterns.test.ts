import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, linesOf, scratch } from "../helpers.ts";

const NAMES = ["logs/a10.log", "logs/a2.log", "logs/a[2].log", "logs/old/b.log", "x [1] (2)/c (1).log"];
const query = (name) => `select '${name}' from PhotoObj`;
const logs = () => scratch(Object.fromEntries(NAMES.map((name) => [name, query(name)])));

test.each([
  ["logs/a[0-9]*.log", ["logs/a2.log", "logs/a10.log"]],
  [".\\logs\\a?.log", ["logs/a2.log"]],
  ["**/b.{log,txt}", ["logs/old/b.log"]],
  ["logs/old/../*0.log", ["logs/a10.log"]],
  ["logs/a[2].log", ["logs/a[2].log"]],
  ["x [1] (2)/c (1)*", ["x [1] (2)/c (1).log"]],
])("%s gives %j", (pattern, names) => {
  const cwd = logs();
  for (const path of [pattern, `${cwd}/${pattern}`])
    expect(linesOf(cli(["parsable", path], "", { cwd }).stdout)).toEqual(names.map(query));
});

test.each(["bypass logs/*.csv", "bypass none/*", "bypass --catalog *.sql", "catalog compile *.sql"])(
  "%s matches nothing",
  (command) => {
    expect(cli(command.split(" "), "", { cwd: logs() })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("No file matches"),
    });
  },
);

test("a catalog's pattern takes scripts and folders, in natural order", () => {
  const cwd = scratch({
    "db/V1/up.sql": "create table T (a int)",
    "db/V2.sql": "alter table T add b int",
    "db/V10.sql": "alter table T add c int",
  });
  for (const pattern of ["db/*", "db\\**\\*.sql", "db/**"])
    expect(cli(["bypass", "--catalog", pattern], "select * from T", { cwd }).stdout).toBe(
      "1,0,T:A(S),T:B(S),T:C(S),$$\n",
    );
  expect(cli(["catalog", "show", "db/*", "T"], "", { cwd }).status).toBe(0);
  expect(cli(["catalog", "compile", "db/*", "-o", join("db", "V2.sql")], "", { cwd }).stderr).toContain(
    "would be overwritten",
  );
});
