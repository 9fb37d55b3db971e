import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { AxeBuilder } from "@axe-core/playwright";
import { expect, test } from "vitest";
import { createReport, formatReport, readCatalog } from "../../workload/index.ts";
import { overflowOf, startBrowser } from "../browser.ts";
import { fixture, scratch, sqlFixture } from "../helpers.ts";

const open = await startBrowser();

async function show(report, options = {}) {
  const folder = scratch({ "report.html": await formatReport(report, "html", { examples: true, clients: true }) });
  return (await open(pathToFileURL(join(folder, "report.html")).href, options)).page;
}

const reportOf = async (schema, log) =>
  createReport(JSON.stringify(log), { catalog: await readCatalog([{ name: "s", content: schema }]) });

const shop = await reportOf(sqlFixture("site/shop-schema"), [
  { sql: "exec Find 1", login: "web", application: "Shop", time: "2026-03-01T10:00:00Z", rows: 6000 },
  { sql: "exec Find 2", login: "web", application: "Shop", time: "2026-03-04T11:30:00Z" },
  { sql: "update Customer set phone = '1' where id = 2" },
  { sql: "select oops, fax from Customer" },
]);

const view = (page) => page.locator(".ap-view");
const follow = (page, name) => view(page).getByRole("link", { name, exact: true }).first().press("Enter");
const expectFocusOn = (page, title) =>
  expect.poll(() => page.locator("h2:focus").allTextContents(), { timeout: 10_000 }).toEqual([title]);

async function visit(page, fragment) {
  await page.evaluate(
    (hash) =>
      new Promise((done) => {
        addEventListener("hashchange", () => requestAnimationFrame(done), { once: true });
        location.hash = hash;
      }),
    fragment,
  );
  return view(page).innerText();
}

const menuOf = (page) => page.locator(".ap-menu a").evaluateAll((links) => links.map(({ hash }) => hash));

test("go from the first screen to a column, to a template that uses it, and back, by keyboard", async () => {
  const page = await show(shop);
  expect(await view(page).innerText()).toMatch(/fax\s+doubtful\s+phone\s+written/);
  await follow(page, "Customer");
  await expectFocusOn(page, "Customer");
  await follow(page, "email");
  await expectFocusOn(page, "Customer.email");
  expect(await view(page).locator("tbody").innerText()).toMatch(
    /2\s+S\s+2026-03-04 11:30\s+exec find \?\s+Through Find, Contact\s+Sent by web \(Shop\)/,
  );
  const { page: colleague } = await open(page.url());
  expect(await colleague.locator("h2").textContent()).toBe("Customer.email");

  await follow(page, "exec find ?");
  await expectFocusOn(page, "Template 1");
  expect(await view(page).innerText()).toMatch(/Customer\s+email\s+S\s+Find, Contact/);
  for (const title of ["Customer.email", "Customer", "Overview"]) {
    await page.goBack();
    await expectFocusOn(page, title);
  }
});

test("one search finds every kind of thing, and is one step back", async () => {
  const page = await show(shop);
  const box = page.getByLabel("Search the report");
  const groups = () => view(page).locator("h3").allInnerTexts();
  await box.fill("find");
  await expect.poll(groups).toEqual(["Modules", "Templates"]);
  await box.fill("customer");
  await box.press("Enter");
  await expectFocusOn(page, "Search");
  expect(await groups()).toEqual(["Tables and views", "Columns", "Templates"]);
  await page.goBack();
  await expectFocusOn(page, "Overview");
});

test.each([
  ["light", 1280],
  ["dark", 380],
])("axe finds nothing in any view, %s at %i px", async (colorScheme, width) => {
  const page = await show(shop, { colorScheme, viewport: { width, height: 800 } });
  const subjects = ["object&object=Customer", "object&object=Find", "object&object=Legacy", "template&template=1"];
  const others = ["column&object=Customer&column=email", "column&object=Customer&column=phone", "search&query=c", "x"];
  for (const fragment of [...(await menuOf(page)), ...[...subjects, ...others].map((rest) => `#view=${rest}`)]) {
    await visit(page, fragment);
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    const found = violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
    expect([fragment, found, await overflowOf(page)]).toEqual([fragment, [], 0]);
  }
});

test("hostile names stay text and still navigate", async () => {
  const names = ["<img src=x onerror=window.ran=1>", "a#b", "a/b", "100%", "%41&view=x+y", "__proto__"];
  const columns = names.map((name) => `[${name}] int`).join();
  const schema = names.map((name) => `create table [${name}] (${columns})`).join("\n");
  const page = await show(
    await reportOf(
      schema,
      names.map((name) => ({ sql: `select [${name}] from [${name}]`, login: name })),
    ),
  );
  for (const name of names) {
    await visit(page, "#view=tables");
    await follow(page, name);
    await expectFocusOn(page, name);
    await view(page).locator("tbody").getByRole("link", { name, exact: true }).press("Enter");
    await expectFocusOn(page, `${name}.${name}`);
    await page.reload();
    expect(await view(page).innerText()).toContain(`Sent by ${name}`);
    expect(await page.evaluate(() => [window.ran, document.images.length])).toEqual([undefined, 0]);
  }
  for (const fragment of ["#view=__proto__", "#view=object&object=%", "#view=template&template=length"])
    expect(await visit(page, fragment)).toContain("Not in this report");
});

test.each(["report-v1.json", "report-v2.json", "share-v1.json"])(
  "%s opens, and says what it does not say",
  async (name) => {
    const stored = JSON.parse(readFileSync(fixture(name), "utf8"));
    const report = stored.report ?? stored;
    const page = await show(report);
    for (const fragment of await menuOf(page)) expect(await visit(page, fragment)).not.toMatch(/undefined|NaN/);
    const table = report.tables.find(({ columns }) => columns.length > 0);
    expect(await visit(page, `#view=column&object=${table.name}&column=${table.columns[0].name}`)).toContain(
      "This report does not say which templates use it.",
    );
    expect(await visit(page, "#view=template&template=1")).toContain(
      "This report does not say which columns it touches.",
    );
  },
);

test("a column's page says when the list of templates is cut", async () => {
  const page = await show({ ...shop, templates: { items: [], missed: 2 } });
  expect(await visit(page, "#view=column&object=Customer&column=email")).toContain("others may use it too");
});
