import { FULL_TEXT_INDEX } from "../../grammar/definition-tree.ts";
import { tokensIn } from "../../grammar/parse.ts";
import { listedNames } from "../../grammar/rules/base.ts";
import { pathAt } from "../../grammar/scanner.ts";
import type { OtherStatement } from "../../grammar/statement-tree.ts";
import { Comma, LParen, type Token } from "../../grammar/tokens.ts";
import type { Path, Span } from "../../grammar/tree.ts";
import { bareKey } from "../../metadata/names.ts";
import { type Context, nameOf, postpone } from "./context.ts";
import { columnOf, keyOf, type Schema } from "./schema.ts";
import { addSequence, removeSequence } from "./sequences.ts";

// Statements that the grammar passes over, and that bear on the catalog all the same. They are read from their tokens.

/** The name after the first ON. */
function targetOf(tokens: readonly Token[], context: Context): string {
  return nameOf(pathAt(tokens, tokens.findIndex(({ key }) => key === "on") + 1), context);
}

function alterFullText(schema: Schema, tokens: readonly Token[], context: Context): void {
  const table = schema.findTable(keyOf(targetOf(tokens, context)));
  const open = tokens.findIndex(({ tokenType }) => tokenType === LParen);
  const verb = tokens[open - 1]?.key;
  if (table === undefined || (verb !== "add" && verb !== "drop")) return;
  const listed = listedNames(tokens.slice(open + 1)).flatMap(({ key }) => columnOf(table, key) ?? []);
  table.constraints = table.constraints.map((index) => {
    if (index.name !== FULL_TEXT_INDEX || index.kind !== "index") return index;
    const kept = index.columns.filter((column) => !listed.some((other) => other === column));
    return { ...index, columns: verb === "add" ? [...kept, ...listed] : kept };
  });
}

/** CREATE, ALTER or DROP SECURITY POLICY. Each predicate reads `PREDICATE function (arguments) ON table`. */
function applyPolicy(schema: Schema, statement: OtherStatement, tokens: readonly Token[], context: Context): void {
  const name = pathAt(tokens, tokens[3]?.key === "if" ? 5 : 3).at(-1)?.text ?? "";
  for (const table of statement.verb === "drop" ? schema.objects.values() : [])
    if (table?.kind === "table")
      table.constraints = table.constraints.filter(
        (own) => own.kind !== "need" || keyOf(own.name ?? "") !== keyOf(name),
      );
  for (const [at, { key }] of tokens.entries()) {
    if (key !== "predicate" || tokens[at + 1]?.key === "on") continue;
    const rest = tokens.slice(at + 1);
    const target = targetOf(rest, context);
    const args = rest.slice(
      rest.findIndex(({ tokenType }) => tokenType === LParen),
      rest.findIndex((token) => token.key === "on"),
    );
    const add = (): void => {
      const table = schema.findTable(keyOf(target));
      const columns = args.flatMap((token) => (table && columnOf(table, token.key)) ?? []);
      table?.constraints.push({ kind: "need", name, columns, expression: undefined, references: undefined });
    };
    if (schema.find(keyOf(target)) === undefined)
      postpone(schema, keyOf(target), context, statement, `the security policy ${name} on ${target}`, add);
    else add();
  }
}

/** ENABLE or DISABLE TRIGGER, by itself or in an ALTER TABLE of `owner`. */
export function switchTriggers(schema: Schema, statement: Span, context: Context, owner?: Path): void {
  const tokens = tokensIn(context.parsed, statement);
  const at = tokens.findIndex(({ key }, index) => /^(en|dis)able$/.test(key) && tokens[index + 1]?.key === "trigger");
  if (at < 0 || context.guard === "unlikely") return;
  const table = schema.find(keyOf(owner === undefined ? targetOf(tokens, context) : nameOf(owner, context)));
  const names = listedNames(tokens.slice(at + 2, owner ? undefined : tokens.findIndex(({ key }) => key === "on")));
  for (const trigger of table !== undefined && "triggers" in table ? table.triggers : [])
    if (tokens[at + 2]?.key === "all" || names.some(({ key }) => key === bareKey(trigger.name)))
      trigger.disabled = tokens[at]?.key === "disable" || undefined;
}

/** The names in a DROP SEQUENCE, or none for any other statement. */
export function droppedSequences(statement: OtherStatement, context: Context): string[] {
  const tokens = tokensIn(context.parsed, statement);
  if (statement.verb !== "drop" || tokens[1]?.key !== "sequence") return [];
  const first = tokens[2]?.key === "if" ? 4 : 2;
  return tokens.flatMap((_, at) =>
    at === first || tokens[at - 1]?.tokenType === Comma ? nameOf(pathAt(tokens, at), context) : [],
  );
}

export function applyCommand(schema: Schema, statement: OtherStatement, context: Context): void {
  const tokens = tokensIn(context.parsed, statement);
  const [, second, third] = tokens;
  const head = `${statement.verb} ${second?.key}`;
  const database = statement.verb === "use" ? second : head === "create database" ? third : undefined;
  const place = (): string => context.placeOf(statement.start);
  if (statement.verb === "use" && context.guard !== "unlikely") context.flow.database = second?.text;
  if (database !== undefined) schema.databases.add(database.key);
  else if (statement.verb === "rename") context.warn(`${place()}: RENAME is left out. Write it as sp_rename.`);
  else if (context.guard === "unlikely") return;
  else if (second?.key === "trigger") switchTriggers(schema, statement, context);
  else if (head === "create sequence" && third !== undefined) addSequence(schema, nameOf(pathAt(tokens, 2), context));
  else if (head === "drop sequence")
    for (const name of droppedSequences(statement, context)) removeSequence(schema, name, `was dropped at ${place()}`);
  else if (head === "alter fulltext") alterFullText(schema, tokens, context);
  else if (second?.key === "security") applyPolicy(schema, statement, tokens, context);
}
