import type { SecurityPolicy } from "../../grammar/definition-tree.ts";
import { type Context, nameOf, postpone } from "./context.ts";
import { columnOf, keyOf, type Schema } from "./schema.ts";

/** A security policy needs the columns that its predicates test. Each table keeps that as a constraint of the kind `need`. */
export function applyPolicy(schema: Schema, statement: SecurityPolicy, context: Context): void {
  const { text: name, key } = statement.name;
  for (const table of statement.drops ? schema.objects.values() : [])
    if (table?.kind === "table")
      table.constraints = table.constraints.filter((own) => own.kind !== "need" || keyOf(own.name ?? "") !== key);
  for (const predicate of statement.predicates) {
    const target = nameOf(predicate.table, context);
    const add = (): void => {
      const table = schema.findTable(keyOf(target));
      const columns = predicate.arguments.flatMap((argument) => (table && columnOf(table, argument.key)) ?? []);
      table?.constraints.push({ kind: "need", name, columns, expression: undefined, references: undefined });
    };
    if (schema.find(keyOf(target)) !== undefined) add();
    else postpone(schema, keyOf(target), context, statement, `the security policy ${name} on ${target}`, add);
  }
}
