import { costOf, groupedBy, type Layout, type LayoutProblem, overGroups } from "./layout.ts";
import { MergeTable } from "./merge-table.ts";

/** The search keeps a number for each pair of groups. An ordinary SQL Server table has at most 1,024 columns. */
export const MAX_GROUPS = 1500;
/** After this many steps (a few seconds), merges are made in batches, without updating costs between them. */
const ONE_BY_ONE_STEPS = 3e9;
/** After this many more steps, the search stops with the layout that it has. */
const BATCHED_STEPS = 3e9;
/** A saving below this share of the cost is an error of rounding. */
export const NOISE = 1e-10;

/** How a search departed from the full HillClimb algorithm, to save time. */
export type Shortcut = "batched" | "stopped" | "skipped";

/** HillClimb: repeats the best merge of two groups while that lowers the cost. It yields step counts. */
export function* climb(
  problem: LayoutProblem,
  start: Layout,
  unread: Layout,
  patience = ONE_BY_ONE_STEPS,
): Generator<number, { layout: Layout; shortcut: Shortcut | undefined }> {
  if (start.length < 2) return { layout: start, shortcut: undefined };
  if (start.length > MAX_GROUPS) return { layout: start, shortcut: "skipped" };
  const { widths, scans } = overGroups(problem, start);
  const [unreadWidth = Infinity] = overGroups({ ...problem, scans: [] }, unread).widths;
  const table = new MergeTable(problem.model, widths, scans, unreadWidth);
  const noise = NOISE * costOf(problem, [...start, ...unread]);
  let shortcut: Shortcut | undefined;
  for (let hasMerged = true; hasMerged && shortcut !== "stopped"; ) {
    const before = table.steps;
    const gainful = (yield* table.cheapest()).filter(({ seconds }) => seconds < -noise);
    gainful.sort((a, b) => a.seconds - b.seconds);
    const round = before < patience ? gainful.slice(0, 1) : gainful;
    hasMerged = yield* table.tryMerges(round, noise);
    if (round.length > 1) shortcut = "batched";
    if (hasMerged && table.steps > patience + BATCHED_STEPS) shortcut = "stopped";
  }
  const merged = groupedBy(start.keys(), (group) => table.rootOf(group));
  return { layout: merged.map((parts) => parts.flatMap((part) => start[part] ?? [])), shortcut };
}
