import { type AccessSummary, transitiveAccessesOf } from "../../analysis/access/access-summary.ts";
import { namedUsage } from "../../analysis/access/accesses.ts";
import { UnresolvedReferences } from "../../analysis/access/unresolved-references.ts";
import { stringsOf } from "../../analysis/access/unresolved-text.ts";
import type { Usage } from "../../analysis/roles.ts";
import { compareText } from "../../grammar/text.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import { boundedCache } from "../../metadata/cache.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import { setKeysOf } from "./column-sets.ts";
import type { Report } from "./document.ts";
import { ReachedTally } from "./reached-tally.ts";
import { spelling, TableTally } from "./table-tally.ts";

/** Repeated access summaries are counted in a batch once they have about this many column accesses in all. */
const MAX_WAITING = 100_000;
/** About how many characters of unanalysed SQL are remembered, so that each text is searched for names once. */
const MAX_SEARCHED = 4_000_000;

export type AccessTotals = Pick<
  Report,
  "aggregates" | "tables" | "functions" | "reached" | "unused" | "untouched" | "doubtfulNames"
>;

/** What the top lists of templates and column sets need to know of an access summary. */
export interface Footprint {
  /** Identifies the access summary: it is the index of the first entry that had it. */
  readonly id: number;
  readonly setKeys: readonly string[];
  readonly isIncomplete: boolean;
}

interface Sums {
  entries: number;
  executions: number;
  rows: number;
}

/** Counts direct and transitive accesses. Order does not matter, so each worker thread keeps its own tally. */
export class AccessTally {
  readonly tables = new TableTally();
  readonly reached = new ReachedTally();
  readonly unresolved = new UnresolvedReferences();
  private readonly functions = new Map<string, Report["functions"][number]>();
  private aggregates = 0;
  /** Sums the entries that repeat an access summary, so that a repeat costs the same however much it accesses. */
  private readonly seen = new WeakMap<AccessSummary, Sums & { readonly footprint: Footprint }>();
  private readonly waiting = new Map<AccessSummary, Sums>();
  private waitingSize = 0;
  private readonly searched = boundedCache<string, Catalog>(MAX_SEARCHED, (_, text) => text.length + 64);
  private readonly expandViews: boolean;

  constructor(expandViews: boolean) {
    this.expandViews = expandViews;
  }

  add({ index, sql, executions, allRows: rows = 0 }: Entry, summary: AccessSummary): Footprint {
    if (summary.runsUnseenSql) this.unresolved.add(stringsOf(sql), summary.catalog);
    const seen = this.seen.get(summary);
    if (seen === undefined) {
      const setKeys = setKeysOf(this.count(summary, { entries: 1, executions, rows }));
      const footprint = { id: index, setKeys, isIncomplete: summary.warnings.length > 0 };
      this.seen.set(summary, { entries: 0, executions: 0, rows: 0, footprint });
      return footprint;
    }
    seen.executions += executions;
    seen.rows += rows;
    if (seen.entries++ === 0) {
      this.waiting.set(summary, seen);
      this.waitingSize += summary.effects.touches.length + summary.effects.writes.length + 2;
      if (this.waitingSize > MAX_WAITING) this.countWaiting();
    }
    return seen.footprint;
  }

  addTotals(totals: AccessTotals): void {
    this.aggregates += totals.aggregates;
    this.tables.addReport(totals.tables);
    for (const { name, kind, entries } of totals.functions) this.addFunction(name, kind, entries);
    this.reached.addReport(totals);
    for (const name of totals.doubtfulNames ?? []) this.unresolved.names.add(name);
  }

  toTotals(): Required<Omit<AccessTotals, "untouched">> {
    this.countWaiting();
    const { reached, unresolved } = this;
    return {
      aggregates: this.aggregates,
      tables: this.tables.toTables((table, column) => reached.reads(table, column)),
      functions: [...this.functions.values()].sort(
        (a, b) => b.entries - a.entries || compareText(a.name + a.kind, b.name + b.kind),
      ),
      reached: reached.toReached(),
      unused: reached.toUnused(unresolved),
      doubtfulNames: [...unresolved.names].sort(),
    };
  }

  private countWaiting(): void {
    for (const [summary, sums] of this.waiting) {
      this.count(summary, sums);
      Object.assign(sums, { entries: 0, executions: 0, rows: 0 });
    }
    this.waiting.clear();
    this.waitingSize = 0;
  }

  private count(summary: AccessSummary, { entries, executions, rows }: Sums): Usage {
    const transitive = transitiveAccessesOf(summary);
    const usage = namedUsage(transitive, summary.catalog, this.expandViews);
    if (usage.aggregate) this.aggregates += entries;
    this.tables.add(usage, executions, rows);
    this.reached.add(transitive, executions);
    for (const { name } of usage.scalarFunctions) this.addFunction(name, "scalar", executions);
    for (const { name, isFunction } of usage.sources) if (isFunction) this.addFunction(name, "table", executions);
    for (const text of transitive.unseen) {
      if (this.searched.get(text) === summary.catalog) continue;
      this.unresolved.add(text, summary.catalog);
      this.searched.set(text, summary.catalog);
    }
    return usage;
  }

  private addFunction(name: string, kind: "scalar" | "table", entries: number): void {
    const key = `${kind} ${name.toLowerCase()}`;
    const tally = this.functions.get(key) ?? { name, kind, entries: 0 };
    this.functions.set(key, { name: spelling(tally.name, name), kind, entries: tally.entries + entries });
  }
}
