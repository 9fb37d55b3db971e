import { memoize } from "../../metadata/cache.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import type { RoutineRecord } from "../../metadata/document.ts";
import type { Bound } from "../bound.ts";
import { type Diagnostic, warningOf } from "../diagnostics.ts";
import { type Effects, effectsOf } from "./effects.ts";
import { SummaryPool } from "./summary-pool.ts";
import { TransitiveAccesses } from "./transitive-accesses.ts";

const MAX_WARNINGS = 20;

/** What an entry does. It is small however far the entry reaches, so that many can be kept. */
export interface AccessSummary {
  readonly catalog: Catalog;
  readonly effects: Effects;
  /** Why the entry is incomplete, if it is. */
  readonly warnings: readonly Diagnostic[];
  /** Whether it or a module on its way runs SQL that is built at run time, perhaps from the entry's strings. */
  readonly runsUnseenSql: boolean;
}

/** Entries that only call one procedure share one summary, whatever their arguments look like. */
const byProcedure = new WeakMap<RoutineRecord, AccessSummary>();

const recent = new WeakMap<Catalog, SummaryPool<AccessSummary>>();

/** The last summary made. Whoever receives it most likely asks for its transitive accesses next. */
let latest: { summary: AccessSummary; transitive: TransitiveAccesses } | undefined;

export function summariseAccesses(bound: Bound): AccessSummary {
  const { catalog, procedures, reads, sources, writes, warnings: own } = bound;
  const onlyCallsOneProcedure =
    procedures.length === 1 &&
    reads.length + sources.length + writes.length + own.length + bound.calls.length + bound.aggregates.length === 0;
  const known = onlyCallsOneProcedure ? byProcedure.get(procedures[0] as RoutineRecord) : undefined;
  if (known !== undefined) return known;
  const effects = effectsOf(bound);
  const summaries = recent.get(catalog) ?? new SummaryPool<AccessSummary>();
  recent.set(catalog, summaries);
  const summary = summaries.summaryFor(effects, () => summaryWith(effects, catalog));
  if (onlyCallsOneProcedure) byProcedure.set(procedures[0] as RoutineRecord, summary);
  return summary;
}

/** Makes a summary, and keeps its transitive accesses as the latest. */
export function summaryWith(effects: Effects, catalog: Catalog): AccessSummary {
  const transitive = new TransitiveAccesses(effects, catalog);
  const all = [...transitive.warnings.values()];
  const warnings =
    all.length > MAX_WARNINGS ? [...all.slice(0, MAX_WARNINGS), warningOf("more", all.length - MAX_WARNINGS)] : all;
  const summary = { catalog, effects, warnings, runsUnseenSql: transitive.runsUnseenSql };
  latest = { summary, transitive };
  return summary;
}

export const transitiveAccessesOf = (summary: AccessSummary): TransitiveAccesses =>
  latest?.summary === summary ? latest.transitive : new TransitiveAccesses(summary.effects, summary.catalog);

/** Memoizes something that is made from an access summary. `sizeOf` is about its bytes, to which those of the summary are added. */
export const perSummary = <Value extends {}>(
  make: (summary: AccessSummary) => Value,
  sizeOf: (value: Value) => number,
): ((summary: AccessSummary) => Value) =>
  memoize(16 * 1024 * 1024, (value, { effects }) => sizeOf(value) + 1000 + 100 * effects.touches.length, make);
