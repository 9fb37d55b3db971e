// Runs in a Web Worker, so that a long log never freezes the page.

import { expose } from "comlink";
import { plural } from "../../../grammar/text.ts";
import { readingLines } from "../../../logs/captures/reading.ts";
import type { Content } from "../../../logs/input/bytes.ts";
import { chunksOf } from "../../../logs/input/gzip.ts";
import { loadBundled } from "../../../metadata/bundled.ts";
import { Catalog } from "../../../metadata/catalog.ts";
import type { CatalogDocument } from "../../../metadata/document.ts";
import { type BundledName, DEFAULT_CATALOG } from "../../../metadata/releases.ts";
import { checkBodies } from "../../../schema/body-check.ts";
import { compileCatalog } from "../../../schema/files.ts";
import type { SchemaFile } from "../../../schema/schema-file.ts";
import type { AccessResult } from "../../../workload/access-results.ts";
import { eachAccessResult } from "../../../workload/modes/access.ts";
import { impactMode } from "../../../workload/modes/questions.ts";
import { buildReport } from "../../../workload/modes/report.ts";
import { MODES } from "../../../workload/modes/table.ts";
import type { Settings } from "../../../workload/options.ts";
import { Job } from "../../../workload/pipeline/job.ts";
import type { OutputFile } from "../../../workload/pipeline/output.ts";
import { mapQueries } from "../../../workload/pipeline/run.ts";
import type { Report } from "../../../workload/report/document.ts";
import { answeredResult, type Result, skippedResult } from "../../../workload/results.ts";
import { skipText } from "../../../workload/skips.ts";
import { type Mark, marksOf } from "./marks.ts";

export interface OwnCatalog {
  readonly name: string;
  readonly document: CatalogDocument;
  readonly warnings: readonly string[];
}

/** A bundled catalog, one of the user's own, or none, which lets each entry's dbname pick. */
export type CatalogChoice = BundledName | OwnCatalog | undefined;

const PROGRESS_MS = 100;

let chosen: Promise<Catalog | undefined> = Promise.resolve(undefined);

async function jobFor(
  logs: Content[],
  settings: Settings,
  files: OutputFile[] = [],
  change?: SchemaFile[],
): Promise<Job> {
  return new Job({ logs, sideFiles: {}, catalog: await chosen, change, settings, files, loadBundled });
}

const queryJob = (sql: string, settings: Settings, files?: OutputFile[]): Promise<Job> =>
  jobFor([JSON.stringify(sql)], { ...settings, inputFormat: "json" }, files);

const engine = {
  useCatalog(choice: CatalogChoice): void {
    chosen =
      typeof choice === "string"
        ? loadBundled(choice)
        : Promise.resolve(choice && new Catalog(choice.name, choice.document));
  },

  /** The names that the editor completes. */
  async names(): Promise<{ name: string; isFunction: boolean; columns: string[] }[]> {
    const { objects } = (await chosen) ?? (await loadBundled(DEFAULT_CATALOG));
    return objects.map(({ name, isFunction, record }) => ({
      name,
      isFunction,
      columns: record.columns.map(([column]) => column),
    }));
  },

  /** Compiles a schema, with all the warnings that the command line gives. */
  async compile(files: readonly File[], name: string): Promise<OwnCatalog> {
    const { document, warnings, origins } = await compileCatalog(
      files.map((file) => ({ name: file.name, content: file })),
    );
    const ofBodies = origins === undefined ? [] : checkBodies(new Catalog(name, document), origins).warnings;
    return { name, document, warnings: [...warnings, ...ofBodies] };
  },

  async inspect(sql: string, settings: Settings): Promise<{ result: Result; marks: Mark[] }> {
    const found: { result: Result; marks: Mark[] }[] = [];
    const run = mapQueries(await queryJob(sql, settings), {
      answered: (entry, analysis) =>
        found.push({ result: answeredResult(entry, analysis), marks: marksOf(analysis.bound) }),
      skipped: (entry, error, catalog) => found.push({ result: skippedResult(entry, error, catalog), marks: [] }),
    });
    while (!(await run.next()).done);
    return found[0] as (typeof found)[number];
  },

  async accesses(sql: string, settings: Settings): Promise<AccessResult> {
    const found: AccessResult[] = [];
    for await (const _ of eachAccessResult(await queryJob(sql, settings), (result) => found.push(result)));
    return found[0] as AccessResult;
  },

  /** What the command line prints of a migration, for a log or else for one query. */
  async impact(change: string, workload: File[] | string, settings: Settings): Promise<string> {
    const logs = typeof workload === "string" ? [JSON.stringify([workload])] : workload;
    const job = await jobFor(logs, settings, ["result"], [{ name: "The migration", content: change }]);
    let text = "";
    for await (const { output } of impactMode(job)) text += output.result ?? "";
    return text;
  },

  /** What the command line prints for one query. */
  async output(name: string, sql: string, settings: Settings): Promise<string> {
    const mode = MODES.find((candidate) => candidate.name === name) as (typeof MODES)[number];
    let text = "";
    for await (const { output, skipped } of mode.run(await queryJob(sql, settings, [mode.product])))
      text += (output[mode.product] ?? "") + skipped.map(skipText).join("");
    return text;
  },

  async report(
    files: readonly File[],
    settings: Settings,
    onProgress: (bytes: number, entries: number) => void,
  ): Promise<{ report: Report; messages: string[] }> {
    let bytes = 0;
    let reportedAt = 0;
    const counted = async function* (file: File): AsyncGenerator<Uint8Array> {
      for await (const chunk of chunksOf(file.stream())) {
        bytes += chunk.length;
        yield chunk;
      }
    };
    const job = await jobFor(files.map(counted), settings);
    const report = await buildReport(job, () => {
      if (Date.now() - reportedAt < PROGRESS_MS) return;
      reportedAt = Date.now();
      onProgress(bytes, job.summary.entries);
    });
    const { readings, warnings, warningCount } = job.summary;
    const more = warningCount > warnings.length ? `And ${plural(warningCount - warnings.length, "more warning")}.` : [];
    return { report, messages: [readings.flatMap(readingLines), warnings, more].flat() };
  },
};

export type Engine = typeof engine;

expose(engine);
