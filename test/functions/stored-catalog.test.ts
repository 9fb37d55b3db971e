import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { layOutCompiled } from "../../functions/compiled-upload.ts";
import { StoredCatalog } from "../../functions/stored-catalog.ts";
import { readText } from "../../logs/input/decode.ts";
import { indexedText } from "../../metadata/indexed-form.ts";
import { appWith, fixture, inChunks } from "../helpers.ts";
import { startWorker, TRUSTED } from "../worker.ts";

const { call, post, store } = await startWorker();
const stored = (text) => new StoredCatalog("x", new TextEncoder().encode(text));
const plain = (value) => JSON.parse(JSON.stringify(value));
const frozen = (name) => readFileSync(fixture(name), "utf8");

test.each([
  ["catalog-v1.json", JSON.stringify(JSON.parse(frozen("catalog-v1.json"))), "catalog-v1.json"],
  ["catalog-v2.json", JSON.stringify(JSON.parse(frozen("catalog-v2.json"))), "catalog-v2.json"],
  ["kv-catalog-v1.json", frozen("kv-catalog-v1.json"), "catalog-v2.json"],
])("KV's %s opens whole, and downloads as the file that it came from", async (_, text, file) => {
  const document = JSON.parse(frozen(file));
  expect(plain(stored(text).open().document)).toEqual(document);
  expect(JSON.parse(await stored(text).toBlob().text())).toEqual(document);
});

test("only the records that are asked for are decoded", async () => {
  const { document } = await appWith("create table [Цена 💶] (a int)\ngo\ncreate proc Last as select 1");
  const catalog = stored(indexedText(document).replace('"id":1,', '"id":?,')).open();
  expect([catalog.find("цена 💶").columns[0].name, catalog.findRoutine("last").name]).toEqual(["a", "Last"]);
  expect(() => catalog.find("customer").columns).toThrow(SyntaxError);
});

test("an upload is laid out alike however its JSON is spaced and its chunks fall", async () => {
  const { document } = await appWith(`create proc Odd as select '"],{\\'`);
  const { pieces } = await layOutCompiled(readText(inChunks(JSON.stringify(document, null, 2), 13)));
  expect(plain(stored(pieces.join("")).open().document)).toEqual(plain(document));
});

test("a compiled catalog of 5,000 tables and 20,000 procedures uploads and answers", async () => {
  const columns = Array.from({ length: 30 }, (_, at) => [`column${at}`, "int", 4, at + 1]);
  const objects = Array.from({ length: 5000 }, (_, at) => ({
    name: `T${at}`,
    kind: "table",
    id: at + 1,
    columns,
    uses: [],
  }));
  const routines = Array.from({ length: 20_000 }, (_, at) => ({
    name: `P${at}`,
    kind: "procedure",
    definition: {
      sql: `create proc P${at} as select column1 from T${at % 5000} -- ${"x".repeat(300)}`,
      quotedIdentifier: true,
    },
  }));
  const body = JSON.stringify({ format: "autoparse-catalog", version: 2, objects, synonyms: [], routines });
  const response = await call("/v1/catalogs/large", { method: "PUT", body, headers: TRUSTED });
  expect(await response.json()).toMatchObject({ tables: 5000, columns: 150_000 });
  expect(await (await post("/v1/access?catalog=large", "exec P19999", TRUSTED)).text()).toMatch(/T4999,column1,S/);
  expect(await (await post("/v1/report?catalog=large", "exec P1", TRUSTED)).json()).toMatchObject({ status: 413 });
});

test("a hint names other releases without their being in KV", async () => {
  for (const name of ["bestdr1", "bestdr7", "bestdr16"]) await store.delete(`catalog:${name}`);
  expect(await (await post("/v1/bypass?file=skipped", "select specClass from SpecObj")).text()).toMatch(
    /It is in bestdr1, bestdr7/,
  );
});
