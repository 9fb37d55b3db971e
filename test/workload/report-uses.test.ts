import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createReport, mergeReports } from "../../workload/index.ts";
import { forSharing } from "../../workload/report/document.ts";
import { TOP_LIST_LENGTH } from "../../workload/report/top-counter.ts";
import { app, appWith, fixture, sqlFixture } from "../helpers.ts";

const reportOf = (entries, catalog = app) => createReport(JSON.stringify(entries), { catalog });
const usesOf = ({ templates, uses }) => templates.items[0].uses.map((index) => uses[index]);

const SENT = Array.from({ length: 24 }, (_, at) => ({
  sql: `select name from Customer where id = ${at}`,
  login: `user${String((at * 7) % 12).padStart(2, "0")}`,
  application: "shop",
  time: `2026-03-${String(1 + ((at * 5) % 24)).padStart(2, "0")}T10:00:00Z`,
}));

test("a template says what it does to each table, along each path", async () => {
  const catalog = await appWith(sqlFixture("workload/two-paths-to-a-table"));
  expect(usesOf(await reportOf(["exec P"], catalog))).toMatchObject([
    { table: "T", via: ["P", "V"], S: ["a"], updated: [], deletes: false },
    { table: "T", via: ["P"], S: [], W: ["c"], updated: ["b"], deletes: true },
    { table: "V", via: ["P"], S: ["x"] },
  ]);
});

test("a template that cannot be seen into says so, and still names what it calls", async () => {
  const report = await reportOf(["exec Run @x"], await appWith("create proc Run @s varchar(99) as exec (@s)"));
  expect([report.templates.items[0].incomplete, usesOf(report)[0].table]).toEqual([true, "Run"]);
});

test("a template's clients and last time do not depend on the order or the parts of the log", async () => {
  const whole = await reportOf(SENT);
  const [{ clients, moreClients, last }] = whole.templates.items;
  expect([clients.length, clients[9].login, moreClients]).toEqual([10, "user09", true]);
  expect(last).toMatch(/^2026-03-24/);
  expect(await reportOf(SENT.toReversed())).toEqual(whole);
  expect(await mergeReports([await reportOf(SENT.slice(0, 7)), await reportOf(SENT.slice(7))])).toEqual(whole);
});

test("a share names no client unless asked", async () => {
  const report = await reportOf(SENT);
  expect(JSON.stringify(forSharing(report, { examples: true, clients: false }))).not.toMatch(/user0|shop|lients/);
  expect(forSharing(report, { examples: true, clients: true })).toEqual(report);
});

test("a template of which one part gives no uses has none, rather than too few", async () => {
  const old = JSON.parse(readFileSync(fixture("report-v2.json"), "utf8"));
  const fresh = await reportOf(SENT);
  old.templates.items[0].template = fresh.templates.items[0].template;
  for (const parts of [
    [old, fresh],
    [fresh, old],
  ])
    expect(Object.keys((await mergeReports(parts)).templates.items[0])).toEqual([
      "template",
      "count",
      "rows",
      "elapsed",
    ]);
});

test("the uses of templates that are cut go with them", async () => {
  const common = Array.from({ length: 2 * TOP_LIST_LENGTH }, (_, at) => `select name as a${at >> 1} from Customer`);
  const { uses } = await reportOf(["select units from Stock", ...common]);
  expect(uses.map(({ table }) => table)).toEqual(["Customer"]);
});

test("a stored template may not point past the uses", async () => {
  await expect(mergeReports([{ ...(await reportOf(SENT)), uses: [] }])).rejects.toThrow(/past the end/);
});
