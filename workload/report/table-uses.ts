import type { Module } from "../../analysis/access/module-summary.ts";
import type { TransitiveAccesses } from "../../analysis/access/transitive-accesses.ts";
import { COLUMN_LISTS, type TableUse } from "./use-document.ts";

/** The key of a use within its template: the table, and the modules through which it is accessed. */
export const pathOf = ({ table, via }: Pick<TableUse, "table" | "via">): string => JSON.stringify([table, via]);

const emptyUse = (table: string, via: string[]): TableUse => ({
  table,
  S: [],
  W: [],
  F: [],
  inserted: [],
  updated: [],
  deletes: false,
  via,
});

/** Groups an entry's transitive accesses by table and path. */
export function tableUsesOf(transitive: TransitiveAccesses): TableUse[] {
  const uses = new Map<string, TableUse>();
  const listed = new Set<Module>();
  for (const access of transitive.uses.values()) {
    const { table, column, role, writes, nodes } = access;
    // Most columns are named by the entry itself, which needs no walk.
    const modules = nodes.every(({ before }) => before.size === 0) ? [] : transitive.via(access);
    const via = modules.map(({ name }) => name);
    const key = via.length === 0 ? table.name : `${table.name}\0${via.join("\0")}`;
    let use = uses.get(key);
    if (use === undefined) {
      use = emptyUse(table.name, via);
      uses.set(key, use);
      for (const module of [table, ...modules]) listed.add(module);
    }
    use.deletes ||= writes.has("delete");
    if (column === undefined) continue;
    if (role !== undefined) use[role].push(column.name);
    if (writes.has("insert")) use.inserted.push(column.name);
    if (writes.has("update")) use.updated.push(column.name);
  }
  for (const use of uses.values()) for (const list of COLUMN_LISTS) use[list].sort();
  const others = [...transitive.modules].filter((module) => !listed.has(module));
  return [...uses.values(), ...others.map(({ name }) => emptyUse(name, []))];
}

/** Joins two uses of one table and path. */
export function joinUses(a: TableUse, b: TableUse): TableUse {
  const use = { ...a, deletes: a.deletes || b.deletes };
  for (const list of COLUMN_LISTS) use[list] = [...new Set([...a[list], ...b[list]])].sort();
  return use;
}
