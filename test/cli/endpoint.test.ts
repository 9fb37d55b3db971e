import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { CLI } from "../helpers.ts";

const LIST = JSON.stringify({ catalogs: [{ name: "shop", tables: 1, views: 0, functions: 0, columns: 2 }] });

/** Runs `catalog list` against a server that gives these answers in turn. */
async function listWith(...answers) {
  const server = createServer((_, response) => {
    const [status, headers, body] = answers.length > 1 ? answers.shift() : answers[0];
    response.writeHead(status, headers).end(body);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await once(server, "listening");
  const env = { ...process.env, AUTOPARSE_ENDPOINT: `http://127.0.0.1:${server.address().port}` };
  return new Promise((resolve) =>
    execFile(process.execPath, [CLI, "catalog", "list"], { env }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

const BUSY = [503, { "Retry-After": "0" }, '{"detail":"The Worker is busy."}'];

test("catalog list asks the endpoint in the environment, and tries again while that is busy", async () => {
  expect(await listWith(BUSY, BUSY, [200, {}, LIST])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("shop"),
  });
  expect(await listWith(BUSY)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("503: The Worker is busy."),
  });
});

test("a token that was not accepted gets a warning", async () => {
  expect((await listWith([200, { "AutoParse-Token": "wrong" }, LIST])).stderr).toMatch(/did not accept the token/);
});

test.each(["error code: 1102", "<h1><span>Error</span>\n<span>1102</span></h1>", '{"error_code":1102}'])(
  "Cloudflare's %j is explained",
  async (body) => {
    expect((await listWith([503, {}, body])).stderr).toMatch(/limit of CPU time or memory/);
  },
);
