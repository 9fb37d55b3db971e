import { bareKey, namesIn, selectsAll } from "../../analysis/access/doubt.ts";
import { detach } from "../../grammar/text.ts";
import type { Catalog } from "../../metadata/catalog.ts";

interface Names {
  readonly all: ReadonlySet<string>;
  readonly tables: ReadonlySet<string>;
}

const catalogNames = new WeakMap<Catalog, Names>();

function namesOf(catalog: Catalog): Names {
  const known = catalogNames.get(catalog);
  if (known !== undefined) return known;
  const { objects, routines, document } = catalog;
  const tables = new Set(objects.map(({ name }) => bareKey(name)));
  const columns = objects.flatMap(({ record }) => record.columns.map(([name]) => name.toLowerCase()));
  const others = [...routines.map(({ name }) => name), ...document.synonyms.map(([name]) => name)].map(bareKey);
  const names = { all: new Set([...tables, ...columns, ...others]), tables };
  catalogNames.set(catalog, names);
  return names;
}

/** Gathers the catalog's names that stand in unseen text. `table.*` stands for a table that such text selects all of. */
export class DoubtTally {
  readonly names = new Set<string>();

  add(text: string, catalog: Catalog): void {
    const { all, tables } = namesOf(catalog);
    const starred = selectsAll(text);
    const found = [...namesIn(text)].filter((name) => all.has(name));
    const meant = catalog.document.synonyms.flatMap(([name, target]) =>
      found.includes(bareKey(name)) ? bareKey(target) : [],
    );
    for (const name of [...found, ...meant]) {
      if (!this.names.has(name)) this.names.add(detach(name));
      if (starred && tables.has(name)) this.names.add(detach(`${name}.*`));
    }
  }

  doubtsObject(name: string): boolean {
    return this.names.has(bareKey(name));
  }

  doubtsColumn(table: string, column: string): boolean {
    return this.names.has(column.toLowerCase()) || this.names.has(`${bareKey(table)}.*`);
  }
}
