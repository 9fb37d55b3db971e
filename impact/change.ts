import { Catalog } from "../metadata/catalog.ts";
import { compileSchema } from "../schema/ddl/compile.ts";
import { keyOf } from "../schema/ddl/schema.ts";
import { applyScripts, type ScriptFile } from "../schema/ddl/scripts.ts";
import { inOrderOfUse } from "../schema/file-order.ts";
import { restoreSchema } from "./restore.ts";
import { ChangeReview, type Refusal } from "./review.ts";
import { staleViews } from "./stale-views.ts";

export interface Changed {
  readonly catalog: Catalog;
  readonly refused: readonly Refusal[];
  readonly refresh: readonly string[];
  readonly warnings: readonly string[];
}

/**
 * Applies a migration to a catalog, as if SQL Server ran all of it.
 *
 * @throws InputError if it does not parse, or names something missing outside an IF.
 */
export function applyChange(before: Catalog, files: readonly ScriptFile[]): Changed {
  const schema = restoreSchema(before.document);
  const textless = new Map(
    before.objects
      .filter(({ kind, record }) => kind !== "table" && record.definition === undefined)
      .map(({ name, record }) => [schema.find(keyOf(name)), record]),
  );
  const knowsAll = before.knowsRoutines;
  const review = new ChangeReview(schema, knowsAll);
  const { refused, warnings, steps } = review;
  applyScripts(schema, inOrderOfUse(files), (warning) => warnings.push(warning), review);
  warnings.push(...schema.assumed.values());
  if (!knowsAll)
    warnings.push(
      `${before.name} holds no procedures, triggers, constraints or texts of views, so what the change does to those is not seen.`,
    );
  // What no longer binds is found by comparing the two catalogs, which also knows what did not bind before.
  const document = compileSchema(schema, () => undefined);
  document.objects = document.objects.map((record) => {
    const {
      columns = record.columns,
      uses = record.uses,
      incomplete,
    } = textless.get(schema.find(keyOf(record.name))) ?? record;
    const { incomplete: _, ...rest } = record;
    return { ...rest, columns, uses, ...(incomplete && { incomplete }) };
  });
  const catalog = new Catalog("The changed schema", document, before.bundled);
  return { catalog, refused, refresh: staleViews(before, catalog, steps), warnings };
}
