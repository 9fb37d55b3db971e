import type { AccessSummary } from "../../analysis/access/access-summary.ts";
import { moduleSummaryOf, modulesOf } from "../../analysis/access/module-summary.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import { releaseOf } from "../../metadata/releases.ts";
import type { SkipDetails } from "../skips.ts";
import { isQuestionable } from "../yields.ts";
import { AccessTally, type Footprint } from "./access-tally.ts";
import { ClientTally } from "./client-tally.ts";
import { ColumnSetTally } from "./column-sets.ts";
import { EARLIER_REPORT, REPORT_FORMAT, type Report } from "./document.ts";
import type { Sample } from "./samples.ts";
import { SkipTally } from "./skip-tally.ts";
import { TemplateTally } from "./template-tally.ts";
import type { TemplateClient } from "./use-document.ts";

const QUESTIONABLE_LISTED = 100;

/** What the report needs to know of an answered entry, in the log's order. */
export interface EntryFacts {
  readonly template: string;
  readonly footprint: Footprint;
  /** Set for a script's statement, which cannot be analysed again by itself. */
  readonly summary: AccessSummary | undefined;
}

/** Times are summed as whole millionths, so that the sum of parts is exactly that of the whole. */
const MICRO = 1e6;
const toMicro = (elapsed: number): number => Math.round(elapsed * MICRO);

/** Builds a report in one pass and bounded memory, from entries or from the reports of a log's parts. */
export class ReportTally {
  readonly accesses: AccessTally;
  /** The highest format version among the run and the merged reports. */
  private version: Report["version"] = 1;
  /** Set once a report has been merged that does not say what is unused. */
  private lacksUses = false;
  /** The keys are in the report's order. `aggregates` is only a placeholder, which keeps its position. */
  private readonly totals = { entries: 0, skipped: 0, warnings: 0, aggregates: 0, unknownRows: 0, rows: 0, elapsed: 0 };
  private readonly weights = { executions: 0, skippedExecutions: 0, incomplete: 0 };
  private harmlessExecutions = 0;
  private readonly catalogNames = new Set<string>();
  private readonly catalogs = new Set<Catalog>();
  private readonly notes = new Set<string>();
  private readonly skips = new SkipTally();
  private readonly sets = new ColumnSetTally();
  private readonly clients = new ClientTally();
  private readonly templates = new TemplateTally();
  private readonly questionable: Report["questionableYields"] = { count: 0, first: [] };
  /** The object names of the first merged report's catalog, to compare later reports with. */
  private firstObjects: string | undefined;

  constructor(expandViews = false) {
    this.accesses = new AccessTally(expandViews);
  }

  /** `sample` is called only if the entry's template holds no sample of the same access summary. */
  addAnswer(entry: Entry, { template, footprint }: EntryFacts, sample: () => Sample): void {
    const { executions } = entry;
    const rows = entry.allRows ?? 0;
    const elapsed = toMicro((entry.elapsed ?? 0) * executions);
    const client = this.addEntry(entry);
    this.totals.rows += rows;
    this.totals.elapsed += elapsed;
    if (entry.rows === undefined) this.totals.unknownRows++;
    if (footprint.isIncomplete) this.weights.incomplete += executions;
    this.sets.add(footprint.setKeys, executions);
    this.templates.add(
      template,
      { count: executions, rows, elapsed },
      { id: footprint.id, sample, time: entry.time, client },
    );
  }

  addSkip(entry: Entry, error: SkipDetails): void {
    this.addEntry(entry);
    this.totals.skipped++;
    this.weights.skippedExecutions += entry.executions;
    if (error.harmless) this.harmlessExecutions += entry.executions;
    this.skips.add(entry, error);
  }

  /** Adds the catalogs, warnings and notes, which are known only at the end of a run. */
  addRun(catalogs: readonly Catalog[], warnings: number, notes: readonly string[]): void {
    this.version = 2;
    for (const catalog of catalogs) {
      this.catalogs.add(catalog);
      this.catalogNames.add(catalog.name);
      // Definitions that could not be analysed may need any name that they mention, even if the log never runs them.
      for (const [, sql] of catalog.lists.leftOut ?? []) this.accesses.unresolved.add(sql, catalog);
      for (const module of modulesOf(catalog))
        for (const text of moduleSummaryOf(module, catalog).effects.unseen) this.accesses.unresolved.add(text, catalog);
    }
    for (const note of notes) this.notes.add(note);
    this.totals.warnings += warnings;
  }

  /** Adds the report of the log's next part. Its entries are numbered on from those so far. */
  addReport(report: Report): void {
    const before = this.totals.entries;
    const renumber = <Item extends { index: number }>(items: readonly Item[]): Item[] =>
      items.map((item) => ({ ...item, index: item.index + before }));
    for (const total of ["entries", "skipped", "warnings", "unknownRows", "rows"] as const)
      this.totals[total] += report[total];
    this.totals.elapsed += toMicro(report.elapsed);
    for (const name of report.catalogs) this.catalogNames.add(name);
    for (const { code, count, examples } of report.skips) this.skips.addMany(code, count, renumber(examples));
    this.accesses.addTotals(report);
    this.templates.addReport(report, toMicro);
    this.sets.addReport(report.columnSets);
    this.questionable.count += report.questionableYields.count;
    const room = QUESTIONABLE_LISTED - this.questionable.first.length;
    this.questionable.first.push(...renumber(report.questionableYields.first.slice(0, room)));
    this.addVersion2Keys(report);
    this.compareCatalogs(report);
  }

  toReport(): Report {
    const { aggregates, tables, functions, reached, unused, doubtfulNames } = this.accesses.toTotals();
    const report: Report = {
      format: REPORT_FORMAT,
      version: this.version,
      catalogs: [...this.catalogNames].sort(),
      ...this.totals,
      aggregates,
      elapsed: this.totals.elapsed / MICRO,
      skips: this.skips.toSkips(),
      tables,
      functions,
      ...this.templates.toTemplates((elapsed) => elapsed / MICRO),
      columnSets: this.sets.toColumnSets(this.accesses.tables),
      questionableYields: this.questionable,
    };
    if (this.version === 1) return report;
    const clients = this.clients.toClients();
    if (this.clients.isCut) this.notes.add("The list of clients is cut, and their executions may be too low.");
    return {
      ...report,
      ...this.weights,
      ...(this.harmlessExecutions > 0 && { harmlessExecutions: this.harmlessExecutions }),
      first: this.clients.first,
      last: this.clients.last,
      ...(!this.lacksUses && {
        unused,
        untouched: this.accesses.reached.toUntouched(this.catalogs, this.accesses.unresolved),
      }),
      clients,
      reached,
      doubtfulNames,
      notes: [...this.notes].sort(),
    };
  }

  private addVersion2Keys(report: Report): void {
    const { unused, clients = [], notes = [] } = report;
    if (report.version === 2) this.version = 2;
    this.weights.executions += report.executions ?? report.entries;
    this.weights.skippedExecutions += report.skippedExecutions ?? report.skipped;
    this.harmlessExecutions += report.harmlessExecutions ?? 0;
    this.weights.incomplete += report.incomplete ?? 0;
    this.clients.addSpan(report.first, report.last);
    for (const client of clients) this.clients.addClient(client);
    this.lacksUses ||= unused === undefined;
    for (const note of this.lacksUses ? [...notes, EARLIER_REPORT] : notes) this.notes.add(note);
  }

  /** Adds a note if merged reports have different objects. SDSS releases count as one, as a log may mix them. */
  private compareCatalogs({ catalogs, reached = [], untouched }: Report): void {
    if (untouched === undefined || catalogs.length === 0) return;
    const names = [...reached, ...untouched].flatMap(({ name, kind }) =>
      kind === "trigger" ? [] : name.toLowerCase(),
    );
    const objects = catalogs.every((name) => releaseOf(name) !== undefined) ? "" : names.sort().join("\n");
    this.firstObjects ??= objects;
    if (objects !== this.firstObjects)
      this.notes.add(
        "The merged reports come from catalogs with different objects. Those of one name are counted as one.",
      );
  }

  private addEntry(entry: Entry): TemplateClient | undefined {
    const { index, rows } = entry;
    this.totals.entries++;
    this.weights.executions += entry.executions;
    if (rows !== undefined && isQuestionable(rows) && this.questionable.count++ < QUESTIONABLE_LISTED)
      this.questionable.first.push({ index, rows });
    return this.clients.add(entry);
  }
}
