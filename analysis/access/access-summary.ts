import type { Catalog } from "../../metadata/catalog.ts";
import type { RoutineRecord } from "../../metadata/document.ts";
import type { Bound } from "../bound.ts";
import { type Effects, effectsOf } from "./effects.ts";
import { RecentWorks } from "./summary-pool.ts";
import { Reach } from "./transitive-accesses.ts";

const MAX_WARNINGS = 20;

/** What an entry does. It is small however far the entry reaches, so that many can be kept. */
export interface Work {
  readonly catalog: Catalog;
  readonly effects: Effects;
  /** Why the entry is incomplete, if it is. */
  readonly warnings: readonly string[];
  /** Whether it or a module on its way runs SQL that is built at run time, perhaps from the entry's strings. */
  readonly runsUnseenSql: boolean;
}

/** Entries that only call one procedure share their work, whatever their arguments look like. */
const calls = new WeakMap<RoutineRecord, Work>();

const recent = new WeakMap<Catalog, RecentWorks>();

/** The last one made. Whoever receives a new work most likely asks for its reach next. */
let latest: { work: Work; reach: Reach } | undefined;

export function workOf(bound: Bound): Work {
  const { catalog, procedures, reads, sources, writes, warnings: own } = bound;
  const only =
    procedures.length === 1 &&
    reads.length + sources.length + writes.length + own.length + bound.calls.length + bound.aggregates.length === 0;
  const known = only ? calls.get(procedures[0] as RoutineRecord) : undefined;
  if (known !== undefined) return known;
  const effects = effectsOf(bound);
  const works = recent.get(catalog) ?? new RecentWorks();
  recent.set(catalog, works);
  const work = works.workFor(effects, () => workWith(effects, catalog));
  if (only) calls.set(procedures[0] as RoutineRecord, work);
  return work;
}

export function workWith(effects: Effects, catalog: Catalog): Work {
  const reach = new Reach(effects, catalog);
  const all = [...reach.warnings];
  const warnings =
    all.length > MAX_WARNINGS
      ? [...all.slice(0, MAX_WARNINGS), `There are ${all.length - MAX_WARNINGS} more such.`]
      : all;
  const work = { catalog, effects, warnings, runsUnseenSql: reach.runsUnseenSql };
  latest = { work, reach };
  return work;
}

export const reachOf = (work: Work): Reach =>
  latest?.work === work ? latest.reach : new Reach(work.effects, work.catalog);

/** Remembers something that is made from each work, and forgets all of it when that has grown too large. */
export class WorkMemo<Value> {
  private readonly values = new Map<Work, Value>();
  private readonly make: (work: Work) => Value;
  private readonly sizeOf: (value: Value) => number;
  private size = 0;

  constructor(make: (work: Work) => Value, sizeOf: (value: Value) => number) {
    this.make = make;
    this.sizeOf = sizeOf;
  }

  get(work: Work): Value {
    const known = this.values.get(work);
    if (known !== undefined) return known;
    const value = this.make(work);
    this.size += this.sizeOf(value) + 1000 + 100 * work.effects.touches.length;
    if (this.size > 16 * 1024 * 1024) {
      this.values.clear();
      this.size = 0;
    }
    this.values.set(work, value);
    return value;
  }
}
