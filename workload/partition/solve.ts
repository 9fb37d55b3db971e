import { climb, NOISE, type Shortcut } from "./hill-climb.ts";
import { alwaysTogether, costOf, type Groups, inOrder, type Layout, type LayoutProblem } from "./layout.ts";

export interface Solution extends Groups {
  readonly cost: { row: number; column: number; advised: number };
  readonly shortcut: Shortcut | undefined;
}

const alone = (columns: readonly number[]): Layout => columns.map((column) => [column]);
const together = (columns: readonly number[]): Layout => (columns.length === 0 ? [] : [columns]);

/** The layout with one column removed from its group. */
const without = (layout: Layout, column: number): Layout =>
  layout.flatMap((group) => together(group.filter((other) => other !== column)));

/** The cheapest of HillClimb's result, one row and single columns. It yields the steps that it takes. */
export function* solve(problem: LayoutProblem, patience?: number): Generator<number, Solution> {
  const { widths, scans } = problem;
  const all = [...widths.keys()];
  const row = costOf(problem, [all]);
  const column = all.length === 0 ? row : costOf(problem, alone(all));
  let best: { groups: Layout; cost: number } = { groups: [all], cost: row };
  let shortcut: Shortcut | undefined;
  const consider = (groups: Layout): void => {
    const cost = groups.length > 1 ? costOf(problem, groups) : row;
    if (cost < best.cost * (1 - NOISE)) best = { groups, cost };
  };
  function* climbFrom(start: Layout, unread: Layout): Generator<number> {
    const end = yield* climb(problem, start, unread, patience);
    shortcut = end.shortcut ?? shortcut;
    consider([...end.layout, ...unread]);
  }

  let { start, unread } = alwaysTogether(problem);
  yield* climbFrom(start, unread);
  // One group for each column may win only because scans like COUNT(*) get a narrow group. Split off just one.
  if (column < best.cost * (1 - NOISE) && scans.some(({ reads }) => reads.length === 0)) {
    const narrowest = widths.indexOf(widths.reduce((least, width) => Math.min(least, width)));
    start = [...without(start, narrowest), [narrowest]];
    unread = without(unread, narrowest);
    yield* climbFrom(start, unread);
  }
  // Unread columns cost the same together as alone.
  consider([...alone(start.flat()), ...unread]);
  // The minimum keeps rounding errors from making the advised cost look higher than that of single columns.
  return { ...inOrder(problem, best.groups), cost: { row, column, advised: Math.min(best.cost, column) }, shortcut };
}
