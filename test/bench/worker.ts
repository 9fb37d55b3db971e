// npm run bench:worker: times the Worker in workerd on this machine, against bestdr19, and watches its memory under load.

import { Agent, request } from "node:http";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { MAX_BODY_BYTES } from "../../functions/limits.ts";
import { ROOT } from "../../scripts/tools.ts";
import { textTable } from "../../workload/text-table.ts";
import { bundleWorker, startIsolates, TOKEN } from "./isolates.ts";
import { KINDS, makeLog, statementsOf } from "./logs.ts";

const FRESH = 20;
const QUERY = "/v1/bypass?catalog=bestdr19";
const NO_WORK = "/v1/none";
const agent = new Agent({ keepAlive: true });
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function post(url, path, body) {
  const start = performance.now();
  const headers = { Authorization: `Bearer ${TOKEN}` };
  return new Promise((resolve, reject) => {
    const call = request(new URL(path, url), { method: "POST", agent, headers }, (response) => {
      let bytes = 0;
      response.on("data", ({ length }) => (bytes += length)).on("error", reject);
      response.on("end", () =>
        resolve({
          ms: performance.now() - start,
          status: response.statusCode,
          bytes,
          skipped: response.headers["autoparse-skipped"],
        }),
      );
    });
    call.on("error", reject).end(body);
  });
}

async function firstRequests(statement) {
  const cases = [
    ["no work", NO_WORK, statement],
    ["one query", QUERY, statement],
    ["an unknown column", QUERY, "select specClass from SpecObj"],
  ];
  const times = cases.map(() => []);
  const startUps = [];
  for (let round = 0; round < FRESH; round += 5) {
    const { miniflare, urls, startUp } = await startIsolates(1 + 5 * cases.length);
    const alone = await startIsolates(1);
    await alone.miniflare.dispose();
    startUps.push((startUp - alone.startUp) / (urls.length - 1));
    // The first isolate only warms up the local KV, which is a Worker too.
    for (let turn = 0; turn < 30; turn++) await (await fetch(new URL("/v1/catalogs", urls[0]))).text();
    for (const [at, url] of urls.slice(1).entries()) {
      const [, path, body] = cases[at % cases.length];
      times[at % cases.length].push((await post(url, path, body)).ms);
    }
    await miniflare.dispose();
  }
  const rows = cases.map(([name], at) => [name, median(times[at]), median(times[at]) - median(times[0])]);
  console.log(textTable([`An isolate's first request, median of ${FRESH}`, "ms", "beyond no work"], rows));
  console.log(`Start-up: ${Math.round(median(startUps))} ms an isolate\n`);
}

async function warmRequests(url, statements) {
  const rows = [];
  for (const [name, path] of [
    ["no work", NO_WORK],
    ["one query", QUERY],
  ]) {
    const times = [];
    while (times.length < 1500) times.push((await post(url, path, statements[0])).ms);
    rows.push([name, `${median(times.slice(500)).toFixed(2)}`]);
  }
  for (const kind of Object.keys(KINDS))
    for (const entries of [100, 100_000]) {
      const log = makeLog(statements, kind, entries).join("\n");
      rows.push([
        `${entries} entries, ${kind}, ${Math.round(log.length / 1024)} KB`,
        (await post(url, QUERY, log)).ms.toFixed(0),
      ]);
    }
  console.log(textTable(["Later requests", "ms"], rows));
}

/** The heap and buffers of the first isolate, as its inspector tells them. `heap` is usedSize or totalSize. */
async function watchMemory(miniflare, heap = "usedSize") {
  const socket = new WebSocket(new URL("/core:user:isolate0", await miniflare.getInspectorURL()));
  await new Promise((resolve) => socket.addEventListener("open", resolve));
  const peak = { bytes: 0 };
  let id = 0;
  socket.addEventListener("message", ({ data }) => {
    const { [heap]: heapSize = 0, backingStorageSize = 0 } = JSON.parse(data).result ?? {};
    peak.bytes = Math.max(peak.bytes, heapSize + backingStorageSize);
  });
  const timer = setInterval(() => socket.send(JSON.stringify({ id: ++id, method: "Runtime.getHeapUsage" })), 20);
  return () => {
    clearInterval(timer);
    socket.close();
    return peak.bytes / 2 ** 20;
  };
}

async function crowd(miniflare, url, statements) {
  const text = makeLog(statements, Object.keys(KINDS)[0], 300_000).join("\n");
  const log = Buffer.from(text.slice(0, text.lastIndexOf("\n", MAX_BODY_BYTES)));
  const stop = await watchMemory(miniflare);
  const answers = [];
  const small = [];
  for (let wave = 0; wave < 3; wave++) {
    const all = Promise.all(Array.from({ length: 20 }, () => post(url, QUERY, log)));
    await setTimeout(200);
    small.push((await post(url, QUERY, statements[0])).status);
    answers.push(...(await all));
  }
  const whole = answers.filter(({ status }) => status === 200);
  console.log(
    `Three waves of 20 clients with ${(log.length / 2 ** 20).toFixed(0)} MB each: ${whole.length} answered, in ${new Set(whole.map(({ bytes }) => bytes)).size} length;`,
    `${answers.filter(({ status }) => status === 503).length} told to retry; small requests meanwhile: ${small.join(", ")}; peak ${stop().toFixed(0)} MB`,
  );
}

const COSTLY = {
  "a string doubled 14 times": `declare @s varchar(max)='select ra from PhotoObj;';${"set @s+=@s;".repeat(14)}exec(@s)`,
  "1 MB of stars": "select * from PhotoObj;".repeat(45_000),
  "as many stars as the Worker parses": "select * from PhotoObj;".repeat(23_900),
  "as long an IN list": `select z from SpecObj where z in (${"1,".repeat(59_900)}1)`,
};

/** Each entry goes to a new isolate, in the modes that bind queries alone and in those that follow calls. */
async function costlyEntries() {
  const rows = [];
  for (const [name, sql] of Object.entries(COSTLY))
    for (const mode of ["parse", "report"]) {
      const { miniflare, urls } = await startIsolates(1, { inspectorPort: 0 });
      // The inspector cannot look while an entry is bound, so this takes the size that the heap has grown to.
      const stop = await watchMemory(miniflare, "totalSize");
      const { ms, skipped } = await post(urls[0], `/v1/${mode}?catalog=bestdr19`, sql);
      await setTimeout(100);
      rows.push([`${name}, ${mode}`, sql.length, skipped, ms, stop()]);
      await miniflare.dispose();
    }
  console.log(textTable(["A costly entry", "bytes", "skipped", "ms", "peak MB"], rows));
  if (rows.some((row) => row.at(-1) >= 128)) process.exitCode = 1;
}

async function appends(url) {
  const timeOf = async (count) => {
    const sql = `declare @s varchar(max)='select ra';${"set @s+=' ';".repeat(count)}exec(@s+'from Star')`;
    const times = [];
    while (times.length < 15) times.push((await post(url, QUERY, sql)).ms);
    return median(times.slice(4));
  };
  await timeOf(20_000);
  const [few, many] = [await timeOf(2000), await timeOf(20_000)];
  console.log(
    `2,000 += statements: ${few.toFixed(1)} ms. Ten times as many: ${(many / few).toFixed(1)} times as long\n`,
  );
}

await bundleWorker();
await costlyEntries();
const statements = await statementsOf(join(ROOT, "samples/skyserver.csv"));
await firstRequests(statements[0]);
const { miniflare, urls } = await startIsolates(1, { inspectorPort: 0 });
await warmRequests(urls[0], statements);
await appends(urls[0]);
await crowd(miniflare, urls[0], statements);
await miniflare.dispose();
agent.destroy();
