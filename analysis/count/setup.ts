import { fold } from "../../grammar/one-line.ts";
import { type Parsed, tokensIn } from "../../grammar/parse.ts";
import type { SetOption, Statement } from "../../grammar/statement-tree.ts";
import { detach } from "../../grammar/text.ts";
import { Variable } from "../../grammar/tokens.ts";
import { assignsVariables, firstSelect, lastOf, type Span } from "../../grammar/tree.ts";
import { findAll } from "../../grammar/walk.ts";
import type { Bound, Step } from "../bound.ts";
import { isTemporary } from "../paths.ts";

/** A statement that prepares for a query: DECLARE, SET, or one that creates or changes a temp table. */
export interface Setup {
  readonly text: string;
  /** The variables and temp tables that the statement names. `creates` has the ones that it creates. */
  readonly names: readonly string[];
  readonly creates: readonly string[];
  /** The names that it creates unconditionally. SQL Server refuses a batch that creates a name twice. */
  readonly defines: readonly string[];
  /** The option that it sets, as in `SET NOCOUNT ON`. */
  readonly option: string | undefined;
  /** Whether it has other effects, such as changing a real table, so that a count query must not include it. */
  readonly unsafe: boolean;
}

/** A wildcard in a setup's `names`: the statement may change any temp table. */
const ANY_TEMP_TABLE = "#*";

/** With one of these on, a query is not run, or answers with its plan. */
const BLOCKING_OPTIONS = /^(showplan_\w+|noexec|parseonly|fmtonly)$/;

const variablesIn = (parsed: Parsed, span: Span): string[] =>
  tokensIn(parsed, span).flatMap(({ tokenType, key }) => (tokenType === Variable && !key.startsWith("@@") ? key : []));

/** The variables in some spans of a step, and the temp tables that it reads. Aliases like `#t` are left out. */
export function localNames({ sources }: Bound, step: Step, spans: readonly Span[]): string[] {
  const tables = sources.filter((use) => use.step === step && isTemporary(use.node.path));
  const variables = spans.flatMap((span) => variablesIn(step.parsed, span));
  return [...new Set([...variables, ...tables.map(({ node }) => lastOf(node.path).key)])];
}

/** Whether a span uses @@ROWCOUNT or the like. Those depend on the previous statement, which may be dropped. */
export function readsLastOutcome(parsed: Parsed, span: Span): boolean {
  return tokensIn(parsed, span).some(({ key }) =>
    /^(@@(rowcount|error|identity|fetch_status)|rowcount_big|scope_identity)$/.test(key),
  );
}

function createdBy(statement: Statement): string[] {
  if (statement.kind === "declare") return statement.variables.map(({ name }) => name.key);
  if (statement.kind === "create-table") return [lastOf(statement.path).key];
  // `IF … DROP TABLE #t` allows for a missing table, so no earlier CREATE needs to be kept for it.
  if (statement.kind === "drop") return statement.paths.map((path) => lastOf(path).key);
  if (statement.kind === "branch" || statement.kind === "block") return statement.body.flatMap(createdBy);
  const into = statement.kind === "query" ? firstSelect(statement.query).into : undefined;
  return into === undefined ? [] : [lastOf(into.path).key];
}

/** Whether a span has NEXT VALUE FOR, which changes a sequence. */
const drawsNumber = (statement: Statement): boolean => findAll(statement, "method").some(({ sequence }) => sequence);

const unsafeFor = (names: readonly string[]): Setup => ({
  text: "",
  names,
  creates: [],
  defines: [],
  option: undefined,
  unsafe: true,
});

function optionSetup(statement: SetOption, text: string): Setup | undefined {
  const words = statement.words.map(({ key }) => key);
  const kept = words.filter((word) => !BLOCKING_OPTIONS.test(word));
  const options = kept.slice(0, -1).filter((word) => word !== ",");
  if (kept.length < words.length && options.length === 0) return undefined;
  return {
    ...unsafeFor(kept.filter((word) => word.startsWith("@"))),
    text: kept.length < words.length ? `set ${options.join(", ")} ${kept.at(-1)}` : text,
    option: options[0] ?? words[0],
    // A row limit would cut the query's rows, but not its count.
    unsafe: words[0] === "rowcount" && words[1] !== "0",
  };
}

export function setupOf(bound: Bound, step: Step): Setup | undefined {
  const { statement, parsed, changesOwn, changesReal, runsUnseen } = step;
  const unseen = runsUnseen ? [ANY_TEMP_TABLE] : [];
  if (changesOwn.length === 0) return runsUnseen ? unsafeFor(unseen) : undefined;
  const text = detach(fold(parsed.sql.slice(statement.start, statement.end), parsed.quotedIdentifier));
  if (statement.kind === "option") return optionSetup(statement, text);
  const creates = createdBy(statement);
  return {
    text,
    names: [
      ...new Set([...localNames(bound, step, [statement]), ...changesOwn.filter((key) => key !== "@"), ...unseen]),
    ],
    creates,
    defines: statement.kind === "drop" || statement.kind === "branch" ? [] : creates,
    option: undefined,
    unsafe: changesReal.length > 0 || readsLastOutcome(parsed, statement) || drawsNumber(statement),
  };
}

function onlyReads(statement: Statement): boolean {
  if (statement.kind !== "query") return false;
  const { into, items } = firstSelect(statement.query);
  return into === undefined && !assignsVariables({ items });
}

/** Unsafe setups for an entry that did not bind: it may have changed any variable or temp table that it names. */
export function unsafeSetupOf(parsed: Parsed): Setup[] {
  return parsed.statements
    .filter((statement) => !onlyReads(statement))
    .map((statement) =>
      unsafeFor(tokensIn(parsed, statement).flatMap(({ key }) => (/^(#|@(?!@))/.test(key) ? key : []))),
    )
    .filter(({ names }) => names.length > 0);
}

export function definesTwice(setups: readonly Setup[]): boolean {
  const names = setups.flatMap(({ defines }) => defines);
  return new Set(names).size < names.length;
}

/** Whether a setup has no text: it only stands for SQL that was not analysed, and may change temp tables. */
export const isOnlyUnseen = ({ text }: Setup): boolean => text === "";

/** The earlier statements that `names` depend on, and those that set options, in their original order. */
export function setupsFor(names: Iterable<string>, earlier: readonly Setup[]): Setup[] {
  const needed = new Set(names);
  const kept: Setup[] = [];
  for (const setup of earlier.toReversed()) {
    const bears = (name: string): boolean =>
      name === ANY_TEMP_TABLE ? [...needed].some((other) => other.startsWith("#")) : needed.has(name);
    if (setup.option === undefined && !setup.names.some(bears)) continue;
    kept.push(setup);
    for (const name of setup.names) needed.add(name);
    for (const name of setup.creates) needed.delete(name);
  }
  return kept.reverse();
}
