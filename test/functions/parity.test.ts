import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SIDE_FILES } from "../../workload/modes/mode.ts";
import { MODES } from "../../workload/modes/table.ts";
import { cli, fixture, SAMPLE, scratch, times } from "../helpers.ts";
import { startWorker } from "../worker.ts";

const { post } = await startWorker();

const inputs = {
  "a query log": readFileSync(SAMPLE),
  "SET STATISTICS TIME output": times([0, 0], [0, 0], [1, 2], [3, 4]),
  "SHOWPLAN output": readFileSync(fixture("plan.sqlplan")),
};
const if1 = cli(["bypass", SAMPLE]).stdout;
const sideFiles = { if1, if2: if1.replace(",0,", ",1,"), change: "alter table SpecObjAll add extra int" };
const options = { randsel: { numselect: "20", seed: "5" }, singletbl: { tbl: "SpecObj" }, who: { of: "SpecObj.z" } };

test.each(MODES)("$name gives the same bytes from the Worker and the command line", async (mode) => {
  const sent = mode.takesChange ? ["change"] : mode.sideFiles.filter((name) => SIDE_FILES[name].required);
  const form = new FormData();
  for (const [name, content] of [["log", inputs[mode.reads] ?? ""], ...sent.map((name) => [name, sideFiles[name]])])
    form.set(name, new Blob([content]));
  const fetchFile = async (file) => {
    const query = new URLSearchParams({ ...options[mode.name], ...(file && { file }) });
    return (await post(`/v1/${mode.name}?${query}`, form, { Accept: "application/x-ndjson" })).text();
  };

  const cwd = scratch(sideFiles);
  const args = [
    mode.name,
    ...Object.entries(options[mode.name] ?? {}).flatMap(([flag, value]) => [`--${flag}`, value]),
    ...sent.flatMap((name) => [`--${name}`, name]),
  ];
  const { stdout, stderr, status } = cli(args, inputs[mode.reads], { cwd });
  expect(status).toBe(0);
  expect(stdout).not.toBe("");
  expect(await fetchFile()).toBe(stdout);
  expect((await fetchFile("skipped")) + (await fetchFile("summary"))).toBe(stderr);

  cli([...args, "--out", "."], inputs[mode.reads], { cwd });
  for (const file of Object.keys(mode.outputs).filter((name) => name !== mode.product)) {
    expect(await fetchFile(file)).toBe(readFileSync(join(cwd, `${file}.txt`), "utf8"));
  }
});
