import { objectIn, partsIn } from "../../../metadata/names.ts";
import { argumentsOf } from "../../../schema/ddl/renames.ts";
import { columnOf, keyOf } from "../../../schema/ddl/schema.ts";
import type { Blocker } from "../../blocking-dependents.ts";
import { blocked, inUseRule } from "../refusal.ts";

/** Keys and indexes follow a new name. `sp_rename` fails while anything that is enforced holds the old one as text. */
export const renameInUse = inUseRule("rename-in-use", "renamed", ({ statement, context, schema, blockers }) => {
  if (statement.kind !== "execute" || statement.procedure?.at(-1)?.key !== "sp_rename") return [];
  const parts = partsIn(argumentsOf(statement, context)[0] ?? "");
  const inText = (object: string, column?: string): Blocker[] =>
    blockers.of(object, column).filter(({ how }) => how === "text");
  const object = schema.find(keyOf(objectIn(parts)));
  if (object !== undefined) return blocked(object.name, inText(object.name));
  const table = schema.findTable(keyOf(objectIn(parts.slice(0, -1))));
  const column = table && columnOf(table, keyOf(parts.at(-1) ?? ""));
  return table && column ? blocked(`${table.name}.${column.name}`, inText(table.name, column.name), table) : [];
});
