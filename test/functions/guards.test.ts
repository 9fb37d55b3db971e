import { gzipSync } from "node:zlib";
import { expect, test, vi } from "vitest";
import { unstable_readConfig } from "wrangler";
import * as z from "zod";
import { readKv, writeKv } from "../../functions/kv.ts";
import { LARGE_BODY_BYTES, MAX_BODY_BYTES, MAX_UNZIPPED_BYTES } from "../../functions/limits.ts";
import { logFailure } from "../../functions/problem.ts";
import { MODES } from "../../workload/modes/table.ts";
import { inChunks } from "../helpers.ts";
import { startWorker, TRUSTED } from "../worker.ts";

const { call, post, harness } = await startWorker();

const tooLong = Buffer.alloc(MAX_BODY_BYTES + 1, "\n");
test.each([
  ["with Content-Length", () => ({ body: tooLong })],
  ["without Content-Length", () => ({ body: inChunks(tooLong, 2 ** 16), duplex: "half" })],
  [
    "once unzipped",
    () => ({ body: Buffer.concat(Array(MAX_UNZIPPED_BYTES / MAX_BODY_BYTES).fill(gzipSync(tooLong))) }),
  ],
])("a body that is too large %s gets a 413", async (_, init) => {
  const response = await call("/v1/bypass", { method: "POST", ...init() });
  expect(await response.json()).toMatchObject({ status: 413, detail: expect.stringContaining("command line") });
});

test("anonymous calls are limited by address, and the token lifts the limit", async () => {
  const headers = { "CF-Connecting-IP": "192.0.2.1" };
  const { ANONYMOUS } = await harness.getWorker().getEnv();
  // The limit's minute may turn over between using it up and the call, so there is a second try.
  let response = new Response();
  for (let tries = 0; tries < 3 && response.status !== 429; tries++) {
    for (let calls = 0; calls < 7000 && (await ANONYMOUS.limit({ key: headers["CF-Connecting-IP"] })).success; calls++);
    response = await post("/v1/bypass", "select 1", headers);
  }
  expect([response.status, response.headers.get("Retry-After")]).toEqual([429, "60"]);
  expect((await post("/v1/bypass", "select 1", { ...headers, ...TRUSTED })).status).toBe(200);
  expect((await post("/v1/bypass", "select 1")).status).toBe(200);
});

test("answers, problems and pages carry security headers, and other origins may call", async () => {
  for (const response of [await post("/v1/bypass", "select 1"), await call("/v1/bypass"), await call("/")]) {
    expect(response.headers.get("X-Content-Type-Options")).toBe("nosniff");
    expect(response.headers.get("Content-Security-Policy")).toContain("default-src");
  }
  const preflight = await call("/v1/catalogs/x", {
    method: "OPTIONS",
    headers: {
      Origin: "https://example.org",
      "Access-Control-Request-Method": "PUT",
      "Access-Control-Request-Headers": "authorization",
    },
  });
  expect(Object.fromEntries(preflight.headers)).toMatchObject({
    "access-control-allow-origin": "*",
    "access-control-allow-headers": "authorization",
  });
  expect((await call("/v1/bypass")).status).toBe(405);
});

test("OpenAPI has every mode, and each example body is answered", async () => {
  const { openapi, paths } = await (await call("/v1/openapi.json")).json();
  expect(openapi).toBe("3.1.0");
  for (const { name } of MODES) {
    const { requestBody, parameters } = paths[`/v1/${name}`].post;
    const example = requestBody?.content["text/plain"]?.example;
    if (example === undefined) continue;
    const query = parameters
      .filter(({ required, schema }) => required || schema.example)
      .map((own) => `${own.name}=${own.schema.example ?? 1}`);
    expect([name, (await post(`/v1/${name}?${query.join("&")}`, example)).status]).toEqual([name, 200]);
  }
});

test("a logged failure does not quote the query", () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  logFailure(new Error("select secret\n    at night from T"));
  expect(log.mock.calls.join()).toContain("guards.test.ts");
  expect(log.mock.calls.join()).not.toMatch(/secret|night/);
  log.mockRestore();
});

test("a throttled KV write is tried again, then refused", async () => {
  const throttled = new Error("KV PUT failed: 429 Too Many Requests");
  const once = vi.fn().mockRejectedValueOnce(throttled).mockResolvedValue(undefined);
  await writeKv(once);
  expect(once).toHaveBeenCalledTimes(2);
  await expect(writeKv(() => Promise.reject(throttled))).rejects.toMatchObject({ status: 429 });
});

test("large calls without the token are rationed, however they come, and small ones go on", async () => {
  const large = Buffer.alloc(LARGE_BODY_BYTES + 1, "\n");
  const from = (last) => ({ "CF-Connecting-IP": `2001:db8::${last}` });
  const statuses = [];
  // The limit's minute may turn over on the way.
  while (statuses.length < 25 && statuses.at(-1) !== 429) {
    const response = await post("/v1/bypass", statuses.length % 2 ? gzipSync(large) : large, from(statuses.length));
    statuses.push(response.status);
    if (response.status === 429)
      expect((await response.json()).detail).toMatch(/send the token, or use the autoparse command line/);
  }
  expect(statuses.indexOf(429)).toBeGreaterThanOrEqual(10);
  const stars = Array.from({ length: 600 }, (_, at) => `select *, 1 a${at} from PhotoObj`).join("\n");
  let response = await post("/v1/parsable", stars, from(1));
  for (let tries = 0; tries < 11 && response.status !== 429; tries++)
    response = await post("/v1/parsable", stars, from(1));
  expect(response.status).toBe(429);
  expect((await post("/v1/bypass", "select 1", from(1))).status).toBe(200);
  expect((await post("/v1/bypass", large, { ...from(1), ...TRUSTED })).status).toBe(200);
});

test("a wrong token counts as none, and every answer says so", async () => {
  const wrong = { Authorization: "Bearer old" };
  const summary = await post("/v1/bypass?file=summary", "select ra from Star", wrong);
  expect([summary.status, summary.headers.get("AutoParse-Token")]).toEqual([200, "wrong"]);
  expect(await summary.text()).toMatch(/warning: The token that was sent is not this endpoint's/);
  expect(await (await post("/v1/bypass?catalog=shop", "select 1", wrong)).json()).toMatchObject({
    status: 404,
    detail: expect.stringMatching(/not this endpoint's/),
  });
  expect((await post("/v1/bypass", "select 1", TRUSTED)).headers.has("AutoParse-Token")).toBe(false);
});

test("a Content-Encoding other than gzip is refused", async () => {
  const response = await post("/v1/bypass", "select ra from Star", { "Content-Encoding": "br" });
  expect(await response.json()).toMatchObject({ status: 400, detail: expect.stringContaining('"br"') });
  expect(await (await post("/v1/bypass", gzipSync("select ra from Star"), { "Content-Encoding": "gzip" })).text()).toBe(
    "1,0,STAR:RA(S),$$\n",
  );
});

test("a merged report's catalog may be named anything", async () => {
  const report = await (await post("/v1/report", "select ra from Star")).json();
  const response = await post("/v1/report?merge=true", JSON.stringify({ ...report, catalogs: ["a\r\nb: Ц\ud800"] }));
  expect([response.status, response.headers.get("AutoParse-Catalog")]).toEqual([200, "a%0D%0Ab: %D0%A6%EF%BF%BD"]);
});

test("a failed KV read is a 503", async () => {
  const problem = await readKv(() => Promise.reject(new Error("KV GET failed: 500"))).catch((error) =>
    error.response(),
  );
  expect([problem.status, problem.headers.get("Retry-After")]).toEqual([503, "5"]);
});

test("old versions get no preview URL", () => {
  expect(unstable_readConfig({ config: "wrangler.toml" }).preview_urls).toBe(false);
});

test("real answers are of the statuses, media types and shapes that OpenAPI gives", async () => {
  const document = await (await call("/v1/openapi.json")).json();
  const log = "select ra from Star\nselect oops";
  const calls = [
    ...MODES.filter(({ name }) => /^(bypass|parse|access|report|who)$/.test(name)).flatMap(({ name, options }) => {
      const formats = options.find(({ flag }) => flag === "format")?.choices.map((format) => `format=${format}`) ?? [];
      const queries = ["", "file=summary", "file=skipped", "strict=true", "catalog=none", "oops=1", ...formats];
      return queries.map((query) => ["post", `/v1/${name}`, `?${name === "who" ? "of=Star&" : ""}${query}`, log]);
    }),
    ["put", "/v1/catalogs/{name}", "", "create table T (a int)"],
    ["get", "/v1/catalogs/{name}"],
    ["get", "/v1/catalogs"],
    ["post", "/v1/shares", "", log],
    ["get", "/v1/shares/{id}"],
    ["get", "/s/{id}"],
  ];
  for (const [method, path, query = "", body] of calls) {
    const response = await call(path.replace(/\{\w+\}/, "x") + query, {
      method: method.toUpperCase(),
      body,
      headers: TRUSTED,
    });
    const type = response.headers.get("Content-Type").split(";")[0];
    const { responses } = document.paths[path][method];
    const described = responses[response.status]?.content[type];
    expect([path + query, response.status, type, described && 503 in responses]).toEqual([
      path + query,
      response.status,
      type,
      true,
    ]);
    const text = await response.text();
    const schema = JSON.stringify({ ...described.schema, $defs: document.components.schemas });
    if (/[/+]json$/.test(type))
      z.fromJSONSchema(JSON.parse(schema.replaceAll("#/components/schemas/", "#/$defs/"))).parse(JSON.parse(text));
  }
});
