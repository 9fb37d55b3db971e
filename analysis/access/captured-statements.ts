import { Fault } from "../../grammar/skip.ts";
import { detach } from "../../grammar/text.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import { causeOf, type Diagnostic, warningOf } from "../diagnostics.ts";
import { moduleTextOf, Texts } from "../modules/texts.ts";
import { type AccessSummary, perSummary, summaryWith, transitiveAccessesOf } from "./access-summary.ts";
import { type Effects, NO_EFFECTS } from "./effects.ts";

/** An entry of which a capture has seen more, or less, than its text. */
export interface Captured {
  readonly sql: string;
  /** Set where the text is known to be of no use. */
  readonly fault: Fault | undefined;
  /** Why the text may be only the start of what ran. */
  readonly cut: string | undefined;
  /** The statements that ran within it. */
  readonly inner: readonly string[];
}

/** The causes for which a statement has nothing to add. */
const EMPTY = ["not-a-query", "no-from", "system-object"];

/** The texts of all the modules that an entry runs. */
const bodiesOf = perSummary(
  (summary) => new Texts([...transitiveAccessesOf(summary).modules].map(moduleTextOf)),
  ({ spelling }) => spelling.length,
);

/** The statements that were seen within an entry, but for those of modules that it is known to reach. */
export function builtStatements(summary: AccessSummary, inner: readonly string[]): string[] {
  return inner.filter((text) => !bodiesOf(summary).holds(text));
}

/** A call tends to run the same statements each time, and then has the same summary. */
const unions = new WeakMap<AccessSummary, WeakMap<AccessSummary, AccessSummary>>();

function union(a: AccessSummary, b: AccessSummary): AccessSummary {
  const known = unions.get(a) ?? new WeakMap<AccessSummary, AccessSummary>();
  const summary = known.get(b) ?? summaryWith(merged(a.effects, b.effects), a.catalog);
  unions.set(a, known.set(b, summary));
  return summary;
}

function merged(a: Effects, b: Effects): Effects {
  const both = <Item>(pick: (effects: Effects) => readonly Item[]): Item[] => [...new Set([...pick(a), ...pick(b)])];
  return {
    touches: both(({ touches }) => touches),
    sources: both(({ sources }) => sources),
    targets: both(({ targets }) => targets),
    temporal: both(({ temporal }) => temporal),
    functions: both(({ functions }) => functions),
    procedures: both(({ procedures }) => procedures),
    writes: both(({ writes }) => writes),
    aggregate: a.aggregate || b.aggregate,
    warnings: both(({ warnings }) => warnings),
    unseen: both(({ unseen }) => unseen),
    runsUnseenSql: a.runsUnseenSql || b.runsUnseenSql,
  };
}

/** Adds the statements that were seen within an entry to its access summary. */
export function withInnerStatements(
  own: AccessSummary | Fault,
  { sql, cut, inner }: Captured,
  ask: (sql: string) => AccessSummary | Fault,
  catalog: Catalog,
): AccessSummary {
  const blind = (warning: Diagnostic, text: string): AccessSummary =>
    summaryWith({ ...NO_EFFECTS, warnings: [warning], unseen: [detach(text)] }, catalog);
  const summaries = new Set<AccessSummary>();
  for (const text of own instanceof Fault ? inner : builtStatements(own, inner)) {
    const summary = ask(text);
    if (summary instanceof Fault && !EMPTY.includes(summary.code))
      summaries.add(blind(warningOf("inner-statement-left-out", causeOf(summary)), text));
    else if (!(summary instanceof Fault)) summaries.add(summary);
  }
  if (cut !== undefined) summaries.add(blind(warningOf("cut-off", cut), ""));
  const start = own instanceof Fault ? blind(warningOf("only-inner-statements", causeOf(own)), sql) : own;
  const all = [...summaries];
  // Many statements are merged at once, as each step would follow all before it again.
  if (all.length <= 4) return all.reduce(union, start);
  return summaryWith(
    all.reduce((effects, summary) => merged(effects, summary.effects), start.effects),
    catalog,
  );
}
