import { runOf } from "../../analysis/binder/dynamic-sql.ts";
import { Strings } from "../../analysis/binder/strings.ts";
import { isSystemProcedure } from "../../analysis/binder/system-procedures.ts";
import { objectKey } from "../../analysis/paths.ts";
import { MAX_DEPTH } from "../../grammar/limits.ts";
import type { Control, Execute, Statement } from "../../grammar/statement-tree.ts";
import { lastOf } from "../../grammar/tree.ts";
import { headsIn } from "../../grammar/unparsed-text.ts";
import { type Context, nameOf, textOf } from "./context.ts";
import { armsOf } from "./guards.ts";
import { createSynonym, createTable, createType, defineModule, drop, selectInto } from "./objects.ts";
import { applyPolicy } from "./policies.ts";
import { rename, transfer } from "./renames.ts";
import type { Schema } from "./schema.ts";
import { addSequence } from "./sequences.ts";
import { alterTable } from "./tables.ts";
import { checkTargets } from "./targets.ts";
import { readStatements } from "./unreadable.ts";

/** Applies one statement, and whatever it holds. Importing a script and replaying migrations are this, in a loop. */
function applyStatement(schema: Schema, statement: Statement, outer: Context): void {
  if (statement.kind === "block" || statement.kind === "branch") applyControl(schema, statement, outer);
  else applySimple(schema, statement, outer);
}

function applySimple(schema: Schema, statement: Statement, outer: Context): void {
  const context = outer.flow.admit(statement, outer);
  if (context === undefined) return;
  checkTargets(schema, statement, context);
  if (context.guard !== "unlikely") context.reviewer?.review(statement, context);
  applyEffect(schema, statement, context);
  context.strings.follow(statement, context.parsed);
}

function applyEffect(schema: Schema, statement: Statement, context: Context): unknown {
  const isLikely = context.guard !== "unlikely";
  switch (statement.kind) {
    case "query":
      return selectInto(schema, statement, context);
    case "create-table":
      return createTable(schema, statement, context);
    case "alter-table":
      return alterTable(schema, statement, context);
    case "create-view":
    case "create-function":
    case "create-routine":
      return defineModule(schema, statement, context);
    case "create-synonym":
      return createSynonym(schema, statement, context);
    case "create-type":
      return createType(schema, statement, context);
    case "create-schema":
      return applyAll(schema, statement.body, { ...context, schemaName: statement.name.text });
    case "create-sequence":
      return isLikely && addSequence(schema, nameOf(statement.path, context));
    case "security-policy":
      return isLikely && applyPolicy(schema, statement, context);
    case "transfer":
      return transfer(schema, statement, context);
    case "drop":
      return drop(schema, statement, context);
    case "execute":
      return execute(schema, statement, context);
    case "use":
    case "create-database":
      if (statement.kind === "use" && isLikely) context.flow.database = statement.name.text;
      return schema.databases.add(statement.name.key);
    default:
      if (statement.kind !== "other" || statement.verb !== "rename") return undefined;
      return context.warn(`${context.placeOf(statement.start)}: RENAME is left out. Write it as sp_rename.`);
  }
}

export function applyAll(schema: Schema, statements: readonly Statement[], context: Context): void {
  for (const statement of statements) applyStatement(schema, statement, context);
}

function applyControl(schema: Schema, statement: Control, context: Context): void {
  const { word, value, body } = statement;
  if (word === "begin") {
    applyAll(schema, body, context);
    return;
  }
  const forget = (ran: Statement): void => context.strings.forget(ran);
  if (word === "while") forget(statement);
  if (value === undefined) {
    const guard = word === "catch" || context.guard === "unlikely" ? "unlikely" : "if";
    // A change that fails inside TRY has failed all the same.
    applyAll(schema, body, word === "try" && context.reviewer !== undefined ? context : { ...context, guard });
    forget(statement);
    return;
  }
  const arms = armsOf(schema, value, context);
  for (const [arm, inner] of body.entries()) {
    const within = arms[arm];
    if (within !== undefined) applyStatement(schema, inner, within);
    forget(inner);
  }
}

function execute(schema: Schema, statement: Execute, context: Context): void {
  const { procedure } = statement;
  const place = context.placeOf(statement.start);
  const run = runOf(statement);
  const sql = run && context.strings.valueOf(run.sql, context.parsed)?.text;
  if (procedure !== undefined && lastOf(procedure).key === "sp_rename") rename(schema, statement, context);
  else if (sql !== undefined && context.depth < MAX_DEPTH) {
    const inner = {
      ...context,
      flow: context.flow.inner(),
      strings: new Strings("dbo"),
      depth: context.depth + 1,
      placeOf: (): string => place,
    };
    for (const parsed of readStatements(sql, context.parsed.quotedIdentifier, inner))
      applyAll(schema, parsed.statements, { ...inner, parsed });
  } else if (context.guard !== "unlikely") {
    const warning = unseenIn(schema, statement, context);
    if (warning === undefined) return;
    context.warn(`${place}: ${warning}`);
    context.reviewer?.unseen(context);
  }
}

/** What a call may change that cannot be seen. */
function unseenIn(schema: Schema, statement: Execute, context: Context): string | undefined {
  const { procedure } = statement;
  const called = procedure && schema.find(objectKey(procedure));
  const [head] = headsIn(textOf(context, statement));
  const name = procedure?.at(-1)?.key ?? "";
  if (runOf(statement) !== undefined || (head !== undefined && /^sp_msforeach/.test(name)))
    return `${head ?? "the SQL that EXEC runs"} is left out. Its text is built at run time.`;
  if (called?.kind === "procedure" && headsIn(called.sql).length > 1)
    return `${called.name} is not run, so its ${headsIn(called.sql)[1]} is left out.`;
  const isOpaque =
    called === undefined ? !isSystemProcedure(name) : /\b(exec(ute)?\s*\(|sp_executesql)/i.test(called.sql);
  return context.reviewer !== undefined && isOpaque
    ? `${procedure?.at(-1)?.text} is not run, so whatever it changes is left out.`
    : undefined;
}
