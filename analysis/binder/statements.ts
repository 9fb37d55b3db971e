import type { Assign, Control, Execute, QueryStatement, Statement } from "../../grammar/statement-tree.ts";
import { assignsVariables, type Expression, firstSelect, lastOf, type Span } from "../../grammar/tree.ts";
import { type Change, type Insert, plainSource, type Write } from "../../grammar/write-tree.ts";
import type { Field, Relation, Step } from "../bound.ts";
import { BindError } from "../diagnostics.ts";
import { ownTableKey } from "../paths.ts";
import type { Binding } from "./binding.ts";
import { noteChange, noteWrite, targetsOf } from "./changed-tables.ts";
import { tracedCall } from "./dynamic-sql.ts";
import { bindCall, bindDynamic } from "./executes.ts";
import { bindExpression } from "./expressions.ts";
import { findObject, isElsewhere } from "./objects.ts";
import { bindDefinition, create, declare, tableLike } from "./own-tables.ts";
import { bindCommonTables, bindOuterQuery } from "./queries.ts";
import { isolated } from "./recovery.ts";
import { NO_SCOPE } from "./scope.ts";
import { setsVariables } from "./strings.ts";
import { bindChange, bindInsertTarget, bindOutputs, bindTruncate } from "./writes.ts";

/** Statements that change nothing in any database. */
const HARMLESS = new Set(["raiserror", "throw", "break", "continue"]);

/** Statements that read or write columns, and whose insides are passed over. */
const UNFOLLOWED = new Set(["readtext", "writetext", "updatetext", "copy"]);

/** Binds the whole of the text that a binding was made for. */
export function bindText(binding: Binding): void {
  const { parameters, statements } = binding.parsed;
  declare(binding, parameters);
  const call = tracedCall(statements);
  bindSteps(binding, call === undefined ? statements : [call], undefined);
}

/** Binds statements that run one after another, each as a step of the entry. */
export function bindSteps(binding: Binding, statements: readonly Statement[], caller: Step["caller"]): void {
  for (const statement of statements) {
    if (statement.kind === "block") {
      bindSteps(binding, statement.body, caller);
      if (statement.word === "try") binding.locals.strings.forget(statement);
    } else if (
      statement.kind !== "execute" ||
      binding.followsCalls ||
      !bindDynamic(binding, statement, (inner, outer) => bindSteps(binding, inner, { statement, parsed: outer }))
    ) {
      const { parsed, base } = binding;
      // biome-ignore format: a list of fields
      const step: Step = {
        statement, parsed, base, caller, result: undefined, queries: false, changesOwn: [], changesReal: [], runsUnseen: false,
      };
      binding.bound.steps.push(step);
      bindStatement(binding, statement, step);
    }
  }
}

/** Binds a value outside any query. A subquery in it is a query of the entry, and what flows out is returned. */
function bindValue(binding: Binding, step: Step, value: Expression | undefined, role: "S" | "W" = "S"): void {
  if (value === undefined) return;
  const { sources } = binding.bound;
  const sourcesBefore = sources.length;
  const flow: Field[] = [];
  bindExpression(binding, NO_SCOPE, value, "W", flow);
  binding.readAll(value.start, flow, role);
  step.queries ||= sources.length > sourcesBefore;
}

function bindQueryStatement(binding: Binding, step: Step, statement: QueryStatement): void {
  const result = bindOuterQuery(binding, statement.query, statement.compute);
  binding.readAll(statement.query.start, result.columns, "S");
  step.result = result;
  if (binding.statement !== undefined) binding.statement.rows = result;
  step.queries = true;
  const { into, items } = firstSelect(statement.query);
  if (assignsVariables({ items })) step.changesOwn.push("@");
  if (into === undefined) return;
  create(binding, step, into.path, tableLike(result));
  const table = binding.followsCalls && !isElsewhere(binding, into.path) ? findObject(binding, into.path) : undefined;
  if (table?.kind !== "table") return;
  const fields = result.open ? undefined : result.columns.flatMap(({ key }) => table.find(key ?? "") ?? []);
  binding.bound.writes.push({ relation: table, verb: "insert", fields, firesTriggers: false });
}

function bindExecute(binding: Binding, step: Step, statement: Execute): void {
  if (!bindDynamic(binding, statement, (inner) => bindEach(binding, inner, step))) bindCall(binding, step, statement);
}

function bindEach(binding: Binding, statements: readonly Statement[], step: Step): void {
  for (const statement of statements) bindStatement(binding, statement, step);
}

function bindInsert(binding: Binding, step: Step, statement: Insert): void {
  bindCommonTables(binding, statement.with);
  noteWrite(step, statement);
  if (statement.source?.kind === "query") bindQueryStatement(binding, step, statement.source);
  else if (statement.source !== undefined) bindExecute(binding, step, statement.source);
  if (binding.statement !== undefined) binding.statement.supplied = binding.statement.rows;
  for (const row of statement.rows)
    for (const value of row) bindValue(binding, step, value, binding.followsCalls ? "W" : "S");
  if (!binding.followsCalls) return;
  const bindTarget = (): void =>
    returnOutput(binding, statement, bindOutputs(binding, bindInsertTarget(binding, NO_SCOPE, statement), statement));
  // What feeds the rows is a query or a call in its own right, whatever becomes of the target.
  if (statement.source !== undefined || step.queries) isolated(binding, statement, bindTarget);
  else bindTarget();
}

function returnOutput(binding: Binding, { start }: Write, rows: Relation | undefined): void {
  if (binding.statement !== undefined) binding.statement.rows = rows;
  if (rows !== undefined) binding.readAll(start, rows.columns, "S");
}

/** Where only queries count, a change is bound if it is to the entry's own table, as the reads that feed them. */
function bindChangeStatement(binding: Binding, step: Step, statement: Change): void {
  noteWrite(step, statement);
  if (setsVariables(statement)) step.changesOwn.push("@");
  if (!binding.followsCalls && !targetsOf(statement).some((path) => binding.locals.tables.has(ownTableKey(path))))
    return;
  bindCommonTables(binding, statement.with);
  const target = bindChange(binding, NO_SCOPE, statement);
  if (binding.followsCalls) returnOutput(binding, statement, bindOutputs(binding, target, statement));
}

function bindAssignment(binding: Binding, step: Step, { variable, value }: Assign): void {
  const { cursors } = binding.locals;
  step.changesOwn.push("@");
  binding.mention(variable, "variable");
  const namesCursor = value.kind === "column" && (cursors.has(variable.key) || cursors.has(lastOf(value.path).key));
  if (!namesCursor) bindValue(binding, step, value);
}

function bindControl(binding: Binding, step: Step, statement: Control): void {
  const { word, value, body, kind } = statement;
  const forget = (ran: Statement): void => binding.locals.strings.forget(ran);
  if (word === "while") forget(statement);
  if (value !== undefined)
    bindAlone(binding, value, () => bindValue(binding, step, value, kind === "branch" ? "W" : "S"));
  for (const inner of body) {
    bindStatement(binding, inner, step);
    if (word === "if") forget(inner);
  }
  if (word !== "begin") forget(statement);
}

function bindStatement(binding: Binding, statement: Statement, step: Step): void {
  binding.commonTables = undefined;
  if ("word" in statement) bindControl(binding, step, statement);
  else {
    bindAlone(binding, statement, () => bindSimple(binding, statement, step));
    binding.locals.strings.follow(statement, binding.parsed);
  }
}

function bindAlone(binding: Binding, span: Span, bind: () => void): void {
  if (binding.followsCalls) isolated(binding, span, bind);
  else bind();
}

function bindSimple(binding: Binding, statement: Exclude<Statement, Control>, step: Step): void {
  switch (statement.kind) {
    case "query":
      bindCommonTables(binding, statement.with);
      bindQueryStatement(binding, step, statement);
      break;
    case "cursor":
      binding.locals.cursors.add(statement.name.key);
      bindSimple(binding, statement.query, step);
      break;
    case "insert":
      bindInsert(binding, step, statement);
      break;
    case "change":
      bindChangeStatement(binding, step, statement);
      break;
    case "truncate":
      noteChange(step, statement.path);
      if (binding.followsCalls) bindTruncate(binding, NO_SCOPE, plainSource(statement.path));
      break;
    case "declare":
      step.changesOwn.push("@");
      declare(binding, statement.variables);
      for (const { name, value } of statement.variables) {
        binding.mention(name, "variable");
        bindValue(binding, step, value);
      }
      break;
    case "assign":
      bindAssignment(binding, step, statement);
      break;
    case "option":
      step.changesOwn.push("@");
      // Whether a later query has a count query depends on the number: only SET ROWCOUNT 0 cuts no rows.
      if (statement.words[0]?.key === "rowcount")
        for (const word of statement.words.slice(1)) binding.dependOn(word, false);
      break;
    case "execute":
      bindExecute(binding, step, statement);
      break;
    case "other":
      if (binding.followsCalls && UNFOLLOWED.has(statement.verb))
        throw new BindError("unfollowed-statement", [statement.verb], statement.start);
      if (setsVariables(statement)) step.changesOwn.push("@");
      if (!HARMLESS.has(statement.verb)) step.changesReal.push("");
      break;
    case "use":
    case "goto":
    case "label":
    case "transaction":
    case "fetch":
      if (statement.kind === "use") binding.use(statement.name);
      if (setsVariables(statement)) step.changesOwn.push("@");
      step.changesReal.push("");
      step.runsUnseen ||=
        statement.kind === "goto" || (statement.kind === "transaction" && statement.verb === "rollback");
      break;
    default:
      bindDefinition(binding, step, statement);
  }
}
