import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { expectAccessible, overflowOf, startBrowser } from "../browser.ts";
import { hostile, SAMPLE, scratch } from "../helpers.ts";
import { startWorker, TOKEN } from "../worker.ts";

const { url } = await startWorker();
const open = await startBrowser();
const eventually = (read) => expect.poll(read, { timeout: 20_000 });

async function playground(options = {}) {
  const opened = await open(`${url}/playground/`, options);
  await opened.page.locator(".ap-mark").first().waitFor();
  return opened;
}

async function type(page, sql) {
  await page.getByRole("textbox", { name: "T-SQL query" }).click();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.type(sql);
}

/** Drops files, given as a name and its bytes, then another name, and so on. */
async function drop(page, ...files) {
  const dataTransfer = await page.evaluateHandle(
    (parts) => {
      const transfer = new DataTransfer();
      for (let at = 0; at < parts.length; at += 2)
        transfer.items.add(new File([Uint8Array.from(atob(parts[at + 1]), (char) => char.charCodeAt(0))], parts[at]));
      return transfer;
    },
    files.map((part, at) => (at % 2 === 0 ? part : Buffer.from(part).toString("base64"))),
  );
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
}

async function share(page) {
  await page.getByLabel("Token").fill(TOKEN);
  await page.getByRole("button", { name: "Share", exact: true }).click();
  return page.locator("#links a").getAttribute("href");
}

const marks = (page) =>
  page.locator(".ap-mark").evaluateAll((nodes) => nodes.map((node) => `${node.textContent} ${node.dataset.role}`));
const go = (page, view) =>
  page.getByRole("navigation", { name: "Report" }).getByRole("link", { name: view, exact: true }).click();

test("type a query, drop a log, share it, and open the link with no token", async () => {
  const { page, seen } = await playground();
  await type(page, "select ra, dbo.fPhotoTypeN(type) from PhotoObj where dec > 0");
  await eventually(() => marks(page)).toEqual(["ra S", "type F", "dec W"]);
  await page.getByRole("tab", { name: "cnt", exact: true }).click();
  await eventually(() => page.getByRole("tabpanel").innerText()).toContain(
    "select count_big(*) from PhotoObj where dec > 0",
  );

  await drop(page, "log.csv.gz", gzipSync(readFileSync(SAMPLE)));
  await eventually(() => page.locator(".ap-figures").first().allInnerTexts()).toEqual([
    expect.stringMatching(/118\s+5 skipped/),
  ]);
  await expectAccessible(page);
  expect(seen.requests.filter((request) => request.method() !== "GET" || request.url().includes("/v1/"))).toEqual([]);

  const link = await share(page);
  expect(seen.requests.at(-1).postData()).not.toContain("sysobjects");
  for (const colorScheme of ["light", "dark"]) {
    const { page: colleague } = await open(link, { colorScheme, viewport: { width: 360, height: 740 } });
    expect(await colleague.locator(".ap-figures").first().innerText()).toMatch(/118\s+5 skipped/);
    await go(colleague, "Columns");
    await eventually(() => colleague.locator(".ap-chart > svg").count()).toBe(1);
    expect(await overflowOf(colleague)).toBe(0);
    await expectAccessible(colleague);
  }

  await page.getByRole("button", { name: "Withdraw" }).click();
  await eventually(async () => (await fetch(link)).status).toBe(404);
});

test("errors show in place, names complete, and a link carries the query", async () => {
  const { page } = await playground({ colorScheme: "dark" });
  await expectAccessible(page);
  await type(page, "select 1 from galaxy g where g.petroR5");
  await page.getByRole("option", { name: "petroR50_r", exact: true }).waitFor();
  await type(page, "select petroMagr from Galaxy ");
  await eventually(() => page.locator(".cm-lintRange-error").allInnerTexts()).toEqual(["petroMagr"]);
  expect(await page.locator("#query-notice").innerText()).toContain("Did you mean petroMag_r?");

  await page.getByLabel("Catalog").selectOption("bestdr7");
  await type(page, "select specClass from SpecObj ");
  await page.getByRole("button", { name: "Copy a link" }).click();
  const { page: other } = await open(page.url());
  await eventually(() => marks(other)).toEqual(["specClass S"]);
});

test("the report's tables sort and filter from the keyboard", async () => {
  const { page } = await playground();
  await page.getByRole("button", { name: "Try the sample log" }).click();
  await go(page, "Tables");
  const tables = page.locator(".ap-view .ap-table").first();
  const names = () => tables.locator("tbody td:first-child").allInnerTexts();
  await tables.getByRole("button", { name: "bytes" }).press("Enter");
  expect((await names())[0]).toBe("Star");
  await tables.getByRole("searchbox").fill("spec");
  expect(await names()).toEqual(["SpecObj"]);
});

test("a long log shows progress and can be cancelled, and a bad one says why", async () => {
  const { page } = await playground();
  await drop(page, "long.gz", gzipSync("select * from PhotoObj\n".repeat(3_000_000)));
  await eventually(() => page.locator("#progress-text").innerText()).toMatch(/: [1-9]/);
  await page.getByRole("button", { name: "Cancel" }).click();
  expect([await page.locator("#log-notice").innerText(), await page.locator("#result").isVisible()]).toEqual([
    "Cancelled.",
    false,
  ]);
  await drop(page, "log.xlsx", Buffer.from("PK\x03\x04...."));
  await eventually(() => page.locator("#log-notice").innerText()).toContain("Excel workbook");
});

test("markup and formulas stay text in the playground, a share and the downloads", async () => {
  const { page } = await playground();
  await page
    .getByLabel("Open a schema")
    .setInputFiles({ name: "<b>.sql", mimeType: "text/plain", buffer: Buffer.from(hostile.schema) });
  await eventually(() => page.getByLabel("Catalog").inputValue()).toBe("own");
  await page.getByRole("textbox", { name: "T-SQL query" }).fill(hostile.log.split("\n")[0]);
  await eventually(() => page.getByRole("tabpanel").innerText()).toContain("</script>.=cmd()");
  await drop(page, "<img src=x>.log", hostile.log);
  await page.getByLabel("With the text of skipped entries").check();

  const folder = scratch();
  for (const format of ["HTML", "CSV"]) {
    const [file] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("button", { name: format }).click(),
    ]);
    await file.saveAs(join(folder, file.suggestedFilename()));
  }
  expect(readFileSync(join(folder, "report.csv"), "utf8")).not.toMatch(/(^|[,;])"?=cmd/m);

  const others = [await open(await share(page)), await open(pathToFileURL(join(folder, "report.html")).href)];
  for (const view of [page, ...others.map((other) => other.page)]) {
    await go(view, "Columns");
    await eventually(() => view.locator(".ap-chart > svg").count()).toBe(1);
    expect(await view.locator(".ap-table").innerText()).toContain("</script><script>window.ran=1</script>");
    expect(await view.evaluate(() => [window.ran, document.querySelectorAll(".ap :is(img, script)").length])).toEqual([
      undefined,
      0,
    ]);
  }
});

test("the sample application shows a call's accesses, reads a capture and tries a migration", async () => {
  const { page } = await playground();
  await page.getByLabel("Example").selectOption("App: a call that fires a trigger");
  await eventually(() => page.locator("#output").textContent()).toMatch(
    /BalanceLog\.was\s*insert\s*EndTrip › Charge › LogBalance/,
  );
  await eventually(() => page.locator("#impact").textContent()).toMatch(/SignUp \(procedure\)/);
  await page.getByRole("button", { name: "Try the sample application's capture" }).click();
  await eventually(() => page.locator("#log-notice").textContent()).toMatch(/Read as Extended Events/);
  await page.getByLabel("What will this change break?").fill("alter table Rider drop column phone");
  await eventually(() => page.locator("#impact").textContent()).toMatch(/^3 templates break; 1 module fails/);
  await expectAccessible(page);
  await page.getByLabel("What will this change break?").fill("alter table Rider drop column fone");
  await eventually(() => page.locator("#change-notice").textContent()).toMatch(/Rider has no column fone/);
});

test("several dropped files are one log, and a schema's warnings all show while it is chosen", async () => {
  const { page } = await playground();
  const procedures = Array.from({ length: 7 }, (_, at) => `create proc P${at} as select a from Gone\ngo\n`);
  const buffer = Buffer.from(`create table T (a int)\ngo\n${procedures.join("")}`);
  await page.getByLabel("Open a schema").setInputFiles({ name: "s.sql", mimeType: "text/plain", buffer });
  await page.locator("#catalog-notice").getByText("2 more").click();
  expect(await page.locator("#catalog-notice").innerText()).toMatch(/procedure P0 .*procedure P6 /s);
  await drop(page, "10.log", "select a from T\nexec P1", "2.log", "select secret from T");
  await eventually(() => page.locator(".ap-figures").first().allInnerTexts()).toEqual([
    expect.stringMatching(/3\s+1 skipped/),
  ]);
  await expectAccessible(page);
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: "HTML" }).click()]);
  expect(readFileSync(await file.path(), "utf8")).not.toContain("secret");
  await page.getByLabel("Catalog").selectOption("bestdr7");
  await eventually(() => page.locator("#catalog-notice").isVisible()).toBe(false);
});
