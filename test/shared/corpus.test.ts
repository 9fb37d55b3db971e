import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createReport, findImpact, mergeReports, parseLog } from "../../workload/index.ts";
import { templateKey } from "../../workload/template-key.ts";
import { cli, linesOf, run, shared } from "../helpers.ts";
import { startWorker } from "../worker.ts";

const path = shared("corpus/skyserver-2020.csv");
const corpus = readFileSync(path);
const { post } = await startWorker();

test("the Worker agrees with every reference answer, and the command line with the Worker", async () => {
  const text = await (await post("/v1/bypass?catalog=bestdr16", corpus)).text();
  const expected = linesOf(readFileSync(shared("corpus/skyserver-2020.expected.txt"), "utf8"));
  const sorted = linesOf(text).map((line, index) => {
    const [rows, aggregate, ...rest] = line.split(",");
    return expected[index] === "?" ? "?" : [rows, aggregate, ...rest.slice(0, -1).sort(), "$$"].join(",");
  });
  expect(sorted).toHaveLength(2028);
  expect(sorted).toEqual(expected);
  expect(cli(["bypass", "--catalog", "bestdr16", path]).stdout).toBe(text);
});

test("every count query parses and binds again", async () => {
  const { count } = await run("cnt", corpus, { catalog: "bestdr16" });
  const { summary } = await run("bypass", count, { catalog: "bestdr16" });
  expect(summary).toMatchObject({ entries: 2028, skipped: 0, warningCount: 0 });
});

test("parsable changes nothing in its own output", async () => {
  const { result } = await run("parsable", corpus, { catalog: "bestdr16" });
  expect(linesOf(result)).toHaveLength(2028);
  expect((await run("parsable", result, { catalog: "bestdr16" })).result).toBe(result);
});

test("the report's counts equal those recomputed from parse", async () => {
  const expected = { columns: {}, templates: {}, functions: {} };
  for await (const { columns, template, functions, rows } of parseLog(corpus, { catalog: "bestdr16" })) {
    for (const { source, column, role, bytes } of columns) {
      expected.columns[`${source}.${column}`] ??= { S: 0, W: 0, F: 0, bytes: 0 };
      expected.columns[`${source}.${column}`][role]++;
      if (role === "S") expected.columns[`${source}.${column}`].bytes += rows * bytes;
    }
    const key = template.slice(0, 1999);
    expected.templates[key] = (expected.templates[key] ?? 0) + 1;
    for (const name of functions) expected.functions[name] = (expected.functions[name] ?? 0) + 1;
  }
  const { tables, templates, functions } = await createReport(corpus, { catalog: "bestdr16" });
  const counted = {};
  for (const { template, count } of templates.items)
    counted[template.slice(0, 1999)] = (counted[template.slice(0, 1999)] ?? 0) + count;
  expect({
    columns: Object.fromEntries(
      tables.flatMap((table) =>
        table.columns.map(({ name, S, W, F, bytes }) => [`${table.name}.${name}`, { S, W, F, bytes }]),
      ),
    ),
    templates: counted,
    functions: Object.fromEntries(
      functions.filter(({ kind }) => kind === "scalar").map(({ name, entries }) => [name, entries]),
    ),
  }).toEqual(expected);
});

test("no unread list holds a column that --expand-views shows as read", async () => {
  const read = new Set();
  for await (const { columns } of parseLog(corpus, { catalog: "bestdr16", expandViews: true }))
    for (const { source, column } of columns) read.add(`${source}.${column}`);
  const { tables, unused } = await createReport(corpus, { catalog: "bestdr16" });
  const unread = [...tables, ...unused].flatMap((own) =>
    own.unread.map((column) => `${own.name ?? own.table}.${column}`),
  );
  expect([read.size > 500, unread.length > 500, unread.filter((name) => read.has(name))]).toEqual([true, true, []]);
});

test("the merged reports of its halves equal the whole's", async () => {
  const [header, ...rows] = linesOf(corpus.toString());
  const halves = [rows.slice(0, 1014), rows.slice(1014)].map((half) => createReport([header, ...half].join("\n")));
  expect(await mergeReports(await Promise.all(halves))).toEqual(await createReport(corpus));
});

test("impact of the next release breaks just the entries that parse skips against it", async () => {
  const answers = async (catalog) => {
    const results = [];
    for await (const result of parseLog(corpus, { catalog })) results.push(result);
    return results;
  };
  const [before, after] = [await answers("bestdr16"), await answers("bestdr19")];
  const expected = before.filter(({ ok }, at) => ok && !after[at].ok).map(({ template }) => templateKey(template));
  const { breaks } = await findImpact(corpus, { catalog: "bestdr16", to: "bestdr19" });
  expect(expected).not.toEqual([]);
  expect(breaks.flatMap(({ template, executions }) => Array(executions).fill(template)).sort()).toEqual(
    expected.sort(),
  );
});
