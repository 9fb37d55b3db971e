import { execFile } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { catalogRecord, layOut } from "../../functions/catalog-record.ts";
import { CATALOG_FRESH_SECONDS, MAX_SCHEMA_LENGTH } from "../../functions/limits.ts";
import { compileCatalog } from "../../schema/files.ts";
import { CLI, filesIn, fixture, PRICE_1251 } from "../helpers.ts";
import { startWorker, TOKEN, TRUSTED } from "../worker.ts";

const worker = await startWorker();
const unset = await startWorker({ secrets: { AUTOPARSE_TOKEN: "" } });
const closed = await startWorker({ vars: { AUTOPARSE_REQUIRE_TOKEN: "true" } });

const put = (name, body) => worker.call(`/v1/catalogs/${name}`, { method: "PUT", body, headers: TRUSTED });
const star = async (name) => (await worker.post(`/v1/bypass?catalog=${name}`, "select * from T", TRUSTED)).text();
const recordOf = async (name, content) =>
  catalogRecord(name, layOut((await compileCatalog([{ name, content }])).document));

async function plant({ store }, name, content) {
  const { key, bytes, metadata } = await recordOf(name, content);
  await store.put(key, bytes, { metadata });
}

test("a catalog is uploaded, replaced, kept whole by a failed upload, and deleted", async () => {
  expect((await put("Shop", "create table T (a int)")).status).toBe(201);
  expect(await star("shop")).toBe("1,0,T:A(S),$$\n");
  const replaced = await put("shop", "create table T (b int) create view V as select * from Missing");
  expect(await replaced.json()).toMatchObject({ tables: 1, warnings: [expect.stringContaining("V")] });
  expect((await put("shop", "nonsense")).status).toBe(400);
  expect(await star("shop")).toBe("1,0,T:B(S),$$\n");

  await put("copy", await (await worker.call("/v1/catalogs/shop", { headers: TRUSTED })).text());
  expect(await star("copy")).toBe("1,0,T:B(S),$$\n");

  expect((await worker.call("/v1/catalogs/shop", { method: "DELETE", headers: TRUSTED })).status).toBe(204);
  expect(JSON.parse(await star("shop")).status).toBe(404);
});

test("uploads, modes and shares take an encoding", async () => {
  const { schema, log, line } = PRICE_1251;
  expect((await (await put("garbled", schema)).json()).warnings).toEqual([expect.stringContaining("--encoding")]);
  expect((await put("sklad?encoding=klingon", schema)).status).toBe(400);
  expect((await (await put("sklad?encoding=1251", schema)).json()).warnings).toEqual([]);
  expect(await (await worker.post("/v1/bypass?catalog=sklad&encoding=cp1251", log, TRUSTED)).text()).toBe(`${line}\n`);
  const share = await worker.post("/v1/shares?catalog=sklad&encoding=1251", log, TRUSTED);
  expect(share.headers.get("AutoParse-Skipped")).toBe("0");
  const { paths } = await (await worker.call("/v1/openapi.json")).json();
  expect(paths["/v1/catalogs/{name}"].put.parameters.map(({ name }) => name).sort()).toEqual([
    "encoding",
    "name",
    "var",
  ]);
});

test.each([
  ["932", "\x95\x5c", "表"],
  ["936", "\xbc\xdb", "价"],
  ["949", "\x8c\x63\xb0\xa1", "똠가"],
  ["950", "\xb3\x5c", "許"],
])("workerd reads code page %s", async (encoding, bytes, text) => {
  const answer = await worker.post(`/v1/parse?encoding=${encoding}`, Buffer.from(`select '${bytes}'`, "latin1"));
  expect((await answer.json()).results[0].sql).toBe(`select '${text}'`);
});

test("a CSV folder is uploaded as multipart", async () => {
  const form = new FormData();
  for (const { name, content } of filesIn(fixture("cases/schema"))) form.append("file", new Blob([content]), name);
  expect(await (await put("folder", form)).json()).toMatchObject({ tables: 5, views: 1, functions: 3 });
});

test("a schema too long for an isolate's memory is refused", async () => {
  expect((await put("long", `create table T (a int)${" ".repeat(MAX_SCHEMA_LENGTH)}`)).status).toBe(413);
});

test("bundled and malformed names are refused", async () => {
  expect([
    (await put("BestDR7", "create table T (a int)")).status,
    (await put("a%0Ab", "create table T (a int)")).status,
  ]).toEqual([409, 400]);
});

test("a catalog that another isolate replaced is stale no longer than stated", async () => {
  await put("moving", "create table T (old int)");
  await plant(worker, "moving", "create table T (new int)");
  await sleep(CATALOG_FRESH_SECONDS * 1000 + 100);
  expect(await star("moving")).toBe("1,0,T:NEW(S),$$\n");
});

describe.each([
  ["no token", worker, {}],
  ["a wrong token", worker, { Authorization: `Bearer ${TOKEN}x` }],
  ["an empty token where none is set", unset, { Authorization: "Bearer " }],
  ["any token where none is set", unset, TRUSTED],
])("%s", (_, target, headers) => {
  const send = async (method, path, body) => {
    const response = await target.call(path, { method, body, headers });
    return { status: response.status, text: await response.text() };
  };

  test("cannot write", async () => {
    await plant(target, "secret", "create table Payroll (salary int)");
    const before = await target.store.get("catalog:secret");
    expect((await send("PUT", "/v1/catalogs/secret", "create table T (a int)")).status).toBe(401);
    expect((await send("DELETE", "/v1/catalogs/secret")).status).toBe(401);
    expect(await target.store.get("catalog:secret")).toBe(before);
  });

  test("learns nothing of an uploaded catalog, even one that the isolate has cached", async () => {
    await plant(target, "secret", "create table Payroll (salary int)");
    await target.post("/v1/bypass?catalog=secret", "select 1", TRUSTED);
    for (const [method, path, body] of [
      ["GET", "/v1/catalogs/§"],
      ["DELETE", "/v1/catalogs/§"],
      ["POST", "/v1/funcmeta?catalog=§"],
      ["POST", "/v1/parse?catalog=§", "select * from Payroll"],
    ]) {
      const real = await send(method, path.replace("§", "secret"), body);
      expect(real).toEqual(await send(method, path.replace("§", "absent"), body));
      expect(real.status).toBe(method === "DELETE" ? 401 : 404);
    }
    const others = [
      await send("GET", "/v1/catalogs"),
      await send("POST", "/v1/parse", "dbname,sql\nsecret,select salar from Payrol"),
    ];
    for (const { text } of others) expect(text).not.toMatch(/secret|Payroll|salary/i);
  });
});

test("a setting makes parsing need the token", async () => {
  expect([
    (await closed.post("/v1/bypass", "select 1")).status,
    (await closed.post("/v1/bypass", "select 1", TRUSTED)).status,
  ]).toEqual([401, 200]);
});

test("fifty clients at once, on different catalogs, each get their own answer", async () => {
  const clients = Array.from({ length: 50 }, (_, index) => index);
  await Promise.all(clients.map((index) => plant(worker, `team${index}`, `create table T (c${index} int)`)));
  const answers = clients.map(async (index) =>
    (await worker.post(`/v1/bypass?catalog=team${index}`, "select * from T\n".repeat(5000), TRUSTED)).text(),
  );
  expect(await Promise.all(answers)).toEqual(clients.map((index) => `1,0,T:C${index}(S),$$\n`.repeat(5000)));
});

test("the command line pushes and lists", async () => {
  const command = (...args) =>
    promisify(execFile)(process.execPath, [CLI, "catalog", ...args, "--endpoint", worker.url], {
      env: { AUTOPARSE_TOKEN: TOKEN },
    });
  expect((await command("push", fixture("cases/schema.sql"), "--name", "sky")).stdout).toContain(
    "Pushed sky: 5 tables",
  );
  expect((await command("list")).stdout).toMatch(/^sky\s+5/m);
  await expect(command("push", fixture("cases/schema.sql"), "--token", "wrong")).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringContaining("401"),
  });
});

test("an upload takes values for its placeholders", async () => {
  const answer = await put("filled?var=a%3Dapp&var=b%3DT", "create table {a}.$(b) (id int)");
  expect((await answer.json()).warnings).toEqual([]);
  const lines = await worker.post("/v1/bypass?catalog=filled", "select id from app.T", TRUSTED);
  expect(await lines.text()).toBe("1,0,APP.T:ID(S),$$\n");
});
