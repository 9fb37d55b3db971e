import type { CostModel, Scan } from "./cost.ts";
import { ScanCosts } from "./scan-costs.ts";

export interface Merge {
  readonly pair: readonly [number, number];
  /** The change in the workload's cost. It is negative for a saving. */
  readonly seconds: number;
}

/** About how many additions one use of the cost formula takes. */
const FORMULA_STEPS = 6;
/** The search yields after this many steps, so that the host can handle Ctrl-C or apply a rate limit. */
const TURN_STEPS = 2e7;

function add(sums: Float64Array, at: number, seconds: number): void {
  sums[at] = (sums[at] as number) + seconds;
}

/**
 * What the merge of any two groups would cost, kept up to date as they merge. A merge changes only the scans that read
 * one of its groups, so their shares are taken out of the sums and put back. Its generators yield the steps taken
 * since the last yield.
 */
export class MergeTable {
  /** About how many additions the search has made, as a measure of its time. */
  steps = 0;
  private stepsReported = 0;
  private readonly model: CostModel;
  private readonly widths: number[];
  /** A union-find forest: a merged group keeps the lower number, and the higher number points to it. */
  private readonly parents: number[];
  private readonly scans: ScanCosts[];
  private readonly readers: Set<ScanCosts>[];
  /** `apart.get(w)[g]`: what merging group g with one of width w adds to g's scans, if none reads the other group. */
  private readonly apart = new Map<number, Float64Array>();
  /** For each pair of groups, the correction to `apart` for the scans that read both. */
  private readonly together: Float64Array;
  /** The scans whose costs are not currently included in `apart` and `together`. */
  private readonly pending = new Set<ScanCosts>();
  /** The executions that need only the key. They scan the narrowest group, which may be that of unread columns. */
  private readonly keyOnly: number;
  private readonly unreadWidth: number;

  constructor(model: CostModel, widths: readonly number[], scans: readonly Scan[], unreadWidth: number) {
    this.model = model;
    this.widths = [...widths];
    this.unreadWidth = unreadWidth;
    this.parents = widths.map((_, group) => group);
    this.readers = widths.map(() => new Set());
    this.together = new Float64Array(widths.length ** 2);
    this.keyOnly = scans.reduce((total, { reads, executions }) => total + (reads.length === 0 ? executions : 0), 0);
    this.scans = scans.flatMap(({ reads, executions }) =>
      reads.length === 0 ? [] : new ScanCosts(model, reads, widths, executions),
    );
    for (const scan of this.scans) {
      for (const group of scan.groups) this.readers[group]?.add(scan);
      this.pending.add(scan);
    }
  }

  /** The group that `group` has been merged into, or itself. */
  rootOf(group: number): number {
    const parent = this.parents[group] as number;
    return parent === group ? group : this.rootOf(parent);
  }

  /** Each group's cheapest merge with a later one. */
  *cheapest(): Generator<number, Merge[]> {
    const live = this.live();
    yield* this.catchUp(live);
    const { widths, together } = this;
    const apart = live.map((group) => this.apart.get(widths[group] as number) as Float64Array);
    const keyOnly = this.keyOnlyChange(live);
    this.steps += live.length ** 2;
    return live.slice(0, -1).map((a, first) => {
      const withA = apart[first] as Float64Array;
      let best: Merge = { pair: [a, a], seconds: Infinity };
      for (let second = first + 1; second < live.length; second++) {
        const b = live[second] as number;
        const seconds =
          ((apart[second] as Float64Array)[a] as number) +
          (withA[b] as number) +
          (together[a * widths.length + b] as number) +
          keyOnly(a, b);
        if (seconds < best.seconds) best = { pair: [a, b], seconds };
      }
      return best;
    });
  }

  /** Makes each merge in turn, if it still saves more than `least` seconds. Returns whether any was made. */
  *tryMerges(merges: readonly Merge[], least: number): Generator<number, boolean> {
    const affected = new Set<ScanCosts>();
    for (const group of new Set(merges.flatMap(({ pair }) => pair)))
      for (const scan of this.readers[group] ?? []) affected.add(scan);
    // If most scans are affected, rebuilding the sums is cheaper than subtracting and adding each scan.
    if (affected.size > this.scans.length / 2) {
      this.apart.clear();
      this.together.fill(0);
      for (const scan of this.scans) this.pending.add(scan);
    }
    let hasMerged = false;
    for (const { pair } of merges) {
      if (this.tryMerge(pair, least)) hasMerged = true;
      if (this.steps > this.stepsReported + TURN_STEPS) yield this.takeNewSteps();
    }
    return hasMerged;
  }

  private takeNewSteps(): number {
    const steps = this.steps - this.stepsReported;
    this.stepsReported = this.steps;
    return steps;
  }

  private tryMerge(pair: Merge["pair"], least: number): boolean {
    const [a, b] = pair.map((group) => this.rootOf(group)).sort((x, y) => x - y) as [number, number];
    if (a === b || this.priceOf(a, b) >= -least) return false;
    const { widths, readers, pending } = this;
    const width = this.mergedWidth(a, b);
    const all = readers[a] as Set<ScanCosts>;
    for (const scan of readers[b] ?? []) all.add(scan);
    readers[b]?.clear();
    for (const scan of all) {
      if (!pending.has(scan)) this.tally(scan, -1);
      pending.add(scan);
      scan.replace([a, b], widths, a, width);
    }
    widths[a] = width;
    this.parents[b] = a;
    return true;
  }

  private live(): number[] {
    return this.parents.filter((parent, group) => parent === group);
  }

  private mergedWidth(a: number, b: number): number {
    return (this.widths[a] as number) + (this.widths[b] as number) - this.model.keyWidth;
  }

  /** The cost of a merge, computed from the scans themselves because the sums may be out of date. */
  private priceOf(a: number, b: number): number {
    const [widthA, widthB] = [this.widths[a], this.widths[b]] as [number, number];
    const [ofA, ofB] = [this.readers[a], this.readers[b]] as [Set<ScanCosts>, Set<ScanCosts>];
    let seconds = this.keyOnlyChange(this.live())(a, b);
    for (const scan of new Set([...ofA, ...ofB])) {
      const [kindA, kindB] = [scan.widths.indexOf(widthA), scan.widths.indexOf(widthB)];
      if (ofA.has(scan) && ofB.has(scan)) seconds += scan.joined()(kindA, kindB);
      else seconds += (ofA.has(scan) ? scan.widened(widthB)[kindA] : scan.widened(widthA)[kindB]) as number;
      this.steps += FORMULA_STEPS * (20 + 3 * scan.widths.length);
    }
    return seconds;
  }

  /** What a merge adds for the executions that read the narrowest group. */
  private keyOnlyChange(live: readonly number[]): (a: number, b: number) => number {
    const { widths, model, keyOnly, unreadWidth } = this;
    const narrowest = live.toSorted((a, b) => (widths[a] as number) - (widths[b] as number)).slice(0, 3);
    const [first] = narrowest as [number];
    const now = model.seconds(Math.min(unreadWidth, widths[first] as number));
    return (a, b) => {
      if (keyOnly === 0 || (a !== first && b !== first)) return 0;
      const others = narrowest.flatMap((group) => (group === a || group === b ? [] : (widths[group] as number)));
      return keyOnly * (model.seconds(Math.min(unreadWidth, this.mergedWidth(a, b), ...others)) - now);
    };
  }

  /** Adds the pending scans to the sums, and builds the sums for group widths that are new. */
  private *catchUp(live: readonly number[]): Generator<number> {
    const { apart, pending } = this;
    const widths = new Set(live.map((group) => this.widths[group] as number));
    for (const width of apart.keys()) if (!widths.delete(width)) apart.delete(width);
    const fresh = new Map([...widths].map((width) => [width, new Float64Array(this.widths.length)]));
    for (const [width, sums] of fresh) apart.set(width, sums);
    for (const scan of this.scans) {
      if (pending.has(scan)) this.tally(scan, 1);
      else if (fresh.size > 0) this.tallyApart(scan, this.kindsOf(scan), fresh, 1);
      if (this.steps > this.stepsReported + TURN_STEPS) yield this.takeNewSteps();
    }
    pending.clear();
  }

  /** For each of a scan's groups, its place among the scan's widths. */
  private kindsOf({ groups, widths }: ScanCosts): number[] {
    return groups.map((group) => widths.indexOf(this.widths[group] as number));
  }

  private tally(scan: ScanCosts, sign: 1 | -1): void {
    const { groups, widths } = scan;
    const { together } = this;
    const kinds = this.kindsOf(scan);
    const byPartner = this.tallyApart(scan, kinds, this.apart, sign);
    const widened = widths.map((width) => byPartner.get(width) as number[]);
    const joined = scan.joined();
    const corrections = widened.map((withA, a) =>
      widened.map((withB, b) => sign * (joined(a, b) - (withB[a] as number) - (withA[b] as number))),
    );
    for (let first = 0; first < groups.length; first++) {
      const row = (groups[first] as number) * this.widths.length;
      const byKind = corrections[kinds[first] as number] as number[];
      for (let second = first + 1; second < groups.length; second++)
        add(together, row + (groups[second] as number), byKind[kinds[second] as number] as number);
    }
    this.steps += groups.length ** 2 / 2 + 2 * FORMULA_STEPS * widths.length ** 2;
  }

  private tallyApart(
    scan: ScanCosts,
    kinds: readonly number[],
    apart: ReadonlyMap<number, Float64Array>,
    sign: 1 | -1,
  ): Map<number, number[]> {
    const { groups, widths } = scan;
    const byPartner = new Map<number, number[]>();
    for (const [width, sums] of apart) {
      const byKind = scan.widened(width);
      byPartner.set(width, byKind);
      for (let at = 0; at < groups.length; at++)
        add(sums, groups[at] as number, sign * (byKind[kinds[at] as number] as number));
    }
    this.steps += apart.size * (groups.length + FORMULA_STEPS * (10 + 2 * widths.length));
    return byPartner;
  }
}
