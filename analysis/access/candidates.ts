import { type Catalog, CatalogObject, type Column } from "../../metadata/catalog.ts";
import { bareKey } from "../../metadata/names.ts";
import { NO_EFFECTS } from "./effects.ts";
import { isComputed, type Module } from "./module-summary.ts";
import { TransitiveAccesses } from "./transitive-accesses.ts";

/** Something that unseen text may use, and that leads on to other columns. */
export type Candidate = Module | Column;

const indexes = new WeakMap<Catalog, Map<string, Candidate[]>>();

function indexOf(catalog: Catalog): Map<string, Candidate[]> {
  const known = indexes.get(catalog);
  if (known !== undefined) return known;
  const index = new Map<string, Candidate[]>();
  const add = (key: string, candidate: Candidate): unknown =>
    index.get(key)?.push(candidate) ?? index.set(key, [candidate]);
  for (const module of [...catalog.objects, ...catalog.routines]) add(bareKey(module.name), module);
  for (const table of catalog.objects.filter(({ record }) => record.computed ?? record.traits))
    for (const column of table.columns.filter(isComputed)) add(column.key, column);
  indexes.set(catalog, index);
  return index;
}

/** What some names may stand for. `starred` text may read any column of what it names, and text that `writes` fires triggers. */
export function candidatesOf(
  names: ReadonlySet<string>,
  catalog: Catalog,
  starred: boolean,
  writes: boolean,
): Candidate[] {
  const index = indexOf(catalog);
  return [...names]
    .flatMap((name) => index.get(name) ?? [])
    .flatMap((candidate): Candidate[] => {
      if (!(candidate instanceof CatalogObject)) return [candidate];
      const triggers = writes ? candidate.triggers : [];
      if (candidate.kind === "table") return [...triggers, ...(starred ? candidate.columns.filter(isComputed) : [])];
      return [candidate, ...triggers, ...candidate.columns.filter(({ key }) => starred || names.has(key))];
    });
}

/** All that would be accessed if the text did use these candidates. */
export function accessesOfCandidates(candidates: readonly Candidate[], catalog: Catalog): TransitiveAccesses {
  const columns = candidates.filter((candidate) => candidate.kind === "column");
  const modules = candidates.filter((candidate) => candidate.kind !== "column");
  const objects = modules.filter((module) => module instanceof CatalogObject);
  const effects = {
    ...NO_EFFECTS,
    touches: columns.map((column) => ({ column, role: "W", filter: false, star: false }) as const),
    sources: objects.filter(({ kind }) => kind !== "scalar function"),
    functions: objects.filter(({ kind }) => kind === "scalar function"),
    procedures: modules.flatMap((module) => (module instanceof CatalogObject ? [] : module)),
  };
  return new TransitiveAccesses(effects, catalog);
}
