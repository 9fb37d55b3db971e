import { reachOf, type Work } from "../../analysis/access/access-summary.ts";
import { namedUsage } from "../../analysis/access/accesses.ts";
import { DoubtTally } from "../../analysis/access/unresolved-references.ts";
import { stringsOf } from "../../analysis/access/unresolved-text.ts";
import type { Usage } from "../../analysis/roles.ts";
import { compareText } from "../../grammar/text.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import { setKeysOf } from "./column-sets.ts";
import type { Report } from "./document.ts";
import { ReachTally } from "./reached-tally.ts";
import { spelling, TableTally } from "./table-tally.ts";

/** About how many columns' worth of work may wait to be counted. */
const MAX_WAITING = 100_000;
/** About how many characters of unseen text are remembered, so that each is searched once. */
const MAX_SEARCHED = 4_000_000;

export type WorkTotals = Pick<
  Report,
  "aggregates" | "tables" | "functions" | "reached" | "unused" | "untouched" | "doubtfulNames"
>;

/** What the lists that can be cut need to know of a work. */
export interface Footprint {
  /** The entry that first had the work, which tells it from all others. */
  readonly id: number;
  readonly setKeys: readonly string[];
  readonly isIncomplete: boolean;
}

interface Sums {
  entries: number;
  executions: number;
  rows: number;
}

/** Counts what entries touch and reach. None of it depends on their order, so each lane keeps its own. */
export class WorkTally {
  readonly tables = new TableTally();
  readonly reach = new ReachTally();
  readonly doubts = new DoubtTally();
  private readonly functions = new Map<string, Report["functions"][number]>();
  private aggregates = 0;
  /** A work that comes again is added up first, so that each entry costs the same however far it reaches. */
  private readonly seen = new WeakMap<Work, Sums & { readonly footprint: Footprint }>();
  private readonly waiting = new Map<Work, Sums>();
  private waitingSize = 0;
  private readonly searched = new Map<string, Work["catalog"]>();
  private searchedSize = 0;
  private readonly expandViews: boolean;

  constructor(expandViews: boolean) {
    this.expandViews = expandViews;
  }

  add({ index, sql, executions, allRows: rows = 0 }: Entry, work: Work): Footprint {
    if (work.runsUnseenSql) this.doubts.add(stringsOf(sql), work.catalog);
    const seen = this.seen.get(work);
    if (seen === undefined) {
      const setKeys = setKeysOf(this.count(work, { entries: 1, executions, rows }));
      const footprint = { id: index, setKeys, isIncomplete: work.warnings.length > 0 };
      this.seen.set(work, { entries: 0, executions: 0, rows: 0, footprint });
      return footprint;
    }
    seen.executions += executions;
    seen.rows += rows;
    if (seen.entries++ === 0) {
      this.waiting.set(work, seen);
      this.waitingSize += work.effects.touches.length + work.effects.writes.length + 2;
      if (this.waitingSize > MAX_WAITING) this.countWaiting();
    }
    return seen.footprint;
  }

  addTotals({
    aggregates,
    tables,
    functions,
    reached = [],
    unused = [],
    untouched = [],
    doubtfulNames = [],
  }: WorkTotals): void {
    this.aggregates += aggregates;
    this.tables.addReport(tables);
    for (const { name, kind, entries } of functions) this.addFunction(name, kind, entries);
    this.reach.addReport(reached, unused, untouched);
    for (const name of doubtfulNames) this.doubts.names.add(name);
  }

  toTotals(): Required<Omit<WorkTotals, "untouched">> {
    this.countWaiting();
    const { reach, doubts } = this;
    return {
      aggregates: this.aggregates,
      tables: this.tables.toTables((table, column) => reach.reads(table, column)),
      functions: [...this.functions.values()].sort(
        (a, b) => b.entries - a.entries || compareText(a.name + a.kind, b.name + b.kind),
      ),
      reached: reach.toReached(),
      unused: reach.toUnused(doubts),
      doubtfulNames: [...doubts.names].sort(),
    };
  }

  private countWaiting(): void {
    for (const [work, sums] of this.waiting) {
      this.count(work, sums);
      Object.assign(sums, { entries: 0, executions: 0, rows: 0 });
    }
    this.waiting.clear();
    this.waitingSize = 0;
  }

  private count(work: Work, { entries, executions, rows }: Sums): Usage {
    const reach = reachOf(work);
    const usage = namedUsage(reach, work.catalog, this.expandViews);
    if (usage.aggregate) this.aggregates += entries;
    this.tables.add(usage, executions, rows);
    this.reach.add(reach, executions);
    for (const { name } of usage.scalarFunctions) this.addFunction(name, "scalar", executions);
    for (const { name, isFunction } of usage.sources) if (isFunction) this.addFunction(name, "table", executions);
    for (const text of reach.unseen) if (this.searched.get(text) !== work.catalog) this.search(text, work);
    return usage;
  }

  private search(text: string, { catalog }: Work): void {
    this.doubts.add(text, catalog);
    this.searchedSize += text.length + 64;
    if (this.searchedSize > MAX_SEARCHED) {
      this.searched.clear();
      this.searchedSize = 0;
    }
    this.searched.set(text, catalog);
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
