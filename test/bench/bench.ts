// npm run bench [log]: times the whole `autoparse` process beside the peers, on logs made from the given one.

import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../../scripts/tools.ts";
import { textTable } from "../../workload/text-table.ts";
import { FORMS, makeLog, statementsOf } from "./logs.ts";
import { PEERS } from "./peers.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { entries: { type: "string", default: "400000" }, catalog: { type: "string", default: "bestdr16" } },
});
const corpus = join(ROOT, "../shared/corpus/skyserver-2020.csv");
const source =
  positionals.length > 0
    ? resolve(process.env.INIT_CWD ?? "", positionals[0])
    : existsSync(corpus)
      ? corpus
      : join(ROOT, "samples/skyserver.csv");
const folder = mkdtempSync(join(tmpdir(), "autoparse-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

const PEAK_MEMORY =
  "--import=data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";
const CLI = join(ROOT, "dist/cli.js");

function node(args, options = {}) {
  const start = performance.now();
  const result = spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: 2 ** 30, ...options });
  if (result.status !== 0) throw new Error(`${args.join(" ")} failed: ${result.stderr}`);
  return { ...result, seconds: (performance.now() - start) / 1000 };
}

const median = (results) => results.toSorted((a, b) => a.seconds - b.seconds)[results.length >> 1];
const rate = ({ entries, seconds }) => entries / seconds;

function autoparse(mode, logs, flags = []) {
  const { stderr, seconds } = node([PEAK_MEMORY, CLI, mode, "--catalog", values.catalog, ...flags, ...logs], {
    stdio: ["ignore", "ignore", "pipe"],
  });
  const [entries, skipped] = /^([\d,]+) entr\w+, ([\d,]+) skipped/m
    .exec(stderr)
    .slice(1)
    .map((count) => Number(count.replaceAll(",", "")));
  return { entries, skipped, seconds, megabytes: Math.round(/^peak (\d+)/m.exec(stderr)[1] / 1024) };
}

const statements = await statementsOf(source);

function logOf(kind, form) {
  const path = join(folder, `${kind}, ${form}`);
  if (!existsSync(path)) writeFileSync(path, FORMS[form](makeLog(statements, kind, Number(values.entries))));
  return path;
}

const peer = (name, kind) =>
  JSON.parse(node([join(import.meta.dirname, "peers.ts"), name, logOf(kind, "lines"), values.catalog]).stdout);

const [REPEATED, NEW] = ["repeated shapes", "all shapes new"];
const ROWS = [
  ["bypass", REPEATED, "lines"],
  ["bypass", NEW, "lines"],
  ["bypass", REPEATED, "sp_executesql"],
  ["bypass", REPEATED, "script"],
  ["bypass", REPEATED, "Extended Events"],
  ["report", REPEATED, "lines"],
  ["cnt", REPEATED, "lines"],
  ["parse", REPEATED, "lines"],
  ["access", REPEATED, "lines"],
];

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}, from ${source}\n`);
const [fastest] = Object.keys(PEERS);
// A shared machine changes speed from minute to minute, so all take turns.
const turns = Array.from({ length: 5 }, () => ({
  rival: { [REPEATED]: peer(fastest, REPEATED), [NEW]: peer(fastest, NEW) },
  own: ROWS.map(([mode, kind, form]) =>
    [["--threads", "1"], []].map((flags) => autoparse(mode, [logOf(kind, form)], flags)),
  ),
}));
const rival = (kind) => median(turns.map((turn) => turn.rival[kind]));
const own = (row) => [0, 1].map((side) => median(turns.map((turn) => turn.own[row][side])));
const figures = ROWS.map(([mode, kind, form], row) => [
  `${mode}, ${kind}, ${form}`,
  own(row)[0].skipped,
  ...own(row).flatMap((result) => [Math.round(rate(result)), rate(result) / rate(rival(kind)), result.megabytes]),
]);
console.log(
  textTable(["", "skipped", "one thread, a second", "÷ peer", "MB", "all, a second", "÷ peer", "MB"], figures),
);

const peers = Object.keys(PEERS).map((name) => {
  const result = name === fastest ? rival(REPEATED) : peer(name, REPEATED);
  return [name, result.entries, result.accepted, Math.round(rate(result))];
});
console.log(`\n${textTable(["peer, on one thread", "entries", "accepted", "a second"], peers)}`);

for (const [row, [mode, kind, form]] of ROWS.slice(0, 2).entries()) {
  const [, once] = own(row);
  const tenfold = autoparse(mode, Array(10).fill(logOf(kind, form)));
  console.log(
    `Ten times the log of ${kind}: ${(tenfold.seconds / once.seconds).toFixed(1)} times as long, in ${tenfold.megabytes} MB against ${once.megabytes} MB,`,
    `at ${Math.round(rate(tenfold))} a second, ${(rate(tenfold) / rate(rival(kind))).toFixed(1)} times the peer.`,
  );
}

const [bare, cold] = [
  ["-e", "0"],
  [CLI, "bypass"],
].map((args) =>
  Math.round(1000 * median(Array.from({ length: 15 }, () => node(args, { input: "select ra from photoobj" }))).seconds),
);
console.log(`\nOne query from a cold start: ${cold} ms. node -e 0: ${bare} ms.`);
