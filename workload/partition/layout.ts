import { type CostModel, type Scan, sum } from "./cost.ts";

/** The input of the search: the widths of a table's non-key columns, and the scans that read them. */
export interface LayoutProblem {
  readonly model: CostModel;
  readonly widths: readonly number[];
  readonly scans: readonly Scan[];
}

/** Groups of columns, given by position. */
export type Layout = readonly (readonly number[])[];

/** Groups, each with its width, the key included, and the executions that need a column of it. */
export interface Groups {
  readonly groups: Layout;
  readonly widths: number[];
  readonly reads: number[];
}

/** Restates the problem by group: each one's width with the key, and the groups that each scan reads. */
export function overGroups(
  { model, widths, scans }: LayoutProblem,
  layout: Layout,
): { widths: number[]; scans: Scan[] } {
  const groupOf: number[] = [];
  for (const [group, columns] of layout.entries()) for (const column of columns) groupOf[column] = group;
  return {
    widths: layout.map((columns) => model.keyWidth + sum(columns.map((column) => widths[column] as number))),
    scans: scans.map(({ reads, executions }) => ({
      reads: [...new Set(reads.map((column) => groupOf[column] as number))],
      executions,
    })),
  };
}

export function costOf(problem: LayoutProblem, layout: Layout): number {
  const { widths, scans } = overGroups(problem, layout);
  return problem.model.workload(widths, scans);
}

export function groupedBy(items: Iterable<number>, labelOf: (item: number) => number): number[][] {
  const groups = new Map<number, number[]>();
  for (const item of items) {
    const group = groups.get(labelOf(item)) ?? [];
    groups.set(labelOf(item), group);
    group.push(item);
  }
  return [...groups.values()];
}

/** The groups of columns that are always read together, and the group of those that are never read, if any is. */
export function alwaysTogether({ widths, scans }: LayoutProblem): { start: Layout; unread: Layout } {
  const labels = widths.map(() => 0);
  let labelCount = 1;
  for (const { reads } of scans) {
    const parts = groupedBy(reads, (column) => labels[column] as number);
    for (const [at, part] of parts.entries()) for (const column of part) labels[column] = labelCount + at;
    labelCount += parts.length;
  }
  const groups = groupedBy(widths.keys(), (column) => labels[column] as number);
  const isRead = ([column = 0]: number[]): boolean => labels[column] !== 0;
  return { start: groups.filter(isRead), unread: groups.filter((group) => !isRead(group)) };
}

/** The most needed group comes first, and the columns that nobody reads come last. */
export function inOrder(problem: LayoutProblem, layout: Layout): Groups {
  const { widths, scans } = overGroups(problem, layout);
  const reads = layout.map(() => 0);
  for (const scan of scans) for (const group of scan.reads) reads[group] = (reads[group] as number) + scan.executions;
  const groups = layout.map((columns, group) => ({
    columns: columns.toSorted((a, b) => a - b),
    width: widths[group] as number,
    reads: reads[group] as number,
  }));
  groups.sort(
    (a, b) => b.reads - a.reads || (a.reads === 0 ? a.width - b.width : (a.columns[0] ?? 0) - (b.columns[0] ?? 0)),
  );
  return {
    groups: groups.map(({ columns }) => columns),
    widths: groups.map(({ width }) => width),
    reads: groups.map(({ reads }) => reads),
  };
}
