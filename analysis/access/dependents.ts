import type { Catalog, CatalogObject, Column } from "../../metadata/catalog.ts";
import type { ConstraintRecord } from "../../metadata/document.ts";
import type { Effects } from "./effects.ts";
import { computedEffects, type Module, modulesOf, summaryOf } from "./summaries.ts";

/** The columns that some effects name, to read or to write. */
const columnsIn = ({ touches, writes }: Effects): Column[] =>
  [...touches, ...writes.flatMap(({ columns }) => columns)].map(({ column }) => column);

/** The columns that a module names itself, in its result too. */
function columnsNamedBy(module: Module, catalog: Catalog): Column[] {
  const { effects, lineage } = summaryOf(module, catalog);
  return [...columnsIn(effects), ...[...lineage.values()].flatMap((sources) => sources.map(({ column }) => column))];
}

/** A constraint's own columns, and those that it points to. */
function columnsOfConstraint({ columns, references }: ConstraintRecord, table: CatalogObject): Column[] {
  const find = (owner: CatalogObject | undefined, names: readonly string[]): Column[] =>
    names.flatMap((name) => owner?.find(name.toLowerCase()) ?? []);
  const target = references && table.catalog.find(references.table.toLowerCase());
  const key = target?.record.constraints?.find(({ kind }) => kind === "primary key")?.columns ?? [];
  return [...find(table, columns), ...find(target, references?.columns.length ? references.columns : key)];
}

const needed = new WeakMap<Catalog, Set<Column>>();

/** The columns that a key, constraint, index, computed column or module needs, whether or not anything uses that. */
export function neededColumns(catalog: Catalog): ReadonlySet<Column> {
  const columns =
    needed.get(catalog) ??
    new Set([
      ...modulesOf(catalog).flatMap((module) => columnsNamedBy(module, catalog)),
      ...catalog.objects.flatMap((table) => [
        ...(table.record.constraints ?? []).flatMap((constraint) => columnsOfConstraint(constraint, table)),
        ...(table.record.needs ?? []).flatMap(([, names]) =>
          names.flatMap((name) => table.find(name.toLowerCase()) ?? []),
        ),
        ...(table.record.computed === undefined
          ? []
          : table.columns.flatMap((column) => columnsIn(computedEffects(column)))),
      ]),
    ]);
  needed.set(catalog, columns);
  return columns;
}
