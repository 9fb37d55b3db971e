import { isTemporary } from "../../analysis/paths.ts";
import type { Statement } from "../../grammar/statement-tree.ts";
import { firstSelect, type Path, pathText } from "../../grammar/tree.ts";
import type { Context } from "./context.ts";
import { keyOf, type Schema } from "./schema.ts";

// A catalog is of one database, so the names that a statement makes or changes are checked for signs of another.

function targetsOf(statement: Statement): readonly Path[] {
  if (statement.kind === "drop") return statement.what === "sequence" ? [] : statement.paths;
  const into = statement.kind === "query" ? firstSelect(statement.query).into : undefined;
  if (into !== undefined) return [into.path];
  return "path" in statement && statement.kind !== "truncate" ? [statement.path] : [];
}

/** The database in front of a name, unless the scripts make their objects there. */
export function otherDatabase(schema: Schema, path: Path, { flow }: Context): string | undefined {
  const name = path.at(-3)?.text || "$(DatabaseName)";
  const key = keyOf(name);
  return key === "$(databasename)" || key === keyOf(flow.database ?? "") || schema.homes.has(key) ? undefined : name;
}

export function checkTargets(schema: Schema, statement: Statement, context: Context): void {
  const warn = (message: string): void => context.warn(`${context.placeOf(statement.start)}: ${message}`);
  for (const path of context.guard === "unlikely" ? [] : targetsOf(statement)) {
    if (isTemporary(path) || path.at(-3)?.key === "tempdb") continue;
    const other = otherDatabase(schema, path, context);
    if (other !== undefined && statement.kind === "drop") {
      warn(`DROP of ${pathText(path)} is left out. No script makes objects in the database ${other}.`);
      continue;
    }
    const home = other ?? context.flow.database;
    if (home === undefined || schema.homes.has(keyOf(home))) continue;
    const earlier = [...schema.homes.values()];
    schema.homes.set(keyOf(home), home);
    if (earlier.length > 0) warn(`the objects of the database ${home} are merged with those of ${earlier.join(", ")}.`);
    else if (other !== undefined && schema.objects.size > 0)
      warn(`${pathText(path)} names the database ${other}. Its objects are taken for this one's.`);
  }
}
