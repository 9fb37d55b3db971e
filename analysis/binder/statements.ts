import type { Assign, Control, Execute, QueryStatement, Statement } from "../../grammar/statement-tree.ts";
import { type Expression, firstSelect, lastOf } from "../../grammar/tree.ts";
import type { Change, Insert } from "../../grammar/write-tree.ts";
import type { Field, Step } from "../bound.ts";
import type { Binding } from "./binding.ts";
import { noteChange, noteWrite, targetsOf } from "./changed-tables.ts";
import { tracedCall } from "./dynamic-sql.ts";
import { bindCall, bindDynamic } from "./executes.ts";
import { bindExpression } from "./expressions.ts";
import { ownTableKey } from "./objects.ts";
import { bindDefinition, create, declare, tableLike } from "./own-tables.ts";
import { bindCommonTables, bindOuterQuery } from "./queries.ts";
import { NO_SCOPE } from "./scope.ts";
import { setsVariables } from "./strings.ts";
import { bindChange } from "./writes.ts";

/** Statements that change nothing in any database. */
const HARMLESS = new Set(["raiserror", "throw", "break", "continue"]);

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
      if (statement.word === "try") binding.locals.strings.forget(statement, binding.parsed);
    } else if (
      statement.kind !== "execute" ||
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
  step.queries = true;
  const { into, items } = firstSelect(statement.query);
  if (items[0]?.kind === "value" && items[0].variable !== undefined) step.changesOwn.push("@");
  if (into !== undefined) create(binding, step, into.path, tableLike(result));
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
  for (const row of statement.rows) for (const value of row) bindValue(binding, step, value);
}

/** Only a change to the entry's own table is bound, as the reads that feed its later queries. */
function bindOwnChange(binding: Binding, step: Step, statement: Change): void {
  noteWrite(step, statement);
  if (setsVariables(statement, binding.parsed)) step.changesOwn.push("@");
  if (!targetsOf(statement).some((path) => binding.locals.tables.has(ownTableKey(path)))) return;
  bindCommonTables(binding, statement.with);
  bindChange(binding, NO_SCOPE, statement);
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
  const forget = (ran: Statement): void => binding.locals.strings.forget(ran, binding.parsed);
  if (word === "while") forget(statement);
  bindValue(binding, step, value, kind === "branch" ? "W" : "S");
  for (const inner of body) {
    bindStatement(binding, inner, step);
    if (word === "if") forget(inner);
  }
  if (word !== "begin") forget(statement);
}

function bindStatement(binding: Binding, statement: Statement, step: Step): void {
  binding.commonTables = undefined;
  switch (statement.kind) {
    case "block":
    case "branch":
    case "return":
    case "print":
      bindControl(binding, step, statement);
      return;
    case "query":
      bindCommonTables(binding, statement.with);
      bindQueryStatement(binding, step, statement);
      break;
    case "cursor":
      binding.locals.cursors.add(statement.name.key);
      bindStatement(binding, statement.query, step);
      break;
    case "insert":
      bindInsert(binding, step, statement);
      break;
    case "change":
      bindOwnChange(binding, step, statement);
      break;
    case "truncate":
      noteChange(step, statement.path);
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
      break;
    case "execute":
      bindExecute(binding, step, statement);
      break;
    case "other":
      if (setsVariables(statement, binding.parsed)) step.changesOwn.push("@");
      if (!HARMLESS.has(statement.verb)) step.changesReal.push("");
      step.runsUnseen ||= statement.verb === "rollback" || statement.verb === "goto";
      break;
    default:
      bindDefinition(binding, step, statement);
  }
  binding.locals.strings.follow(statement, binding.parsed);
}
