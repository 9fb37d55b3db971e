import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import * as fc from "fast-check";
import { onTestFinished } from "vitest";
import { LogRun } from "../logs/captures/run.ts";
import { readLog } from "../logs/readers/log.ts";
import { loadBundled } from "../metadata/bundled.ts";
import { ROOT } from "../scripts/tools.ts";
import { listAccesses, parseQuery, readCatalog } from "../workload/index.ts";
import { MODES } from "../workload/modes/table.ts";
import { Job } from "../workload/pipeline/job.ts";

// FUZZ_SEED and FUZZ_RUNS turn the property tests into a long run.
fc.configureGlobal({ seed: Number(process.env.FUZZ_SEED ?? 2005), numRuns: Number(process.env.FUZZ_RUNS ?? 300) });

export const fixture = (path) => join(ROOT, "test/fixtures", path);
/** The text of test/fixtures/sql/<name>.sql. */
export const sqlFixture = (name) => readFileSync(fixture(`sql/${name}.sql`), "utf8");
export const shared = (path) => join(ROOT, "../shared", path);
export const SAMPLE = join(ROOT, "samples/skyserver.csv");
export const CLI = join(ROOT, "dist/cli.js");
export const linesOf = (text) => text.split("\n").slice(0, -1);

export const times = (...pairs) =>
  pairs
    .map(
      ([cpu, elapsed]) => ` SQL Server Execution Times:\n   CPU time = ${cpu} ms,  elapsed time = ${elapsed} ms.\n\n`,
    )
    .join("");

export const filesIn = (folder) =>
  readdirSync(folder).map((name) => ({ name, content: readFileSync(join(folder, name)) }));

/** The small database of the role cases. */
export const small = await readCatalog(filesIn(fixture("cases/schema")), "small");

export const casesIn = (name) =>
  linesOf(readFileSync(fixture(`cases/${name}`), "utf8")).map((line) => JSON.parse(line));

export const queryCases = (name) =>
  casesIn(name).map(({ options = [], ...rest }) => {
    const quotedIdentifier = options.includes("--quoted-identifier") ? options.includes("on") : undefined;
    return {
      ...rest,
      options: {
        quotedIdentifier,
        lenient: options.includes("--lenient"),
        expandViews: options.includes("--expand-views"),
      },
    };
  });

export const roleCases = queryCases("roles.jsonl");

export const answer = (sql, options = {}) => parseQuery(sql, { catalog: small, ...options });

/** A query's attributes in order, or its skip code. */
export async function attributes(sql, options = {}) {
  const result = await answer(sql, options);
  return result.ok ? result.bypass.split(",").slice(2, -1).join(" ") : result.error.code;
}

export async function* inChunks(content, size) {
  const bytes = Buffer.from(content);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export async function read(content, forced = undefined, options = {}) {
  const found = { entries: [], warnings: [], notes: [], readings: [], unseen: [], format: undefined };
  const log = new LogRun(
    { ...found, warn: (warning) => found.warnings.push(warning), unseen: (text) => found.unseen.push(text) },
    options,
  );
  for await (const batch of readLog(content, log, forced)) {
    found.entries.push(...batch.entries);
    found.format = batch.format;
  }
  log.finish(true);
  return found;
}

/** Runs a mode in this process, and gathers all that it writes. */
export async function run(name, log, { catalog = small, sideFiles = {}, change, ...settings } = {}) {
  const mode = MODES.find((candidate) => candidate.name === name);
  const files = Object.keys(mode.outputs);
  const job = new Job({
    logs: [log],
    catalog: typeof catalog === "string" ? await loadBundled(catalog) : (catalog ?? undefined),
    settings,
    sideFiles,
    change,
    files,
    loadBundled,
  });
  const all = { ...Object.fromEntries(files.map((file) => [file, ""])), skipped: [], summary: job.summary };
  for await (const { output, skipped } of mode.run(job)) {
    for (const [file, text] of Object.entries(output)) all[file] += text;
    all.skipped.push(...skipped);
  }
  return all;
}

export function cli(args, input = "", options = {}) {
  return spawnSync(process.execPath, [CLI, ...args], { input, encoding: "utf8", maxBuffer: 2 ** 28, ...options });
}

/** A folder with these files, removed when the test ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "autoparse-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A schema and a log with markup and formulas in every place that a user's text can reach. */
export const hostile = {
  schema:
    "create table [</script><script>window.ran=1</script>] ([=cmd()] int, [<img src=x onerror=window.ran=1>] int) create table [=cmd()] ([@a;=cmd()] int)",
  log: [
    "select [=cmd()] as [<script>window.ran=1</script>] from [</script><script>window.ran=1</script>] where [=cmd()] = '<script>secret'",
    "select * from [=cmd()]",
    "=cmd() <script>window.ran=1</script> \u001b[2J",
  ].join("\n"),
};

/** A schema and a log in code page 1251, and their bypass line. */
export const PRICE_1251 = {
  schema: Buffer.from("create table Sklad ([\xd6\xe5\xed\xe0] money)", "latin1"),
  log: Buffer.from("select \xd6\xe5\xed\xe0 from Sklad", "latin1"),
  line: "1,0,SKLAD:ЦЕНА(S),$$",
};

/** The small application of the access and impact cases. */
export const appScript = readFileSync(fixture("cases/app/schema.sql"), "utf8");
export const app = await readCatalog([{ name: "schema.sql", content: appScript }], "app");
export const appWith = (more) => readCatalog([{ name: "schema.sql", content: `${appScript}\nGO\n${more}` }], "app");

export async function accessResult(sql, options = {}) {
  return (await listAccesses(JSON.stringify(sql), { catalog: app, inputFormat: "json", ...options }).next()).value;
}
