import { once } from "node:events";
import { existsSync, globSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { ROOT } from "../../scripts/tools.ts";
import { expectAccessible, overflowOf, startBrowser } from "../browser.ts";

const DIST = join(ROOT, "site/dist");
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
const fileOf = (pathname) => join(DIST, pathname.endsWith("/") ? `${pathname}index.html` : pathname);

// A plain static host, with no Worker behind it.
const server = createServer((request, response) => {
  const file = fileOf(new URL(request.url, "http://host").pathname);
  if (!existsSync(file)) response.writeHead(404).end();
  else
    response
      .writeHead(200, { "Content-Type": TYPES[extname(file)] ?? "application/octet-stream" })
      .end(readFileSync(file));
}).listen(0, "127.0.0.1");
await once(server, "listening");
afterAll(() => server.close());

const site = `http://127.0.0.1:${server.address().port}`;
const open = await startBrowser();
const eventually = (read) => expect.poll(read, { timeout: 20_000 });

test("every link and anchor of every page leads somewhere, and nothing loads from another host", () => {
  const pages = globSync("**/*.html", { cwd: DIST });
  const faults = pages.flatMap((page) =>
    [
      ...readFileSync(join(DIST, page), "utf8").matchAll(/<(a|link|script|img)\b[^>]*?\b(?:href|src)="([^"]+)"/g),
    ].flatMap(([, tag, link]) => {
      const { origin, pathname, hash } = new URL(link, `${site}/${page}`);
      if (origin !== site) return tag === "a" ? [] : `${page} loads ${link}`;
      const found =
        existsSync(fileOf(pathname)) &&
        (hash === "" || readFileSync(fileOf(pathname), "utf8").includes(`id="${decodeURIComponent(hash.slice(1))}"`));
      return found ? [] : `${page} links to ${link}`;
    }),
  );
  expect(pages.length).toBeGreaterThan(50);
  expect(faults).toEqual([]);
});

test("the README's links lead to files", () => {
  const links = [...readFileSync(join(ROOT, "README.md"), "utf8").matchAll(/\]\((?!http)([^)]+)\)/g)].map(
    ([, link]) => link,
  );
  expect(links.length).toBeGreaterThan(5);
  expect(links.filter((link) => !existsSync(join(ROOT, link)))).toEqual([]);
});

test.each(["/", "/manual/roles/", "/reference/modes/", "/api/functions/parselog/"])(
  "%s is accessible, and fits a phone",
  async (path) => {
    const { page } = await open(site + path, { viewport: { width: 380, height: 800 } });
    expect(await overflowOf(page)).toBe(0);
    await page.setViewportSize({ width: 1400, height: 900 });
    await expectAccessible(page);
  },
);

test("search finds the manual and the API reference", async () => {
  const { page } = await open(`${site}/quick-start/`);
  await page.getByRole("button", { name: "Search" }).click();
  for (const [words, path] of [
    ["mergeReports", "/api/functions/mergereports/"],
    ["INFORMATION_SCHEMA", "/manual/your-schema/"],
  ]) {
    await page.getByRole("dialog").locator("input").fill(words);
    await page.locator(`dialog a[href^="${path}"]`).first().waitFor();
    expect(await page.getByRole("dialog").innerText()).toContain(words);
  }
});

test("the member table filters, sorts, links and exports", async () => {
  const { page } = await open(`${site}/api/members/`);
  const links = page.locator("#members tbody a");
  for (const link of await links.evaluateAll((nodes) => nodes.map((node) => node.pathname)))
    expect([link, existsSync(fileOf(link))]).toEqual([link, true]);
  await page.getByLabel("Owner").selectOption("Skip");
  await page.getByRole("button", { name: "name", exact: true }).click();
  expect(await links.allInnerTexts()).toEqual(["code", "column", "hint", "line", "message"]);
  await page.getByLabel("Owner").selectOption("Any");
  await page.getByLabel("Kind").selectOption("Function");
  await page.getByLabel("Filter members").fill("merge");
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Export CSV" }).click(),
  ]);
  expect(readFileSync(await file.path(), "utf8")).toMatch(
    /^kind,module,owner,name,summary\r\nFunction,autoparse,,mergeReports,Merges .*\r\n$/,
  );
});

test("the model and the printable page hold every export", async () => {
  const names = JSON.parse(readFileSync(fileOf("/api/model.json"), "utf8")).children.map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(Object.keys(await import("../../workload/index.ts"))));
  const { page } = await open(`${site}/api/print/`);
  expect(await page.locator(".sl-markdown-content h2").allInnerTexts()).toEqual(expect.arrayContaining(names));
});

test("the diagrams are drawn, and link to one another", async () => {
  const { page } = await open(`${site}/reference/grammar/`);
  const select = page.locator("#select + .railroad");
  expect(await select.locator("text").allTextContents()).toEqual(expect.arrayContaining(["SELECT", "WHERE", "HAVING"]));
  await select.locator("a", { hasText: "fromClause" }).click();
  expect(page.url()).toContain("#fromClause");
});

test("the playground works without the Worker", async () => {
  const { page } = await open(`${site}/playground/`);
  await page.getByRole("button", { name: "Try the sample log" }).click();
  await eventually(() => page.getByRole("heading", { name: "Heaviest templates" }).count()).toBe(1);
});
