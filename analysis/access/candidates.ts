import { type Catalog, CatalogObject, type Column } from "../../metadata/catalog.ts";
import { bareKey } from "../../metadata/names.ts";
import { NO_EFFECTS } from "./effects.ts";
import { isComputed, type Module } from "./module-summary.ts";
import { Reach } from "./transitive-accesses.ts";

/** Something that unseen text may use, and that leads on to other columns. */
export type Suspect = Module | Column;

const indexes = new WeakMap<Catalog, Map<string, Suspect[]>>();

function indexOf(catalog: Catalog): Map<string, Suspect[]> {
  const known = indexes.get(catalog);
  if (known !== undefined) return known;
  const index = new Map<string, Suspect[]>();
  const add = (key: string, suspect: Suspect): unknown => index.get(key)?.push(suspect) ?? index.set(key, [suspect]);
  for (const module of [...catalog.objects, ...catalog.routines]) add(bareKey(module.name), module);
  for (const table of catalog.objects.filter(({ record }) => record.computed ?? record.traits))
    for (const column of table.columns.filter(isComputed)) add(column.key, column);
  indexes.set(catalog, index);
  return index;
}

/** What some names may stand for. `starred` text may read any column of what it names, and text that `writes` fires triggers. */
export function suspectsOf(names: ReadonlySet<string>, catalog: Catalog, starred: boolean, writes: boolean): Suspect[] {
  const index = indexOf(catalog);
  return [...names]
    .flatMap((name) => index.get(name) ?? [])
    .flatMap((suspect): Suspect[] => {
      if (!(suspect instanceof CatalogObject)) return [suspect];
      const triggers = writes ? suspect.triggers : [];
      if (suspect.kind === "table") return [...triggers, ...(starred ? suspect.columns.filter(isComputed) : [])];
      return [suspect, ...triggers, ...suspect.columns.filter(({ key }) => starred || names.has(key))];
    });
}

/** All that a use of some suspects would reach. */
export function reachOfSuspects(suspects: readonly Suspect[], catalog: Catalog): Reach {
  const columns = suspects.filter((suspect) => suspect.kind === "column");
  const modules = suspects.filter((suspect) => suspect.kind !== "column");
  const objects = modules.filter((module) => module instanceof CatalogObject);
  const effects = {
    ...NO_EFFECTS,
    touches: columns.map((column) => ({ column, role: "W", filter: false, star: false }) as const),
    sources: objects.filter(({ kind }) => kind !== "scalar function"),
    functions: objects.filter(({ kind }) => kind === "scalar function"),
    procedures: modules.flatMap((module) => (module instanceof CatalogObject ? [] : module)),
  };
  return new Reach(effects, catalog);
}
