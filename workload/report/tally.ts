import { namedUsage } from "../../analysis/access/accesses.ts";
import { stringsOf } from "../../analysis/access/doubt.ts";
import { reachOf, type Work } from "../../analysis/access/work.ts";
import type { Analysis } from "../../analysis/analysis.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import { releaseOf } from "../../metadata/releases.ts";
import type { Skip } from "../skips.ts";
import { templateKey } from "../template-key.ts";
import { isQuestionable } from "../yields.ts";
import { ClientTally } from "./client-tally.ts";
import { EARLIER_REPORT, REPORT_FORMAT, type Report } from "./document.ts";
import { DoubtTally } from "./doubt-tally.ts";
import { ReachTally } from "./reach-tally.ts";
import { SkipTally } from "./skip-tally.ts";
import { spelling, TableTally } from "./table-tally.ts";
import { tableUsesOf } from "./table-uses.ts";
import { TemplateTally } from "./template-tally.ts";
import { compareText } from "./top-counter.ts";
import type { TemplateClient } from "./use-document.ts";

const QUESTIONABLE_LISTED = 100;

/** About how many columns' worth of work may wait to be counted. */
const MAX_WAITING = 200_000;

/** Times are summed as whole millionths, so that the sum of parts is exactly that of the whole. */
const MICRO = 1e6;
const toMicro = (elapsed: number): number => Math.round(elapsed * MICRO);

/** Builds a report in one pass and bounded memory, from entries or from the reports of a log's parts. */
export class ReportTally {
  private readonly totals = { entries: 0, skipped: 0, warnings: 0, aggregates: 0, unknownRows: 0, rows: 0, elapsed: 0 };
  private readonly weights = { executions: 0, skippedExecutions: 0, incomplete: 0 };
  private readonly catalogNames = new Set<string>();
  private readonly catalogs = new Set<Catalog>();
  private readonly notes = new Set<string>();
  private readonly versions = new Set<Report["version"]>();
  private readonly skips = new SkipTally();
  private readonly functions = new Map<string, Report["functions"][number]>();
  private readonly tables = new TableTally();
  private readonly reach = new ReachTally();
  private readonly doubts = new DoubtTally();
  private readonly clients = new ClientTally();
  private readonly templates = new TemplateTally();
  private readonly questionable: Report["questionableYields"] = { count: 0, first: [] };
  /** Entries of one shape are added up first, so that each costs the same however far it reaches. */
  private readonly waiting = new Map<Work, { entries: number; executions: number; rows: number }>();
  private waitingSize = 0;
  /** The objects of the first merged report's catalog. */
  private firstObjects: string | undefined;
  private readonly expandViews: boolean;

  constructor(expandViews = false) {
    this.expandViews = expandViews;
  }

  addAnswer(entry: Entry, { answer: work, template }: Analysis<Work>): void {
    const { executions } = entry;
    const rows = entry.allRows ?? 0;
    const elapsed = toMicro((entry.elapsed ?? 0) * executions);
    const client = this.addEntry(entry);
    this.totals.rows += rows;
    this.totals.elapsed += elapsed;
    if (entry.rows === undefined) this.totals.unknownRows++;
    if (work.warnings.length > 0) this.weights.incomplete += executions;
    if (work.runsUnseenSql) this.doubts.add(stringsOf(entry.sql), work.catalog);
    this.templates.add(templateKey(template), { count: executions, rows, elapsed }, work, entry.time, client);
    const sums = this.waiting.get(work);
    if (sums === undefined) {
      this.waiting.set(work, { entries: 1, executions, rows });
      this.waitingSize += work.effects.touches.length + work.effects.writes.length + 4;
      if (this.waitingSize > MAX_WAITING) this.countWaiting();
    } else {
      sums.entries++;
      sums.executions += executions;
      sums.rows += rows;
    }
  }

  addSkip(entry: Entry, error: Skip, catalog: Catalog): void {
    this.addEntry(entry);
    this.totals.skipped++;
    this.weights.skippedExecutions += entry.executions;
    this.skips.add(entry, error);
    for (const text of [entry.sql, ...(entry.inner ?? [])]) this.addUnseen(text, catalog);
  }

  addUnseen(text: string, catalog: Catalog): void {
    this.doubts.add(text, catalog);
  }

  /** Adds what only the end of a run knows. */
  addRun(catalogs: readonly Catalog[], warnings: number, notes: readonly string[]): void {
    this.versions.add(2);
    for (const catalog of catalogs) {
      this.catalogs.add(catalog);
      this.catalogNames.add(catalog.name);
      // Nothing can tell what these need, whether or not the log uses them.
      for (const [, sql] of catalog.lists.leftOut ?? []) this.doubts.add(sql, catalog);
    }
    for (const note of notes) this.notes.add(note);
    this.totals.warnings += warnings;
  }

  /** Adds the report of the log's next part. Its entries are numbered on from those so far. */
  addReport(report: Report): void {
    const before = this.totals.entries;
    const renumber = <Item extends { index: number }>(items: readonly Item[]): Item[] =>
      items.map((item) => ({ ...item, index: item.index + before }));
    for (const total of ["entries", "skipped", "warnings", "aggregates", "unknownRows", "rows"] as const)
      this.totals[total] += report[total];
    this.totals.elapsed += toMicro(report.elapsed);
    for (const name of report.catalogs) this.catalogNames.add(name);
    for (const { code, count, examples } of report.skips) this.skips.addMany(code, count, renumber(examples));
    for (const { name, kind, entries } of report.functions) this.addFunction(name, kind, entries);
    this.templates.addReport(report, toMicro);
    this.tables.addReport(report);
    this.questionable.count += report.questionableYields.count;
    this.questionable.first = [...this.questionable.first, ...renumber(report.questionableYields.first)].slice(
      0,
      QUESTIONABLE_LISTED,
    );
    this.addReach(report);
    this.compareCatalogs(report);
  }

  toReport(): Report {
    this.templates.trim();
    this.countWaiting();
    const report: Report = {
      format: REPORT_FORMAT,
      version: 1,
      catalogs: [...this.catalogNames].sort(),
      ...this.totals,
      elapsed: this.totals.elapsed / MICRO,
      skips: this.skips.toSkips(),
      tables: this.tables.toTables((table, column) => this.reach.reads(table, column)),
      functions: [...this.functions.values()].sort(
        (a, b) => b.entries - a.entries || compareText(a.name + a.kind, b.name + b.kind),
      ),
      ...this.templates.toTemplates((elapsed) => elapsed / MICRO),
      columnSets: this.tables.toColumnSets(),
      questionableYields: this.questionable,
    };
    return this.versions.has(2) ? { ...report, ...this.toReach() } : report;
  }

  private toReach(): Partial<Report> {
    const { reach, doubts } = this;
    const clients = this.clients.toClients();
    if (this.clients.isCut) this.notes.add("The list of clients is cut, and their executions may be too low.");
    return {
      version: 2,
      ...this.weights,
      first: this.clients.first,
      last: this.clients.last,
      ...(!this.notes.has(EARLIER_REPORT) && {
        unused: reach.toUnused(doubts),
        untouched: reach.toUntouched(this.catalogs, doubts),
      }),
      clients,
      reached: reach.toReached(),
      doubtfulNames: [...doubts.names].sort(),
      notes: [...this.notes].sort(),
    };
  }

  private addReach(report: Report): void {
    const { unused, untouched = [], reached = [], clients = [], doubtfulNames = [], notes = [] } = report;
    this.versions.add(report.version);
    this.weights.executions += report.executions ?? report.entries;
    this.weights.skippedExecutions += report.skippedExecutions ?? report.skipped;
    this.weights.incomplete += report.incomplete ?? 0;
    this.reach.addReport(reached, unused ?? [], untouched);
    this.clients.addSpan(report.first, report.last);
    for (const client of clients) this.clients.addClient(client);
    for (const name of doubtfulNames) this.doubts.names.add(name);
    for (const note of unused === undefined ? [...notes, EARLIER_REPORT] : notes) this.notes.add(note);
  }

  /** One log may use several SDSS releases, so those count as one catalog. */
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

  private countWaiting(): void {
    const unseen = new Map<string, Catalog>();
    const addUses = this.templates.takeWaiting();
    for (const [work, { entries, executions, rows }] of this.waiting) {
      const reach = reachOf(work);
      const usage = namedUsage(reach, work.catalog, this.expandViews);
      if (usage.aggregate) this.totals.aggregates += entries;
      this.tables.add(usage, executions, rows);
      this.reach.add(reach, executions);
      addUses(work, () => tableUsesOf(reach));
      for (const { name } of usage.scalarFunctions) this.addFunction(name, "scalar", executions);
      for (const { name, isFunction } of usage.sources) if (isFunction) this.addFunction(name, "table", executions);
      for (const text of reach.unseen) {
        if (unseen.get(text) !== work.catalog) this.doubts.add(text, work.catalog);
        unseen.set(text, work.catalog);
      }
    }
    this.waiting.clear();
    this.waitingSize = 0;
  }

  private addEntry(entry: Entry): TemplateClient | undefined {
    const { index, rows } = entry;
    this.totals.entries++;
    this.weights.executions += entry.executions;
    if (rows !== undefined && isQuestionable(rows) && this.questionable.count++ < QUESTIONABLE_LISTED)
      this.questionable.first.push({ index, rows });
    return this.clients.add(entry);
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
