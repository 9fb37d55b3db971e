import type { Content } from "../../logs/input/bytes.ts";
import type { InputFormat } from "../../logs/readers/detect.ts";
import { loadBundled } from "../../metadata/bundled.ts";
import { Catalog } from "../../metadata/catalog.ts";
import { InputError } from "../../metadata/errors.ts";
import { BUNDLED, bundledName } from "../../metadata/releases.ts";
import { checkBodies } from "../../schema/body-check.ts";
import type { SchemaFile } from "../../schema/schema-file.ts";
import type { AccessResult } from "../access-results.ts";
import { eachAccessResult } from "../modes/access.ts";
import { eachResult } from "../modes/parse.ts";
import { buildReport } from "../modes/report.ts";
import { choose, type Settings } from "../options.ts";
import { Job, type Request } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";
import type { Disclosure, Report } from "../report/document.ts";
import { REPORT_FORMAT_NAMES, REPORT_FORMATS, type ReportFormat } from "../report/formats.ts";
import { ReportTally } from "../report/tally.ts";
import type { Result } from "../results.ts";
import type { Summary } from "../summary.ts";

/** A catalog of your own database, as {@link readCatalog} makes it. */
export interface UserCatalog {
  /** The name that results give as their `catalog`. */
  readonly name: string;
  /** The definitions that could not be read, or only in part, each with the reason, and the files that look garbled. */
  readonly warnings: readonly string[];
}

/** How queries are read and resolved. */
export interface Options {
  /**
   * A bundled catalog's name (`bestdr1`, `bestdr7`, `bestdr16`, `bestdr19`), or one from {@link readCatalog}.
   * Without it, an entry's `dbname` picks the first bundled release at or after its own, and otherwise `bestdr19`.
   */
  catalog?: string | UserCatalog;
  /** Name the base tables' columns in place of a view's, and add those that the view filters or joins on. */
  expandViews?: boolean;
  /** Answer what can be answered around remote, temporary, system and unknown objects, with a warning. */
  lenient?: boolean;
  /** Whether `"text"` is a name rather than a string. The default is false for bundled catalogs and true for others. */
  quotedIdentifier?: boolean;
}

/** How a log is read, besides how its queries are. */
export interface LogOptions extends Options {
  /** The log's form, in place of the one detected. */
  inputFormat?: InputFormat;
  /**
   * The code page of bytes that are not UTF-8 or UTF-16, in place of Windows-1252: `1251`, `cp932`, `gbk` and so on.
   * It has no effect on a string.
   */
  encoding?: string;
  /** Columns to take in place of those detected, each as `name=column` or `name=column:unit`: `elapsed=Duration:ms`. */
  fields?: readonly string[];
  /** Keep only this database's entries, and take a name with another database in front as a remote one. */
  database?: string;
  /** Called when the log has been read to its end. The summary has the warnings about the log as a whole. */
  onSummary?: (summary: Summary) => void;
}

export async function catalogOf(choice: Options["catalog"]): Promise<Catalog | undefined> {
  if (choice === undefined || choice instanceof Catalog) return choice;
  const name = typeof choice === "string" ? bundledName(choice) : undefined;
  if (name !== undefined) return loadBundled(name);
  throw new InputError(`The catalog must be one of ${BUNDLED.join(", ")}, or come from readCatalog.`);
}

export async function jobFor(
  log: Content,
  options: LogOptions & Settings,
  more?: Pick<Request, "change" | "to">,
): Promise<Job> {
  return new Job({
    ...more,
    logs: [log],
    catalog: await catalogOf(options.catalog),
    settings: options,
    sideFiles: {},
    files: [],
    loadBundled,
  });
}

async function* resultsOf<Item>(
  each: (job: Job, receive: (result: Item) => void) => AsyncGenerator<Progress>,
  log: Content,
  options: LogOptions,
): AsyncGenerator<Item, void> {
  const job = await jobFor(log, options);
  const results: Item[] = [];
  for await (const _ of each(job, (result) => results.push(result))) yield* results.splice(0);
  options.onSummary?.(job.summary);
}

/**
 * Answers each entry of a log, in order, in memory that does not grow with the log.
 *
 * @param log - The log, in any form and encoding that the command line reads.
 * @param options - The catalog, and how to read the log.
 * @returns A result for each entry, skipped ones included.
 * @throws {@link InputError} if the log cannot be read or the catalog is unknown.
 * @example
 * ```ts
 * import { parseLog } from "autoparse";
 *
 * const log = "select ra from PhotoObj\nselect z from SpecObj where ra > 10";
 * for await (const result of parseLog(log, { catalog: "bestdr16" })) {
 *   console.log(result.ok ? result.bypass : result.error.message);
 * }
 * // 1,0,PHOTOOBJ:RA(S),$$
 * // 1,0,SPECOBJ:Z(S),SPECOBJ:RA(W),$$
 * ```
 * @see {@link parseQuery} for a single query.
 */
export function parseLog(log: Content, options: LogOptions = {}): AsyncGenerator<Result, void> {
  return resultsOf(eachResult, log, options);
}

/**
 * Answers one query, or several statements taken as one entry.
 *
 * @param sql - The T-SQL text. It may span lines.
 * @param options - The catalog, and how to read the text.
 * @returns The answer, or the reason why there is none. A bad query does not throw.
 * @throws {@link InputError} if the catalog is unknown.
 * @example
 * ```ts
 * import { parseQuery } from "autoparse";
 *
 * const result = await parseQuery("select ra from PhotoObj where dec > 0");
 * if (result.ok) console.log(result.columns.map(({ column, role }) => `${column} ${role}`).join(", "));
 * // ra S, dec W
 * ```
 * @see {@link parseLog} for many queries.
 */
export async function parseQuery(sql: string, options: Options = {}): Promise<Result> {
  const { value } = await parseLog(JSON.stringify(sql), { ...options, inputFormat: "json" }).next();
  return value as Result;
}

/**
 * Lists every base column that each entry of a log may read or write, through views, functions, procedures and triggers.
 *
 * @param log - The log, in any form and encoding that the command line reads.
 * @param options - The catalog, and how to read the log.
 * @returns A result for each entry, skipped ones included.
 * @throws {@link InputError} if the log cannot be read or the catalog is unknown.
 * @example
 * ```ts
 * import { listAccesses, readCatalog } from "autoparse";
 *
 * const content = "create table Orders (id int, paid bit)\ngo\ncreate proc Pay @id int as update Orders set paid = 1 where id = @id";
 * const catalog = await readCatalog([{ name: "schema.sql", content }]);
 * for await (const result of listAccesses("exec Pay 7", { catalog })) {
 *   if (result.ok) for (const { column, role, writes, via } of result.accesses) console.log(column, role, writes, via);
 * }
 * // id W [] [ 'Pay' ]
 * // paid null [ 'update' ] [ 'Pay' ]
 * ```
 */
export function listAccesses(log: Content, options: LogOptions = {}): AsyncGenerator<AccessResult, void> {
  return resultsOf(eachAccessResult, log, options);
}

/**
 * Makes a catalog of your own database.
 *
 * @param files - T-SQL scripts, which apply in the order given unless they are numbered, a .sqlproj with the scripts in its folder, the files of a CSV folder, an INFORMATION_SCHEMA.COLUMNS export, or a
 * compiled catalog.
 * @param name - The name that results give as their `catalog`.
 * @returns The catalog, to pass as {@link Options.catalog}.
 * @throws {@link InputError} if the files cannot be read, or define no object.
 * @example
 * ```ts
 * import { parseQuery, readCatalog } from "autoparse";
 *
 * const content = "create table Sales.Orders (id int, total money)";
 * const catalog = await readCatalog([{ name: "schema.sql", content }]);
 * const result = await parseQuery("select sum(total) from Sales.Orders", { catalog });
 * if (result.ok) console.log(result.bypass);
 * // 1,1,SALES.ORDERS:TOTAL(W),$$
 * ```
 */
export async function readCatalog(files: readonly SchemaFile[], name = "custom"): Promise<UserCatalog> {
  const { compileCatalog } = await import("../../schema/files.ts");
  const { document, warnings, origins } = await compileCatalog(files);
  const catalog = new Catalog(name, document);
  return Object.assign(catalog, {
    warnings: warnings.concat(origins === undefined ? [] : checkBodies(catalog, origins).warnings),
  });
}

/**
 * Summarises a log, in one pass and bounded memory.
 *
 * @param log - The log, in any form and encoding that the command line reads.
 * @param options - The catalog, and how to read the log.
 * @returns The report, which is plain JSON data.
 * @throws {@link InputError} if the log cannot be read or the catalog is unknown.
 * @example
 * ```ts
 * import { createReport } from "autoparse";
 *
 * const report = await createReport("select z from SpecObj where z > 1\nselect z from SpecObj where z > 2");
 * for (const { count, template } of report.templates.items) console.log(count, template);
 * // 2 select z from specobj where z > ?
 * ```
 * @see {@link formatReport} and {@link mergeReports}.
 */
export async function createReport(log: Content, options: LogOptions = {}): Promise<Report> {
  const job = await jobFor(log, options);
  const report = await buildReport(job);
  options.onSummary?.(job.summary);
  return report;
}

/**
 * Merges the reports of a log's parts into the report of the whole.
 *
 * @param reports - The parts' reports, in the log's order. They are checked, so they may come straight from `JSON.parse`.
 * @returns The report that the whole log gives, as long as no list was cut.
 * @throws {@link InputError} if one of them is not a report.
 * @example
 * ```ts
 * import { createReport, mergeReports } from "autoparse";
 *
 * const parts = [await createReport("select ra from Star"), await createReport("select dec from Star")];
 * console.log((await mergeReports(parts)).entries);
 * // 2
 * ```
 */
export async function mergeReports(reports: readonly Report[]): Promise<Report> {
  const { readReport } = await import("../report/stored-form.ts");
  const tally = new ReportTally();
  for (const report of reports) tally.addReport(readReport(report));
  return tally.toReport();
}

/**
 * Writes a report as the command line does.
 *
 * @param report - A report from {@link createReport} or {@link mergeReports}.
 * @param format - The form to write it in.
 * @param disclosure - What a page may hold besides. The other formats always hold all of the report.
 * @returns The file's text.
 * @throws {@link InputError} if the format is unknown.
 * @example
 * ```ts
 * import { createReport, formatReport } from "autoparse";
 *
 * const html = await formatReport(await createReport("select ra from Star"), "html");
 * console.log(html.slice(0, 15));
 * // <!doctype html>
 * ```
 */
export async function formatReport(report: Report, format: ReportFormat, disclosure: Disclosure = {}): Promise<string> {
  return REPORT_FORMATS[choose("format", format, REPORT_FORMAT_NAMES)].write(report, disclosure);
}
