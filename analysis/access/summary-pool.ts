import { boundedCache } from "../../metadata/cache.ts";
import type { Effects, Touch } from "./effects.ts";

/** About how many columns' worth of summaries are remembered. */
const CAPACITY = 100_000;

const LISTS = ["sources", "targets", "temporal", "functions", "procedures"] as const;

const onlyReads = ({ writes, warnings, unseen, runsUnseenSql }: Effects): boolean =>
  writes.length + warnings.length + unseen.length === 0 && !runsUnseenSql;

function hashOf({ touches, sources }: Effects): number {
  let hash = 0;
  for (const { record } of sources) hash = Math.imul(hash, 31) + record.id;
  for (const { column, role, filter } of touches)
    hash = Math.imul(hash, 0x9e3779b1) + 256 * column.id + 2 * role.charCodeAt(0) + Number(filter);
  return hash >> 2;
}

const isSameTouch = (a: Touch, b: Touch): boolean =>
  a.column === b.column && a.role === b.role && a.filter === b.filter && a.star === b.star;

const isSame = (a: Effects, b: Effects): boolean =>
  a.aggregate === b.aggregate &&
  a.touches.length === b.touches.length &&
  a.touches.every((touch, at) => isSameTouch(touch, b.touches[at] as Touch)) &&
  LISTS.every((list) => a[list].length === b[list].length && a[list].every((item, at) => item === b[list][at]));

/** Queries of many shapes read the same columns. When they share one summary, all that is made from it is made once. */
export class SummaryPool<Pooled extends { readonly effects: Effects }> {
  private readonly summaries = boundedCache<number, Pooled>(CAPACITY, ({ effects }) => effects.touches.length + 8);

  summaryFor(effects: Effects, make: () => Pooled): Pooled {
    if (!onlyReads(effects)) return make();
    const hash = hashOf(effects);
    const known = this.summaries.get(hash);
    if (known !== undefined && isSame(known.effects, effects)) return known;
    const summary = make();
    this.summaries.set(hash, summary);
    return summary;
  }
}
