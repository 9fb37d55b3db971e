import { spawn } from "node:child_process";
import { once } from "node:events";
import { openSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { MODES } from "../../workload/modes/table.ts";
import { CLI, cli, fixture, scratch } from "../helpers.ts";

test("the original's spelling works", () => {
  expect(cli(["-bypass"], "select ra from photoobj\n")).toMatchObject({ status: 0, stdout: "1,0,PHOTOOBJ:RA(S),$$\n" });
});

test("--catalog takes a CSV folder", () => {
  const { stdout } = cli(["parse", "--catalog", fixture("cases/schema")], "select z from Spec");
  expect(JSON.parse(stdout).columns).toEqual([{ source: "Spec", column: "z", role: "S", bytes: 4 }]);
});

test("a skip is shown with a caret, and fails only a strict run", () => {
  const log = "select area from region where (run=745)";
  const { status, stderr } = cli(["bypass", "--catalog", "bestdr1"], log);
  expect(stderr).toContain(`  ${log}\n  ${" ".repeat(31)}^\n`);
  expect(stderr).toContain("unknown-column: 1");
  expect(status).toBe(0);
  expect(cli(["bypass", "--strict"], log).status).toBe(1);
});

test.each([
  [["-bypas"], /Did you mean bypass/],
  [["bypass", "-catalg", "bestdr1"], /Did you mean --catalog/],
  [["bypass", "--catalog", "bestdr61"], /Did you mean bestdr/],
  [["-bypass", "-cnt"], /one mode/],
  [["randsel"], /numselect/],
  [["randsel", "-numselect", "x"], /whole number/],
  [["bypass", "missing.log"], /Cannot read missing.log: no such file/],
  [["bypass", "."], /is a folder/],
  [["singletbl", "-tbl", "PhotoObjj"], /Did you mean PhotoObj/],
  [["ylderr"], /needs row counts/],
  [["elaptim"], /Execution Times/],
  [["optio"], /no plan/],
  [[], /Usage/],
])("%j exits with 2 and says why", (args, message) => {
  const { status, stderr } = cli(args, "select ra from photoobj");
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(status).toBe(2);
});

test("-h lists every mode, with examples", () => {
  const { status, stdout } = cli(["-h"]);
  for (const { name } of MODES) expect(stdout).toContain(name);
  expect(stdout).toContain("-numselect 100");
  expect(status).toBe(0);
});

test("control characters in a log do not reach the diagnostics", () => {
  const { stderr } = cli(["bypass"], "select [\x1b[2J\x07\u009b] from photoobj");
  expect(stderr).toContain("unknown-column");
  expect(stderr.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
});

test("a failed run leaves the earlier files whole", () => {
  const cwd = scratch({ "result.txt": "earlier\n", rows: "1\n2\n" });
  const { status, stderr } = cli(["bypass", "--out", ".", "--rows", "rows"], "select ra from photoobj", { cwd });
  expect(stderr).toContain("The rows file has 2 counts, but the log has 1 entry.");
  expect(status).toBe(2);
  expect(readdirSync(cwd).sort()).toEqual(["result.txt", "rows"]);
  expect(readFileSync(join(cwd, "result.txt"), "utf8")).toBe("earlier\n");
});

test("a run never overwrites its input, named or redirected", () => {
  const cwd = scratch({ "result.txt": "select 1\n" });
  expect(cli(["parsable", "--out", ".", "result.txt"], "", { cwd }).stderr).toContain("would be overwritten");
  const redirected = { cwd, input: undefined, stdio: [openSync(join(cwd, "result.txt"), "r"), "pipe", "pipe"] };
  expect(cli(["parsable", "--out", "."], "", redirected).stderr).toContain("would be overwritten");
});

test("the config file names single outputs, and flags win", () => {
  const cwd = scratch({ "autoparse.config.json": '{"catalog": "bestdr1", "yield": "y", "rows": "r"}', r: "7" });
  const { stdout, stderr } = cli(["bypass", "--catalog", "bestdr7"], "select ra from photoobj", { cwd });
  expect([stdout, readFileSync(join(cwd, "y"), "utf8")]).toEqual(["7,0,PHOTOOBJ:RA(S),$$\n", "7\n"]);
  expect(stderr).toContain("bestdr7");
});

test("a closed pipe ends the run quietly", async () => {
  const child = spawn(process.execPath, [
    CLI,
    "bypass",
    join(scratch({ log: "select * from PhotoObj\n".repeat(2000) }), "log"),
  ]);
  child.stdout.once("data", () => child.stdout.destroy());
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "exit")]);
  expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
});

test("catalog compile, show and list", () => {
  const cwd = scratch();
  expect(cli(["catalog", "compile", fixture("cases/schema.sql"), "-o", "small.json"], "", { cwd }).status).toBe(0);
  expect(cli(["bypass", "--catalog", "small.json"], "select z from Spec", { cwd }).stdout).toBe("1,0,SPEC:Z(S),$$\n");
  expect(cli(["catalog", "show", "small.json", "galaxy"], "", { cwd }).stdout).toMatch(
    /colour +real +4 +Obj.g Obj.r\nuses: Obj.type/,
  );
  expect(cli(["catalog", "list"]).stdout).toMatch(/^bestdr16 +134/m);
});

test("--help puts each mode under the question that it answers", () => {
  const groups = cli(["--help"]).stdout.split("\n\n");
  const modesUnder = (words) => groups.find((group) => group.startsWith(words)).match(/(?<=^ {2})\w+/gm);
  expect(modesUnder("What does the workload use")).toEqual(["report", "who", "impact", "partition"]);
  expect(
    groups
      .filter((group) => /^.*\?\n/.test(group))
      .join("\n")
      .match(/^ {2}\w+/gm),
  ).toHaveLength(MODES.length + 2);
});

test("every flag that names an object reads brackets and schemas alike", () => {
  const cwd = scratch({ "s.sql": "create table [a.b]] c] (x int)" });
  const name = "[dbo].[A.b]] c]";
  const log = "select x from [a.b]] c]\n";
  expect(cli(["catalog", "show", "s.sql", name], "", { cwd }).stdout).toMatch(/^a\.b\] c: table/);
  expect(cli(["singletbl", "--catalog", "s.sql", "--tbl", name], log, { cwd }).stdout).toBe(log);
  expect(cli(["who", "--catalog", "s.sql", "--of", name], log, { cwd }).stdout).toMatch(/1 execution of/);
});

test("a value that another replaces gets a warning", () => {
  const args = ["singletbl", "--catalog", "bestdr1", "--catalog", "bestdr7", "--tbl", "Star", "--tbl", "Star"];
  const { status, stderr } = cli(args, "select ra from Star");
  expect(stderr.match(/^warning: .*/gm)).toEqual([
    "warning: --catalog takes one value, so of bestdr1, bestdr7 only bestdr7 counts.",
  ]);
  expect(status).toBe(0);
});
