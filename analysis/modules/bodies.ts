import type { FunctionDefinition, ViewDefinition } from "../../grammar/definition-tree.ts";
import { type Parsed, parse } from "../../grammar/parse.ts";
import { parseAround, type UnparsedStatement } from "../../grammar/recover.ts";
import { Fault, toFault } from "../../grammar/skip.ts";
import type { Control, Declaration } from "../../grammar/statement-tree.ts";
import { Identifier, Token } from "../../grammar/tokens.ts";
import { type Expression, lastOf } from "../../grammar/tree.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import type { ModuleText, RoutineRecord } from "../../metadata/document.ts";
import { bareKey } from "../../metadata/names.ts";
import { namesIn } from "../access/unresolved-text.ts";
import { Binding, type Purpose } from "../binder/binding.ts";
import { bindExpression } from "../binder/expressions.ts";
import { declare } from "../binder/own-tables.ts";
import { asRows } from "../binder/queries.ts";
import { noteUnparsed } from "../binder/recovery.ts";
import { asTable, declaredTable } from "../binder/relations.ts";
import { bindSteps } from "../binder/statements.ts";
import type { Bound, BoundStatement, Relation } from "../bound.ts";
import { attempt, BindError, causeOf, warningOf } from "../diagnostics.ts";
import { stringsAmong } from "./texts.ts";

export interface ParsedModule {
  readonly parsed: Parsed;
  readonly statement: ViewDefinition | FunctionDefinition;
  readonly lost: readonly UnparsedStatement[];
}

export interface BoundModule {
  readonly bound: Bound;
  /** The columns of a view or an inline function. */
  readonly result: Relation | undefined;
  readonly databases: Binding["databases"];
  readonly lookups: Binding["lookups"];
}

export function parseModule({ sql, quotedIdentifier }: ModuleText): ParsedModule {
  const { parsed, lost } = parseAround(sql, quotedIdentifier);
  const [statement] = parsed.statements;
  if (statement?.kind !== "create-view" && statement?.kind !== "create-function")
    throw new BindError("not-a-module", [], 0);
  return { parsed, statement, lost };
}

/** Whether the text of a view or function is known, and parses. */
export const isReadable = (text: ModuleText): boolean => !(attempt(() => parseModule(text)) instanceof Fault);

/** A body looks in its own schema first. */
function bindingFor(parsed: Parsed, owner: string, catalog: Catalog, purpose: Purpose = "definition"): Binding {
  const binding = new Binding(parsed, catalog, purpose);
  binding.followsCalls = true;
  binding.lookups = new Set();
  if (owner.includes(".")) binding.ownSchema = owner.slice(0, owner.indexOf(".")).toLowerCase();
  return binding;
}

function noteBodyLeftOut(binding: Binding, text: string, thrown: unknown): void {
  const fault = toFault(thrown);
  binding.warn(warningOf("body-left-out", causeOf(fault)));
  binding.bound.unseen.push({ text, fault });
}

/** Binds a view or a function. It throws only where the columns of its result cannot be known. `recorded` gets its statements. */
export function bindModule(
  { parsed, statement, lost }: ParsedModule,
  name: string,
  catalog: Catalog,
  recorded?: BoundStatement[],
): BoundModule {
  const binding = bindingFor(parsed, name, catalog);
  const { bound, databases, lookups } = binding;
  if (recorded !== undefined) bound.statements = recorded;
  noteUnparsed(binding, lost);
  if (statement.kind === "create-function") {
    declare(binding, statement.parameters);
    if (statement.resultVariable !== undefined)
      binding.locals.tables.set(statement.resultVariable.key, declaredTable(statement.columns ?? []));
    try {
      bindSteps(binding, statement.body, undefined);
    } catch (thrown) {
      noteBodyLeftOut(binding, parsed.sql, thrown);
    }
  }
  if (statement.query === undefined) return { bound, result: undefined, databases, lookups };
  bindSteps(binding, [statement.query], undefined);
  const result = bound.steps[0]?.result;
  if (result === undefined) throw bound.unseen[0]?.fault;
  const rows = asRows(statement.query.query, result);
  if (rows.open) throw new BindError("open-star", [bound.warnings[0]], 0);
  const names = statement.kind === "create-view" ? statement.columnNames : undefined;
  return { bound, result: asTable(rows, lastOf(statement.path), names), databases, lookups };
}

/** Binds one body of a procedure or trigger, and gives the strings in it. */
function bindRoutineBody(binding: Binding, definition: ModuleText | undefined): string {
  try {
    const head = definition && parse(definition.sql, definition.quotedIdentifier).statements[0];
    if (definition === undefined || head?.kind !== "create-routine") binding.warn(warningOf("no-module-text"));
    else if (head.bodyStart === undefined) binding.warn(warningOf("clr"));
    else {
      const { parsed, lost } = parseAround(definition.sql.slice(head.bodyStart), definition.quotedIdentifier);
      binding.parsed = parsed;
      binding.innerRoom += parsed.sql.length;
      binding.locals.strings.forgetAll();
      declare(binding, head.parameters);
      noteUnparsed(binding, lost);
      bindSteps(binding, parsed.statements, undefined);
    }
  } catch (thrown) {
    noteBodyLeftOut(binding, definition?.sql ?? "", thrown);
  }
  return stringsAmong(binding.parsed.tokens).join("\n");
}

/** Binds a procedure or trigger. What cannot be seen of it is in the warnings. */
export function bindRoutine(
  { name, definition, numbered = [], trigger }: RoutineRecord,
  catalog: Catalog,
  recorded?: BoundStatement[],
): BoundModule & { passed: string | undefined } {
  const binding = bindingFor(parse("", true), name, catalog, "strict");
  const { bound, databases, lookups } = binding;
  if (trigger !== undefined) lookups?.add(bareKey(trigger.table));
  if (recorded !== undefined) bound.statements = recorded;
  binding.triggerTable = trigger && catalog.find(trigger.table.toLowerCase());
  const strings = [definition, ...numbered].map((body) => bindRoutineBody(binding, body)).join("\n");
  // In a trigger, `inserted` and `deleted` stand for its table, and so does their `*`.
  for (const [at, unseen] of bound.unseen.entries())
    if (trigger !== undefined && ["inserted", "deleted"].some((key) => namesIn(unseen.text).has(key)))
      bound.unseen[at] = { ...unseen, text: `${unseen.text}\n[${trigger.table.replace(".", "].[")}]` };
  if (bound.runsUnseenSql) bound.unseen.push({ text: strings, fault: undefined });
  return { bound, result: undefined, databases, lookups, passed: bound.procedures.length > 0 ? strings : undefined };
}

/** Binds a computed column, a default, a check or an index's filter against the columns of its table. */
export function bindTableExpression(
  text: string,
  form: "value" | "condition",
  relation: Relation,
  owner: string,
  catalog: Catalog,
): { bound: Bound; node: Expression | undefined } {
  const binding = bindingFor(parse("", true), owner, catalog);
  const bare = owner.slice(owner.indexOf(".") + 1);
  const name = new Token(Identifier, 0, 0, bare, bare.toLowerCase());
  const scope = {
    sources: [{ name, schema: binding.ownSchema ?? "dbo", hidden: undefined, relation }],
    outer: undefined,
  };
  try {
    binding.parsed = parse(form === "value" ? `print ${text}` : `if ${text} break`, true);
    const node = (binding.parsed.statements[0] as Control).value;
    if (node !== undefined) bindExpression(binding, scope, node, "W", undefined);
    return { bound: binding.bound, node };
  } catch (thrown) {
    binding.warn(causeOf(toFault(thrown)));
    return { bound: binding.bound, node: undefined };
  }
}

/** What stands before a module's body. */
export interface ModuleHead {
  readonly parameters?: readonly Declaration[];
  readonly schemaBound: boolean;
}

export function headOf({ sql, quotedIdentifier }: ModuleText): ModuleHead | undefined {
  const statement = attempt(() => parseAround(sql, quotedIdentifier).parsed.statements[0]);
  return statement !== undefined && "schemaBound" in statement ? statement : undefined;
}
