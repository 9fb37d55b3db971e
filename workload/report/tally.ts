import type { Analysis } from "../../analysis/analyzer.ts";

import type { SkipCode } from "../../grammar/skip.ts";
import { detach, shorten } from "../../grammar/text.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { Skip } from "../skips.ts";
import { isQuestionable } from "../yields.ts";
import { REPORT_FORMAT, REPORT_VERSION, type Report, type SkipExample } from "./document.ts";
import { spelling, TableTally } from "./table-tally.ts";
import { compareText, TopCounter } from "./top-counter.ts";

const EXAMPLES = 3;
const EXAMPLE_LENGTH = 500;
const TEMPLATE_LENGTH = 2000;
const QUESTIONABLE_LISTED = 100;

/** Times are summed as whole millionths, so that the sum of parts is exactly that of the whole. */
const MICRO = 1e6;
const toMicro = (elapsed: number): number => Math.round(elapsed * MICRO);

/** FNV-1a, to tell apart long templates that begin alike. */
function hashOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

/** Builds a report in one pass and bounded memory, from entries or from the reports of a log's parts. */
export class ReportTally {
  private readonly totals = { entries: 0, skipped: 0, warnings: 0, aggregates: 0, unknownRows: 0, rows: 0, elapsed: 0 };
  private readonly catalogs = new Set<string>();
  private readonly skips = new Map<SkipCode, Report["skips"][number]>();
  private readonly functions = new Map<string, Report["functions"][number]>();
  private readonly tables = new TableTally();
  private readonly templates = new TopCounter(["rows", "elapsed"]);
  private readonly questionable: Report["questionableYields"] = { count: 0, first: [] };

  addAnswer(entry: Entry, { answer: usage, template }: Analysis): void {
    const rows = entry.rows ?? 0;
    const elapsed = toMicro(entry.elapsed ?? 0);
    this.addEntry(entry);
    this.totals.rows += rows;
    this.totals.elapsed += elapsed;
    if (entry.rows === undefined) this.totals.unknownRows++;
    if (usage.aggregate) this.totals.aggregates++;
    this.tables.add(usage, rows);
    for (const { name } of usage.scalarFunctions) this.addFunction(name, "scalar", 1);
    for (const { name, isFunction } of usage.sources) if (isFunction) this.addFunction(name, "table", 1);
    const key =
      template.length <= TEMPLATE_LENGTH ? template : `${shorten(template, TEMPLATE_LENGTH)} ${hashOf(template)}`;
    this.templates.add(key, { count: 1, rows, elapsed });
  }

  addSkip(entry: Entry, { code, ...fault }: Skip): void {
    this.addEntry(entry);
    this.totals.skipped++;
    const wanted = (this.skips.get(code)?.examples.length ?? 0) < EXAMPLES;
    this.addSkips(
      code,
      1,
      wanted ? [{ index: entry.index, sql: detach(shorten(entry.sql, EXAMPLE_LENGTH)), ...fault }] : [],
    );
  }

  /** Adds what only the end of a run knows. */
  addRun(catalogs: readonly string[], warnings: number): void {
    for (const catalog of catalogs) this.catalogs.add(catalog);
    this.totals.warnings += warnings;
  }

  /** Adds the report of the log's next part. Its entries are numbered on from those so far. */
  addReport(report: Report): void {
    const before = this.totals.entries;
    const renumber = <Item extends { index: number }>(items: readonly Item[]): Item[] =>
      items.map((item) => ({ ...item, index: item.index + before }));
    for (const total of ["entries", "skipped", "aggregates", "unknownRows", "rows"] as const)
      this.totals[total] += report[total];
    this.totals.elapsed += toMicro(report.elapsed);
    this.addRun(report.catalogs, report.warnings);
    for (const { code, count, examples } of report.skips) this.addSkips(code, count, renumber(examples));
    for (const { name, kind, entries } of report.functions) this.addFunction(name, kind, entries);
    for (const { template, count, rows, elapsed } of report.templates.items)
      this.templates.add(template, { count, rows, elapsed: toMicro(elapsed) });
    this.templates.missed += report.templates.missed;
    this.tables.addReport(report);
    this.questionable.count += report.questionableYields.count;
    this.questionable.first = [...this.questionable.first, ...renumber(report.questionableYields.first)].slice(
      0,
      QUESTIONABLE_LISTED,
    );
  }

  toReport(): Report {
    const templates = this.templates
      .sorted()
      .map(([template, { count, rows, elapsed }]) => ({ template, count, rows, elapsed: elapsed / MICRO }));
    return {
      format: REPORT_FORMAT,
      version: REPORT_VERSION,
      catalogs: [...this.catalogs].sort(),
      ...this.totals,
      elapsed: this.totals.elapsed / MICRO,
      skips: [...this.skips.values()].sort((a, b) => b.count - a.count || compareText(a.code, b.code)),
      tables: this.tables.toTables(),
      functions: [...this.functions.values()].sort(
        (a, b) => b.entries - a.entries || compareText(a.name + a.kind, b.name + b.kind),
      ),
      templates: { items: templates, missed: this.templates.missed },
      columnSets: this.tables.toColumnSets(),
      questionableYields: this.questionable,
    };
  }

  private addEntry({ index, rows }: Entry): void {
    this.totals.entries++;
    if (rows !== undefined && isQuestionable(rows) && this.questionable.count++ < QUESTIONABLE_LISTED)
      this.questionable.first.push({ index, rows });
  }

  private addSkips(code: SkipCode, count: number, examples: readonly SkipExample[]): void {
    const earlier = this.skips.get(code);
    this.skips.set(code, {
      code,
      count: (earlier?.count ?? 0) + count,
      examples: [...(earlier?.examples ?? []), ...examples].slice(0, EXAMPLES),
    });
  }

  private addFunction(name: string, kind: "scalar" | "table", entries: number): void {
    const key = `${kind} ${name.toLowerCase()}`;
    const earlier = this.functions.get(key);
    this.functions.set(key, {
      name: spelling(earlier?.name ?? name, name),
      kind,
      entries: (earlier?.entries ?? 0) + entries,
    });
  }
}
