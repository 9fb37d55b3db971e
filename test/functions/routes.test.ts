import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { cli, linesOf, SAMPLE } from "../helpers.ts";
import { startWorker } from "../worker.ts";

const { call, post } = await startWorker();
const sample = readFileSync(SAMPLE);

test("a gzipped log gives the command line's bytes, and headers that count the skips", async () => {
  const response = await post("/v1/bypass", gzipSync(sample));
  expect(await response.text()).toBe(cli(["bypass", SAMPLE]).stdout);
  expect(Object.fromEntries(response.headers)).toMatchObject({
    "autoparse-entries": "118",
    "autoparse-skipped": "5",
    "autoparse-catalog": "bestdr16",
  });
});

test("parse answers one document, or JSON Lines on request", async () => {
  const { results, summary } = await (await post("/v1/parse", sample)).json();
  const lines = await (await post("/v1/parse", sample, { Accept: "application/x-ndjson" })).text();
  expect(linesOf(lines).map((line) => JSON.parse(line))).toEqual(results);
  expect(summary).toMatchObject({ entries: results.length, skipped: 5 });
});

test("the bundled catalogs are listed", async () => {
  const { catalogs } = await (await call("/v1/catalogs")).json();
  expect(catalogs.map(({ name }) => name).sort()).toEqual(["bestdr1", "bestdr16", "bestdr19", "bestdr7"]);
});

test("the site is served", async () => {
  expect(await (await call("/quick-start/")).text()).toContain("npm start");
});

test.each([
  ["/v1/bypass?catalog=nope", 404, /bestdr1/],
  ["/v1/bypass?lenient=maybe", 400, /lenient/],
  ["/v1/bypass?lenint=true", 400, /lenint/],
  ["/v1/bypass?input-format=csv", 400, /header/],
  ["/v1/nope", 404, /route/],
])("%s is a problem", async (path, status, detail) => {
  const response = await post(path, "select 1");
  expect(response.headers.get("Content-Type")).toBe("application/problem+json");
  expect(await response.json()).toMatchObject({ status, detail: expect.stringMatching(detail) });
});

test("under strict, a skip makes the answer a 422", async () => {
  const response = await post("/v1/bypass?strict=true", sample);
  expect(await response.json()).toMatchObject({ status: 422, summary: { skipped: 5 } });
});

const wide = "select * from PhotoObj\n".repeat(1000);

test("a long answer streams whole", async () => {
  const response = await post("/v1/bypass", wide);
  expect(response.headers.get("AutoParse-Entries")).toBeNull();
  expect(linesOf(await response.text())).toHaveLength(1000);
});

test("a long answer that fails midway is broken off", async () => {
  const response = await post("/v1/bypass?strict=true", `${wide}select nothing from PhotoObj\n`, {
    "Accept-Encoding": "identity",
  });
  expect(response.status).toBe(200);
  await expect(response.text()).rejects.toThrow();
});

test("who answers each of, and a parameter that takes one value warns of a second", async () => {
  const response = await post(
    "/v1/who?of=Star.ra&of=Star.dec&format=json&catalog=bestdr1&catalog=bestdr7",
    "select ra from Star",
  );
  const documents = (await response.text())
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(documents.map(({ of, templates }) => [of, templates.length])).toEqual([
    ["Star.ra", 1],
    ["Star.dec", 0],
  ]);
  expect(["Content-Type", "AutoParse-Warnings"].map((name) => response.headers.get(name))).toEqual([
    "application/x-ndjson",
    "1",
  ]);
});

test("an entry whose tree would not fit in an isolate is skipped", async () => {
  const { results } = await (
    await post("/v1/parse", `select ${"z+".repeat(400_000)}z from SpecObj\nselect z from SpecObj`)
  ).json();
  expect(results.map(({ error }) => error?.code)).toEqual(["limit", undefined]);
});
