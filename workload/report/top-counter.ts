import { compareText } from "../../grammar/text.ts";

export const TOP_LIST_LENGTH = 3000;

/** Counts by key in bounded memory. When it is full it keeps the largest by each measure, and tracks the error. */
export class TopCounter<
  Measure extends string,
  Tally extends Record<Measure | "count", number> = Record<Measure | "count", number>,
> {
  /** An upper bound on what any key's count has lost by being cut. */
  missed = 0;
  private tallies = new Map<string, Tally>();
  private readonly otherMeasures: readonly Measure[];
  private readonly length: number;

  constructor(otherMeasures: readonly Measure[], length = TOP_LIST_LENGTH) {
    this.length = length;
    this.otherMeasures = otherMeasures;
  }

  /** Returns the key's tally, which is the same object until the key is cut. An interned key is found fastest. */
  add(key: string, amounts: Tally): Tally {
    const tally = this.tallies.get(key);
    if (tally === undefined) {
      if (this.tallies.set(key, amounts).size > 2 * this.length) this.cut();
      return amounts;
    }
    const sums: Record<Measure | "count", number> = tally;
    sums.count += amounts.count;
    for (const measure of this.otherMeasures) if (amounts[measure] !== 0) sums[measure] += amounts[measure];
    return tally;
  }

  values(): Iterable<Tally> {
    return this.tallies.values();
  }

  trim(): void {
    if (this.tallies.size > this.length) this.cut();
  }

  /** The largest counts first. Ties go by key, so the order does not depend on the order of the log. */
  sorted(): [string, Tally][] {
    this.trim();
    return this.rankedBy("count");
  }

  private rankedBy(measure: Measure | "count"): [string, Tally][] {
    return [...this.tallies].sort(
      (a, b) => b[1][measure] - a[1][measure] || b[1].count - a[1].count || compareText(a[0], b[0]),
    );
  }

  private cut(): void {
    // Skip a measure that is 0 everywhere, as in a log without row counts or times: it would rank as count does.
    const tallies = [...this.tallies.values()];
    const telling = this.otherMeasures.filter((measure) => tallies.some((tally) => tally[measure] > 0));
    const rankings = (["count", ...telling] as const).map((measure) => this.rankedBy(measure));
    const kept: typeof this.tallies = new Map();
    for (let rank = 0; kept.size < this.length; rank++) {
      for (const ranking of rankings)
        if (kept.size < this.length) kept.set(...(ranking[rank] as (typeof ranking)[number]));
    }
    this.missed += rankings[0]?.find(([key]) => !kept.has(key))?.[1].count ?? 0;
    this.tallies = kept;
  }
}
