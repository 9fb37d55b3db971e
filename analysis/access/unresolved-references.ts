import { detach } from "../../grammar/text.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import { bareKey } from "../../metadata/names.ts";
import { accessesOfCandidates, type Candidate, candidatesOf } from "./candidates.ts";
import { isBase } from "./transitive-accesses.ts";
import { mayWrite, namesIn, selectsAll } from "./unresolved-text.ts";

interface CatalogNames {
  readonly all: ReadonlySet<string>;
  readonly tables: ReadonlySet<string>;
}

const catalogNames = new WeakMap<Catalog, CatalogNames>();

function namesOf(catalog: Catalog): CatalogNames {
  const known = catalogNames.get(catalog);
  if (known !== undefined) return known;
  const { objects, routines, lists } = catalog;
  const tables = new Set(objects.map(({ name }) => bareKey(name)));
  const columns = objects.flatMap(({ record }) => record.columns.map(([name]) => name.toLowerCase()));
  const others = [...routines.map(({ name }) => name), ...lists.synonyms.map(([name]) => name)].map(bareKey);
  const names = { all: new Set([...tables, ...columns, ...others]), tables };
  catalogNames.set(catalog, names);
  return names;
}

/**
 * Gathers the catalog's names that stand in unseen text. `table.*` stands for a table that such text selects all of.
 * `table.column` and `object.` are for what lies behind those names, as a merge has no catalog to follow them in.
 */
export class UnresolvedReferences {
  readonly names = new Set<string>();

  private readonly followed = new Set<Candidate>();

  add(text: string, catalog: Catalog): void {
    const texts = new Set([text]);
    for (const next of texts)
      for (const unseen of this.follow(this.addNames(next, catalog), catalog)) texts.add(unseen);
  }

  /** Adds the tables and columns behind some candidates, and gives the unresolved text in the modules on the way. */
  private follow(candidates: readonly Candidate[], catalog: Catalog): Iterable<string> {
    const fresh = candidates.filter((candidate) => !this.followed.has(candidate));
    if (fresh.length === 0) return [];
    for (const candidate of fresh) this.followed.add(candidate);
    const { modules, uses, unseen } = accessesOfCandidates(fresh, catalog);
    for (const { name } of modules) this.names.add(`${bareKey(name)}.`);
    for (const { table, column, role } of uses.values())
      if (column !== undefined && role !== undefined && isBase(table))
        this.names.add(`${bareKey(table.name)}.${column.key}`);
    return unseen;
  }

  private addNames(text: string, catalog: Catalog): Candidate[] {
    const { all, tables } = namesOf(catalog);
    const starred = selectsAll(text);
    const found = [...namesIn(text)].filter((name) => all.has(name));
    const meant = catalog.lists.synonyms.flatMap(([name, target]) =>
      found.includes(bareKey(name)) ? bareKey(target) : [],
    );
    for (const name of [...found, ...meant]) {
      if (!this.names.has(name)) this.names.add(detach(name));
      if (starred && tables.has(name)) this.names.add(detach(`${name}.*`));
    }
    return candidatesOf(new Set([...found, ...meant]), catalog, starred, mayWrite(text));
  }

  mayUseObject(name: string): boolean {
    return referenceKeys(name).some((key) => this.names.has(key));
  }

  mayUseColumn(table: string, column: string): boolean {
    return referenceKeys(table, column).some((key) => this.names.has(key));
  }
}

/** The keys under which an unresolved reference to an object, or to one of its columns, is kept. */
export function referenceKeys(object: string, column?: string): string[] {
  const bare = bareKey(object);
  const key = column?.toLowerCase();
  return key === undefined ? [bare, `${bare}.`] : [key, `${bare}.${key}`, `${bare}.*`];
}
