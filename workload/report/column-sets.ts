import type { Usage } from "../../analysis/roles.ts";
import { intern } from "../../grammar/text.ts";
import type { CatalogObject } from "../../metadata/catalog.ts";
import type { ColumnSet, TopList } from "./document.ts";
import type { TableTally } from "./table-tally.ts";
import { TopCounter } from "./top-counter.ts";

const keyOf = (table: string, columnKeys: string[]): string =>
  intern(JSON.stringify([table.toLowerCase(), ...columnKeys.sort()]));

/** A key for the columns that an entry touches in each table. */
export function setKeysOf({ columns }: Usage): string[] {
  const sets = new Map<CatalogObject, string[]>();
  for (const { column } of columns) {
    const set = sets.get(column.owner);
    if (set === undefined) sets.set(column.owner, [column.key]);
    else set.push(column.key);
  }
  return [...sets].map(([{ name }, keys]) => keyOf(name, keys));
}

/** Counts the sets of columns that are read together. */
export class ColumnSetTally {
  private readonly sets = new TopCounter([]);

  add(keys: readonly string[], count: number): void {
    for (const key of keys) this.sets.add(key, { count });
  }

  addReport({ items, missed }: TopList<ColumnSet>): void {
    for (const { table, columns, count } of items) {
      const keys = columns.map((column) => column.toLowerCase());
      this.sets.add(keyOf(table, keys), { count });
    }
    this.sets.missed += missed;
  }

  toColumnSets(tables: TableTally): TopList<ColumnSet> {
    const items = this.sets.sorted().map(([key, { count }]) => {
      const [name = "", ...keys] = JSON.parse(key) as string[];
      return { ...tables.spell(name, keys), count };
    });
    return { items, missed: this.sets.missed };
  }
}
