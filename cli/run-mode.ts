import { fstatSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import type { SchemaFile } from "../schema/schema-file.ts";
import type { Mode } from "../workload/modes/mode.ts";
import { buildReport } from "../workload/modes/report.ts";
import type { Settings } from "../workload/options.ts";
import { Job, type Request, type SideFileName } from "../workload/pipeline/job.ts";
import type { OutputFile, Progress } from "../workload/pipeline/output.ts";
import { printableLines } from "../workload/printable.ts";
import { skipText } from "../workload/skips.ts";
import { summaryText } from "../workload/summary.ts";
import { loadBundled } from "./bundled.ts";
import { openCatalog, scriptFiles } from "./catalog-option.ts";
import { type Config, readConfig } from "./config.ts";
import { openFile, statFile } from "./files.ts";
import { OutputFiles } from "./output-files.ts";
import { expandPatterns } from "./patterns.ts";
import { prepareShare, type ShareFlags } from "./share.ts";
import { clearProgress, isClosed, ProgressBar, print } from "./terminal.ts";
import { threadedRunner } from "./threads/runner.ts";

export interface Flags extends ShareFlags, Partial<Record<SideFileName | "catalog" | "to" | "out" | "config", string>> {
  change?: string[];
  strict?: boolean;
  threads?: number;
}

const LONG_RUN_BYTES = 100_000;
/** More threads gain little, as one thread does all the reading and writing, and each needs a heap of its own. */
const MAX_DEFAULT_THREADS = 8;

/** Like the 2005 program, a run writes all three files, so that none is left over from another run. */
const ORIGINAL_FILES = { result: "result.txt", yield: "yield.txt", count: "count.txt" };

function outputPaths(
  names: Partial<Record<OutputFile, string>>,
  flags: Flags,
  config: Config & { trace?: undefined },
): Map<OutputFile, string> {
  const folder = flags.out ?? config.out;
  const paths = new Map<OutputFile, string>();
  for (const [file, name] of Object.entries(names) as [OutputFile, string][]) {
    const path =
      (flags.out === undefined ? config[file] : undefined) ?? (folder === undefined ? undefined : join(folder, name));
    if (path !== undefined) paths.set(file, path);
  }
  return paths;
}

/** The size of the input, unless some of it is a pipe. */
function totalBytes(logs: readonly string[]): number | undefined {
  const stats = logs.map((log) => (log === "-" ? fstatSync(0) : statFile(log)));
  return stats.every((stat) => stat.isFile()) ? stats.reduce((sum, { size }) => sum + size, 0) : undefined;
}

/** Each thread needs the change for itself, and a pipe can be read only once. */
async function readWhole(paths: readonly string[]): Promise<SchemaFile[]> {
  const files: SchemaFile[] = [];
  for (const name of paths) files.push({ name, content: await buffer(openFile(name)) });
  return files;
}

/** Runs a mode and returns the exit status. */
export async function runMode(mode: Mode, files: readonly string[], settings: Settings, flags: Flags): Promise<number> {
  const share = prepareShare(flags, settings);
  const config = await readConfig(flags.config);
  const needsNoLog = mode.reads === undefined || (mode.logIsOptional && files.length === 0 && process.stdin.isTTY);
  const logs = needsNoLog ? [] : files.length === 0 ? ["-"] : await expandPatterns(files);
  const bar = new ProgressBar(totalBytes(logs));
  const sidePaths = mode.sideFiles.flatMap((name) => {
    const path = flags[name] ?? (name === "rows" ? config.rows : undefined);
    return path === undefined ? [] : [[name, path] as const];
  });
  for (const [, path] of sidePaths) if (path !== "-") statFile(path);
  const catalog = mode.usesCatalog ? (flags.catalog ?? config.catalog) : undefined;

  const changePaths = await scriptFiles(flags.change ?? []);

  const paths = outputPaths(share === undefined ? (mode.fileNames?.(settings) ?? ORIGINAL_FILES) : {}, flags, config);
  const productToFile = paths.has(mode.product) || (paths.has("tables") && paths.has("columns"));
  const messages = productToFile || (mode.product === "trace" && paths.size > 0) ? process.stdout : process.stderr;
  const request: Request = {
    logs: logs.map((log) => openFile(log, (count) => (bar.bytesRead += count))),
    sideFiles: Object.fromEntries(sidePaths.map(([name, path]) => [name, openFile(path)])),
    catalog: catalog === undefined ? undefined : await openCatalog(catalog, settings, mode.followsCalls ?? false),
    change: await readWhole(changePaths),
    to: flags.to === undefined ? undefined : await openCatalog(flags.to, settings, false),
    settings: { format: process.stdout.isTTY && !productToFile ? mode.terminalFormat : undefined, ...settings },
    files: [mode.product, ...paths.keys()],
    loadBundled,
  };
  // Where skips and the product share a stream, their order depends on how entries fall into batches.
  const spreads = mode.spreads && (productToFile || messages !== process.stdout);
  const count = spreads ? (flags.threads ?? Math.min(availableParallelism(), MAX_DEFAULT_THREADS)) : 1;
  const runner = count > 1 ? threadedRunner(mode.name, count, flags.threads !== undefined) : undefined;
  const job = new Job({ ...request, runner });
  const outputs = new OutputFiles(paths, [
    ...logs,
    ...changePaths,
    ...sidePaths.map(([, path]) => path),
    ...(catalog === undefined ? [] : await expandPatterns([catalog], true)),
  ]);
  if (logs.includes("-") && process.stdin.isTTY)
    await print(process.stderr, "Reading from standard input. End it with Ctrl-D.\n");

  const exitStatus = (): number => (job.hasFailed || (flags.strict && job.summary.skipped > 0) ? 1 : 0);
  // With no reader left, the rest of the log matters only for an output file, or for a skip that would fail the run.
  const isPointless = (): boolean =>
    isClosed(process.stdout) && paths.size === 0 && (!flags.strict || exitStatus() === 1);
  const show = async ({ output, skipped }: Progress): Promise<void> => {
    for (const file of paths.keys()) outputs.write(file, output[file] ?? "");
    if (!productToFile) await print(process.stdout, output[mode.product] ?? "");
    // A mode that gates something has its verdict by the time that it writes its product.
    if (output[mode.product] !== undefined && isPointless()) process.exit(exitStatus());
    await print(messages, skipped.map(skipText).join(""));
    bar.draw(job.summary.entries);
    if (bar.bytesRead > LONG_RUN_BYTES) (await import("./heap.ts")).limitHeapGrowth();
  };
  if (share !== undefined) await share(await buildReport(job, show));
  else for await (const progress of mode.run(job)) await show(progress);
  outputs.commit();
  clearProgress();
  await print(messages, printableLines(summaryText(job.summary)));
  return exitStatus();
}
