import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { createReport, formatReport, mergeReports, readCatalog } from "../../workload/index.ts";
import { TOP_LIST_LENGTH } from "../../workload/report/top-counter.ts";
import { app, appWith, cli, fixture, hostile, linesOf, SAMPLE, scratch, small, sqlFixture } from "../helpers.ts";

const LOG = `rows,elapsed,sql
10,0.1,select z from Spec where plate = 1
20,0.2,SELECT Z FROM spec WHERE plate = 2
,0.4,"select class, dbo.fTypeName(plate) from Spec"
6000,9,select oops from Spec`;

test("a report counts roles, bytes, templates, sets and skips", async () => {
  expect(await createReport(LOG, { catalog: small })).toMatchObject({
    entries: 4,
    skipped: 1,
    rows: 30,
    unknownRows: 1,
    elapsed: 0.7,
    tables: [
      {
        name: "Spec",
        entries: 3,
        S: 3,
        W: 2,
        F: 1,
        bytes: 120,
        unread: ["objID", "specID"],
        columns: [
          { name: "plate", W: 2, F: 1 },
          { name: "z", S: 2, bytes: 120 },
          { name: "class", bytes: 0 },
        ],
      },
      { name: "Kind", entries: 1, F: 2, unread: [] },
    ],
    functions: [{ name: "fTypeName", kind: "scalar", entries: 1 }],
    templates: {
      missed: 0,
      items: [{ template: "select z from spec where plate = ?", count: 2, rows: 30, elapsed: 0.3 }, { count: 1 }],
    },
    columnSets: {
      items: [{ table: "Spec", columns: ["plate", "z"], count: 2 }, { table: "Kind" }, { columns: ["class", "plate"] }],
    },
    skips: [{ code: "unknown-column", count: 1, examples: [{ index: 4, sql: "select oops from Spec" }] }],
    questionableYields: { count: 1, first: [{ index: 4, rows: 6000 }] },
  });
});

test("the reports of parts merge into the report of the whole, byte for byte", () => {
  const [header, ...rows] = linesOf(readFileSync(SAMPLE, "utf8").replace(/BestDR16(?=,1,)/g, "BestDR7"));
  const reportOf = (part) => cli(["report"], [header, ...part].join("\n")).stdout;
  const cwd = scratch({
    a: JSON.stringify(JSON.parse(reportOf(rows.slice(0, 40))), null, 2),
    b: reportOf(rows.slice(40, 90)) + reportOf(rows.slice(90)),
  });
  expect(cli(["report", "--merge", "a", "b"], "", { cwd }).stdout).toBe(reportOf(rows));
});

test("a list that is cut says so, bounds its error, and keeps the largest by each measure", async () => {
  const rare = Array.from({ length: 3 * TOP_LIST_LENGTH }, (_, index) => ({
    sql: index % 10 === 0 ? "select ra from Obj" : `select z as a${index} from Spec`,
    rows: index === 1 ? 999 : 1,
  }));
  const report = await createReport(JSON.stringify(rare), { catalog: small });
  const { items, missed } = report.templates;
  expect([items.length, missed, items[0].count]).toEqual([TOP_LIST_LENGTH, 2, 900]);
  expect(items.some(({ rows }) => rows === 999)).toBe(true);
  expect(await formatReport(report, "text")).toContain("The list of templates is cut");
});

test("a user's text stays text in every format", async () => {
  const report = await createReport(hostile.log, {
    catalog: await readCatalog([{ name: "s", content: hostile.schema }]),
  });
  const csv = await formatReport(report, "csv");
  expect(csv).toContain("'=cmd()");
  for (const delimiter of [",", ";"]) {
    expect(
      parse(csv, { delimiter, relax_quotes: true, relax_column_count: true })
        .flat()
        .filter((cell) => /^[\s"]*[=+\-@]/.test(cell)),
    ).toEqual([]);
  }
  expect(await formatReport(report, "html", { examples: true })).not.toMatch(/<script>window|<img/);
  expect(await formatReport(report, "text")).not.toContain("\u001b");
});

// Frozen: reports that users saved with format version 1 must open in every later release.
test("a report of format version 1 opens whole", async () => {
  const stored = JSON.parse(readFileSync(fixture("report-v1.json"), "utf8"));
  expect(await mergeReports([stored])).toEqual(stored);
  await expect(mergeReports([{ ...stored, version: 99 }])).rejects.toThrow(/Upgrade/);
});

test("a report and a catalog of format version 2 open whole", async () => {
  const stored = JSON.parse(readFileSync(fixture("report-v2.json"), "utf8"));
  expect(await mergeReports([stored])).toEqual(stored);
  const catalog = await readCatalog([{ name: "c", content: readFileSync(fixture("catalog-v2.json")) }], "app");
  expect(await createReport(APP_LOG, { catalog })).toEqual(await createReport(APP_LOG, { catalog: app }));
});

const APP_LOG = sqlFixture("workload/log-that-leaves-columns-unread");

test("a report says what is unread, and what speaks against retiring it", async () => {
  const report = await createReport(APP_LOG, { catalog: app });
  const brief = ({ table, unread, written, needed, doubtful }) =>
    `${table}: ${[unread, written, needed, doubtful].join(" | ")}`;
  expect(report.unused.map(brief)).toEqual([
    "Customer: credit,fax,phone,region,stamp | phone | phone,region | fax,region",
    "Delivery: arrived,units |  | arrived | arrived,units",
    "PriceLog: changed,sku,was | sku,was | sku,was | ",
    "Region: manager,name |  |  | manager,name",
    "Sales.Orders: customer,id,note,placed |  | customer,id,note,placed | customer",
    "Stock: shelf,units | units | shelf,units | ",
  ]);
  expect(report).toMatchObject({ executions: 8, skippedExecutions: 2, incomplete: 1, first: null, clients: [] });
  expect(report.untouched.filter(({ kind }) => kind !== "procedure").map(({ name }) => name)).toEqual([
    "Debt",
    "Legacy",
    "Sales.PendingNotes",
  ]);
  expect(report.tables.find(({ name }) => name === "Stock")).toMatchObject({ W: 2, unread: ["shelf", "units"] });
  for (const format of ["text", "csv"])
    expect(await formatReport(report, format)).toContain("2 (25.0%) could not be seen at all");
});

test("no unread list holds a column that is read through a view", async () => {
  const { tables } = await createReport("select colour from Galaxy\nselect u from Obj", { catalog: small });
  expect(tables.find(({ name }) => name === "Obj").unread).toEqual(["created", "dec", "fieldID", "objID", "ra"]);
});

test("a merge that takes in a report of version 1 has no unused columns, and says why", async () => {
  const old = JSON.parse(readFileSync(fixture("report-v1.json"), "utf8"));
  const fresh = await createReport(APP_LOG, { catalog: app });
  const merged = await mergeReports([await mergeReports([old, fresh]), fresh]);
  expect([merged.unused, merged.untouched, merged.executions]).toEqual([undefined, undefined, old.entries + 16]);
  for (const format of ["json", "text", "csv"])
    expect(await formatReport(merged, format)).toContain("format version 1");
});

test("a name that a procedure passes to one that builds SQL is doubtful", async () => {
  const catalog = await appWith("create proc Sorted as exec SearchRegions 'name'");
  expect((await createReport("exec Sorted", { catalog })).unused[0].doubtful).toEqual(["manager", "name"]);
});

test("a merge of reports from different catalogs says so", async () => {
  const parts = [await createReport(APP_LOG, { catalog: app }), await createReport(LOG, { catalog: small })];
  expect((await mergeReports(parts)).notes).toContainEqual(expect.stringMatching(/different objects/));
  expect((await mergeReports([parts[0], parts[0]])).notes).toEqual(parts[0].notes);
});

test("the text says how its two lists of unread columns differ", async () => {
  const text = await formatReport(await createReport(APP_LOG, { catalog: app }), "text");
  expect(text).toMatch(/by table or view.*\nOf the tables and views that the queries name/);
  expect(text).toMatch(/does not read.*\nOf every base table/);
});

test.each([
  ["select 1", true],
  ["select @@version", true],
  ["select name from sys.tables", true],
  ["exec sp_who", true],
  ["set nocount on; begin tran; if @@trancount > 0 commit", true],
  ["exec sp_executesql N'select 1'", true],
  ["create table #t (a int) drop table #t", true],
  ["select 1; select name from Gone", false],
  ["select name from changetable(changes Region, 0) c", false],
  ["readtext Region.name @p 0 9", false],
  ["if 1 = 1 create index ix on Region (name)", false],
  ["exec ('grant select (name) on Region to x')", false],
])("whether the skipped entry %j hides nothing is %s", async (sql, isHarmless) => {
  const report = await createReport(JSON.stringify([sql, "select code from Region"]), { catalog: app });
  expect([report.skippedExecutions, report.harmlessExecutions ?? 0]).toEqual([1, Number(isHarmless)]);
  expect(report.unused[0].doubtful.includes("name")).toBe(!isHarmless);
  expect(await formatReport(report, "text")).toContain(`${isHarmless ? "0" : "1 (50.0%)"} could not be seen at all`);
  expect((await mergeReports([report, report])).harmlessExecutions ?? 0).toBe(2 * Number(isHarmless));
});

test("a string that a script keeps in a variable still makes its names doubtful", async () => {
  const log = "declare @s varchar(99) = 'select name from ' + @table\nexec (@s)\nselect code from Region\ngo";
  expect((await createReport(log, { catalog: app })).unused[0].doubtful).toContain("name");
});
