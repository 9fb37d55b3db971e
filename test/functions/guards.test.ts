import { gzipSync } from "node:zlib";
import { expect, test, vi } from "vitest";
import { writeKv } from "../../functions/kv.ts";
import { MAX_BODY_BYTES, MAX_UNZIPPED_BYTES } from "../../functions/limits.ts";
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
