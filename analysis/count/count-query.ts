import { fold, quoteString } from "../../grammar/one-line.ts";
import type { Fault } from "../../grammar/skip.ts";
import type { QueryStatement, Statement } from "../../grammar/statement-tree.ts";
import { firstSelect, lastOf, type With } from "../../grammar/tree.ts";
import type { Analysis } from "../analysis.ts";
import { type Run, runOf } from "../binder/dynamic-sql.ts";
import type { Bound, Step } from "../bound.ts";
import { attempt } from "../diagnostics.ts";
import { ownTableKey } from "../paths.ts";
import { closure } from "../roles.ts";
import { CountRewriter, noCount } from "./rewrite.ts";
import { definesTwice, isOnlyUnseen, localNames, readsLastOutcome, type Setup, setupOf, setupsFor } from "./setup.ts";

function queryOf({ statement }: Step): { statement: QueryStatement; with: With | undefined } {
  if (statement.kind === "query") return { statement, with: statement.with };
  if (statement.kind === "cursor") return { statement: statement.query, with: statement.query.with };
  if (statement.kind === "insert" && statement.top !== undefined) throw noCount("the TOP of its INSERT cuts the rows");
  if (statement.kind === "insert" && statement.source?.kind === "query")
    return { statement: statement.source, with: statement.with };
  throw noCount(
    statement.kind === "branch"
      ? "the last query may not run, or may run many times"
      : "the last query only gives a value",
  );
}

/** Refuses if an earlier statement changes a real table that the query reads: the count query cannot rerun it. */
function requireUnchanged(bound: Bound, before: readonly Step[], last: Step): void {
  const named = before.flatMap((step) => step.changesReal);
  if (named.length === 0) return;
  // A change to a synonym or a view lands in the tables behind it.
  const behind = closure(
    named.flatMap((key) => bound.catalog.find(key) ?? []),
    () => true,
  );
  const changed = new Set([...named, ...behind.map(({ name }) => name.toLowerCase())]);
  const run = new Set([...before.filter(({ changesOwn }) => changesOwn.length > 0), last]);
  const needed = ({ step }: { step: Step | undefined }): boolean => step !== undefined && run.has(step);
  const sources = bound.sources.filter(needed);
  const roots = [...sources, ...bound.calls.filter(needed)].flatMap(({ object }) => object ?? []);
  const keys = [
    ...sources.map(({ node }) => ownTableKey(node.path)),
    ...closure(roots, () => true).map(({ name }) => name.toLowerCase()),
  ];
  const table = keys.find((key) => changed.has(key));
  if (table !== undefined) throw noCount(`an earlier statement changes ${table}`);
}

/** For a step in `sp_executesql` or the like: the declared parameters, and the variables passed as their values. */
function parametersOf({ caller }: Step): { run: Run; declared: string[]; needed: string[] } | undefined {
  const run = caller && runOf(caller.statement);
  if (run?.parameters === undefined) return undefined;
  if (run.parameters.kind !== "literal") throw noCount("its parameters are declared in a variable");
  const declared = run.parameters.text.toLowerCase().match(/@[\p{L}\p{N}_@#$]+/gu);
  const needed = run.values.flatMap(({ value }) => (value.kind === "variable" ? value.name.key : []));
  return declared === null ? undefined : { run, declared, needed };
}

/** Rebuilds a call with `sql` as its text. A prepare or cursor call becomes `sp_executesql`, to leave no handle. */
function rerun({ statement: call, parsed }: NonNullable<Step["caller"]>, run: Run, sql: string): string {
  const textOf = (start: number, end: number): string => parsed.sql.slice(start, end);
  const inner = `N${quoteString(sql)}`;
  if (lastOf(call.procedure ?? []).key === "sp_executesql") {
    const text =
      textOf(call.start, run.sql.start) +
      inner +
      textOf(run.sql.end, call.args.at(-1)?.output ? call.end : (call.args.at(-1)?.value.end ?? call.end));
    return /^exec/i.test(text) ? text : `exec ${text}`;
  }
  const values = run.values.map(({ name, value }) => textOf((name ?? value).start, value.end));
  return `exec sp_executesql ${[inner, textOf(run.parameters?.start ?? 0, run.parameters?.end ?? 0), ...values].join(", ")}`;
}

/** The setup statements among an entry's steps. If two define the same name, only the needed ones are kept. */
function ownSetups(bound: Bound, steps: readonly Step[], names: readonly string[]): Setup[] {
  const all = steps.flatMap((step) => setupOf(bound, step) ?? []);
  const needed = setupsFor(names, all);
  return definesTwice(all) ? needed : all.filter((setup) => !isOnlyUnseen(setup) || needed.includes(setup));
}

function requireRunnable(setups: readonly Setup[], names: readonly string[], declared: readonly string[]): void {
  if (setups.some(({ unsafe }) => unsafe))
    throw noCount("it needs a statement run first that does more than set variables or fill temp tables");
  const created = new Set([...declared, ...setups.flatMap(({ creates }) => creates)]);
  const missing = [...names, ...setups.flatMap((setup) => setup.names)].find((name) => !created.has(name));
  if (missing !== undefined) throw noCount(`${missing} is not declared or created in front of the query`);
}

const afterItems = ({ query }: QueryStatement): number => firstSelect(query).items.at(-1)?.end ?? 0;

/** The steps before a RETURN, or all if there is a GOTO label. A RETURN in dynamic SQL ends only that SQL. */
function stepsRun({ steps }: Bound): readonly Step[] {
  if (steps.length === 1 || steps.some(({ statement }) => statement.kind === "label")) return steps;
  const ended = new Set<Statement | undefined>();
  return steps.filter(({ statement, caller }) => {
    const runs = !ended.has(undefined) && !ended.has(caller?.statement);
    if (statement.kind === "return") ended.add(caller?.statement);
    return runs;
  });
}

function build({ bound, earlier }: Analysis): string {
  const steps = stepsRun(bound);
  const lastAt = steps.findLastIndex((step) => step.queries);
  const last = steps[lastAt];
  if (last === undefined) throw noCount("a RETURN comes before its queries");
  const before = steps.slice(0, lastAt);
  // To keep the USE would move every later count query of the file to that database too.
  if (before.some(({ statement }) => statement.kind === "use")) throw noCount("a USE comes before the query");
  const { statement, with: common } = queryOf(last);
  if (firstSelect(statement.query).from.some(({ kind }) => kind === "write")) throw noCount("it selects from a write");
  const rewriter = new CountRewriter(bound, last, statement.query);
  const count = [
    common && rewriter.text(common),
    rewriter.rewrite(),
    statement.option && rewriter.text(statement.option),
  ]
    .filter(Boolean)
    .join(" ");
  if (before.length === 0 && earlier.length === 0 && !/[@#]/.test(count)) return count;

  if (
    before.length + earlier.length > 0 &&
    readsLastOutcome(last.parsed, { ...statement, start: afterItems(statement) })
  )
    throw noCount("it depends on the outcome of the statement before it");
  requireUnchanged(bound, before, last);
  const parameters = parametersOf(last);
  const inside = (step: Step): boolean => parameters !== undefined && step.caller?.statement === last.caller?.statement;
  const names = [
    ...localNames(bound, last, common === undefined ? [statement] : [common, statement]),
    ...(parameters?.needed ?? []),
  ];
  const inner = ownSetups(bound, before.filter(inside), names);
  const own = ownSetups(
    bound,
    before.filter((step) => !inside(step)),
    [...names, ...inner.flatMap((setup) => setup.names)],
  );
  const created = own.flatMap(({ defines }) => defines);
  const wanted = [...names, ...own.flatMap((setup) => setup.names)].filter((name) => !created.includes(name));
  const outer = [...setupsFor(wanted, earlier), ...own];
  requireRunnable([...outer, ...inner], names, parameters?.declared ?? []);
  if (definesTwice(outer) || definesTwice(inner)) throw noCount("it needs statements that cannot share a batch");

  const join = (setups: readonly Setup[], query: string): string =>
    [...setups.map(({ text }) => text), query].join("; ");
  if (parameters === undefined || last.caller === undefined) return join(outer, count);
  return join(outer, fold(rerun(last.caller, parameters.run, join(inner, count)), last.caller.parsed.quotedIdentifier));
}

/** T-SQL, on one line, that returns the number of rows of the entry's last query and changes no real table. */
export const countQuery = (analysis: Analysis): string | Fault => attempt(() => build(analysis));
