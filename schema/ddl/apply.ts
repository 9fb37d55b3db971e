import { runOf } from "../../analysis/binder/dynamic-sql.ts";
import { objectKey } from "../../analysis/binder/objects.ts";
import { Strings } from "../../analysis/binder/strings.ts";
import { MAX_DEPTH } from "../../grammar/limits.ts";
import type { Control, Execute, Statement } from "../../grammar/statement-tree.ts";
import { firstSelect, lastOf } from "../../grammar/tree.ts";
import { applyCommand, switchTriggers } from "./commands.ts";
import { type Context, textOf } from "./context.ts";
import { armsOf } from "./guards.ts";
import { createSynonym, createTable, createType, defineModule, drop, selectInto } from "./objects.ts";
import { rename, transfer } from "./renames.ts";
import type { Schema } from "./schema.ts";
import { alterTable } from "./tables.ts";
import { checkTargets } from "./targets.ts";
import { headsIn, readStatements } from "./unreadable.ts";

/** Applies one statement, and whatever it holds. Importing a script and replaying migrations are this, in a loop. */
function applyStatement(schema: Schema, statement: Statement, outer: Context): Schema {
  if (statement.kind === "block" || statement.kind === "branch") return applyControl(schema, statement, outer);
  const context = outer.flow.admit(statement, outer);
  if (context === undefined) return schema;
  checkTargets(schema, statement, context);
  const into = statement.kind === "query" ? firstSelect(statement.query).into : undefined;
  if (statement.kind === "query" && into !== undefined) selectInto(schema, into.path, statement, context);
  else if (statement.kind === "create-table") createTable(schema, statement, context);
  else if (statement.kind === "alter-table" && statement.alteration === undefined)
    switchTriggers(schema, statement, context, statement.path);
  else if (statement.kind === "alter-table") alterTable(schema, statement, context);
  else if (
    statement.kind === "create-view" ||
    statement.kind === "create-function" ||
    statement.kind === "create-routine"
  )
    defineModule(schema, statement, context);
  else if (statement.kind === "create-synonym") createSynonym(schema, statement, context);
  else if (statement.kind === "create-type") createType(schema, statement, context);
  else if (statement.kind === "create-schema")
    applyAll(schema, statement.body, { ...context, schemaName: statement.name.text });
  else if (statement.kind === "transfer") transfer(schema, statement, context);
  else if (statement.kind === "drop") drop(schema, statement, context);
  else if (statement.kind === "execute") execute(schema, statement, context);
  else if (statement.kind === "other") applyCommand(schema, statement, context);
  context.strings.follow(statement, context.parsed);
  return schema;
}

export function applyAll(schema: Schema, statements: readonly Statement[], context: Context): Schema {
  return statements.reduce((current, statement) => applyStatement(current, statement, context), schema);
}

function applyControl(schema: Schema, statement: Control, context: Context): Schema {
  const { word, value, body } = statement;
  if (word === "begin") return applyAll(schema, body, context);
  const forget = (ran: Statement): void => context.strings.forget(ran, context.parsed);
  if (word === "while") forget(statement);
  if (value === undefined) {
    const guard = word === "catch" || context.guard === "unlikely" ? "unlikely" : "if";
    applyAll(schema, body, { ...context, guard });
    forget(statement);
    return schema;
  }
  const arms = armsOf(schema, value, context);
  for (const [arm, inner] of body.entries()) {
    const within = arms[arm];
    if (within !== undefined) applyStatement(schema, inner, within);
    forget(inner);
  }
  return schema;
}

function execute(schema: Schema, statement: Execute, context: Context): void {
  const { procedure } = statement;
  const place = context.placeOf(statement.start);
  const run = runOf(statement);
  const sql = run && context.strings.valueOf(run.sql, context.parsed)?.text;
  const called = procedure && schema.find(objectKey(procedure));
  if (procedure !== undefined && lastOf(procedure).key === "sp_rename") rename(schema, statement, context);
  else if (sql !== undefined && context.depth < MAX_DEPTH) {
    const inner = {
      ...context,
      flow: context.flow.inner(),
      strings: new Strings("dbo"),
      depth: context.depth + 1,
      placeOf: (): string => place,
    };
    const parsed = readStatements(sql, context.parsed.quotedIdentifier, inner);
    if (parsed !== undefined) applyAll(schema, parsed.statements, { ...inner, parsed });
  } else if (context.guard === "unlikely") return;
  else if (run !== undefined) {
    const [head = "the SQL that EXEC runs"] = headsIn(textOf(context, statement));
    context.warn(`${place}: ${head} is left out. Its text is built at run time.`);
  } else if (called?.kind === "procedure" && headsIn(called.sql).length > 1)
    context.warn(`${place}: ${called.name} is not run, so its ${headsIn(called.sql)[1]} is left out.`);
  else if (headsIn(textOf(context, statement)).length > 0 && /^sp_msforeach/.test(procedure?.at(-1)?.key ?? ""))
    context.warn(`${place}: ${headsIn(textOf(context, statement))[0]} is left out. Its text is built at run time.`);
}
