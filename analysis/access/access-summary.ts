import type { Catalog } from "../../metadata/catalog.ts";
import type { RoutineRecord } from "../../metadata/document.ts";
import type { Bound } from "../bound.ts";
import { type Effects, effectsOf } from "./effects.ts";
import { SummaryPool } from "./summary-pool.ts";
import { TransitiveAccesses } from "./transitive-accesses.ts";

const MAX_WARNINGS = 20;

/** What an entry does. It is small however far the entry reaches, so that many can be kept. */
export interface AccessSummary {
  readonly catalog: Catalog;
  readonly effects: Effects;
  /** Why the entry is incomplete, if it is. */
  readonly warnings: readonly string[];
  /** Whether it or a module on its way runs SQL that is built at run time, perhaps from the entry's strings. */
  readonly runsUnseenSql: boolean;
}

/** Entries that only call one procedure share their work, whatever their arguments look like. */
const calls = new WeakMap<RoutineRecord, AccessSummary>();

const recent = new WeakMap<Catalog, SummaryPool>();

/** The last one made. Whoever receives a new work most likely asks for its reach next. */
let latest: { summary: AccessSummary; transitive: TransitiveAccesses } | undefined;

export function summariseAccesses(bound: Bound): AccessSummary {
  const { catalog, procedures, reads, sources, writes, warnings: own } = bound;
  const only =
    procedures.length === 1 &&
    reads.length + sources.length + writes.length + own.length + bound.calls.length + bound.aggregates.length === 0;
  const known = only ? calls.get(procedures[0] as RoutineRecord) : undefined;
  if (known !== undefined) return known;
  const effects = effectsOf(bound);
  const summaries = recent.get(catalog) ?? new SummaryPool();
  recent.set(catalog, summaries);
  const summary = summaries.summaryFor(effects, () => summaryWith(effects, catalog));
  if (only) calls.set(procedures[0] as RoutineRecord, summary);
  return summary;
}

export function summaryWith(effects: Effects, catalog: Catalog): AccessSummary {
  const transitive = new TransitiveAccesses(effects, catalog);
  const all = [...transitive.warnings];
  const warnings =
    all.length > MAX_WARNINGS
      ? [...all.slice(0, MAX_WARNINGS), `There are ${all.length - MAX_WARNINGS} more such.`]
      : all;
  const summary = { catalog, effects, warnings, runsUnseenSql: transitive.runsUnseenSql };
  latest = { summary, transitive };
  return summary;
}

export const transitiveAccessesOf = (summary: AccessSummary): TransitiveAccesses =>
  latest?.summary === summary ? latest.transitive : new TransitiveAccesses(summary.effects, summary.catalog);

/** Remembers something that is made from each work, and forgets all of it when that has grown too large. */
export class SummaryCache<Value> {
  private readonly values = new Map<AccessSummary, Value>();
  private readonly make: (summary: AccessSummary) => Value;
  private readonly sizeOf: (value: Value) => number;
  private size = 0;

  constructor(make: (summary: AccessSummary) => Value, sizeOf: (value: Value) => number) {
    this.make = make;
    this.sizeOf = sizeOf;
  }

  get(summary: AccessSummary): Value {
    const known = this.values.get(summary);
    if (known !== undefined) return known;
    const value = this.make(summary);
    this.size += this.sizeOf(value) + 1000 + 100 * summary.effects.touches.length;
    if (this.size > 16 * 1024 * 1024) {
      this.values.clear();
      this.size = 0;
    }
    this.values.set(summary, value);
    return value;
  }
}
