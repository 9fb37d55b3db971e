import type { CostModel } from "./cost.ts";

/** The cost of one scan as groups merge. It is computed by width, since many groups share a few widths. */
export class ScanCosts {
  readonly executions: number;
  /** The groups that the scan reads, in ascending order. */
  readonly groups: number[];
  /** The distinct widths of its groups, and how many have each. */
  readonly widths: number[] = [];
  private readonly counts: number[] = [];
  private readonly model: CostModel;
  private total = 0;
  private seconds = 0;

  constructor(model: CostModel, groups: readonly number[], widths: readonly number[], executions: number) {
    this.model = model;
    this.executions = executions;
    this.groups = groups.toSorted((a, b) => a - b);
    for (const group of groups) this.count(widths[group] as number, 1);
    this.price();
  }

  /** For each of `widths`, the seconds added if such a group merges with an unread group `partner` bytes wide. */
  widened(partner: number): number[] {
    const { model, widths, executions } = this;
    const bytes = partner - model.keyWidth;
    const total = this.total + bytes;
    const changes: number[] = [];
    for (const width of widths) changes.push(model.seconds(width, total));
    const change = this.sumOf(changes) - this.seconds;
    // Each item turns from a group's own seconds into the change if the widened group takes its place.
    for (let at = 0; at < widths.length; at++)
      changes[at] =
        executions * (change - (changes[at] as number) + model.seconds((widths[at] as number) + bytes, total));
    return changes;
  }

  /** Gives the seconds added by merging two groups that the scan reads, from their positions in `widths`. */
  joined(): (a: number, b: number) => number {
    const { model, widths, executions } = this;
    const total = this.total - model.keyWidth;
    const each = widths.map((width) => model.seconds(width, total));
    const change = this.sumOf(each) - this.seconds;
    return (a, b) => {
      const width = (widths[a] as number) + (widths[b] as number) - model.keyWidth;
      return executions * (change - (each[a] as number) - (each[b] as number) + model.seconds(width, total));
    };
  }

  /** Records a merge: the scan reads `group` instead of the groups in `gone`. */
  replace(gone: readonly number[], widths: readonly number[], group: number, width: number): void {
    const { groups } = this;
    for (const old of gone) {
      const at = groups.indexOf(old);
      if (at < 0) continue;
      groups.splice(at, 1);
      this.count(widths[old] as number, -1);
    }
    groups.splice(groups.findLastIndex((other) => other < group) + 1, 0, group);
    this.count(width, 1);
    this.price();
  }

  private count(width: number, change: number): void {
    const { widths, counts } = this;
    const at = widths.includes(width) ? widths.indexOf(width) : widths.push(width) - 1;
    counts[at] = (counts[at] ?? 0) + change;
    this.total += change * width;
    if (counts[at] === 0) for (const list of [widths, counts]) list.splice(at, 1);
  }

  private price(): void {
    this.seconds = this.sumOf(this.widths.map((width) => this.model.seconds(width, this.total)));
  }

  private sumOf(byWidth: readonly number[]): number {
    let seconds = 0;
    for (let at = 0; at < byWidth.length; at++) seconds += (this.counts[at] as number) * (byWidth[at] as number);
    return seconds;
  }
}
