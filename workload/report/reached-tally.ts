import { isNeeded } from "../../analysis/access/dependents.ts";
import type { Module } from "../../analysis/access/module-summary.ts";
import { isBase, type TransitiveAccesses } from "../../analysis/access/transitive-accesses.ts";
import type { UnresolvedReferences } from "../../analysis/access/unresolved-references.ts";
import { compareText } from "../../grammar/text.ts";
import { type Catalog, CatalogObject } from "../../metadata/catalog.ts";
import { type Report, touches } from "./document.ts";
import type { ReachedColumn, ReachedObject, UntouchedObject, UnusedColumns } from "./reached-document.ts";
import { spelling } from "./table-tally.ts";

interface Tallied extends Omit<ReachedObject, "columns"> {
  readonly columns: Map<string, ReachedColumn>;
}

/** A base table's columns, by lower-case name. */
type TableColumns = { table: string; names: Map<string, string>; needed: Set<string> };

const WRITE_COUNTS = { insert: "inserts", update: "updates", delete: "deletes" } as const;

const keyOf = ({ name, kind }: { name: string; kind: string }): string => `${name.toLowerCase()} ${kind}`;

/** Counts transitive accesses, and derives the unread columns and untouched objects from them. */
export class ReachedTally {
  private readonly reached = new Map<string, Tallied>();
  private readonly byModule = new Map<Module, Tallied>();
  private readonly baseTables = new Set<CatalogObject>();
  private readonly merged: { unused: UnusedColumns[]; untouched: UntouchedObject[] } = { unused: [], untouched: [] };

  add({ modules, uses }: TransitiveAccesses, executions: number): void {
    for (const module of modules) {
      this.tallyOf(module).executions += executions;
      if (module instanceof CatalogObject && isBase(module)) this.baseTables.add(module);
    }
    const counted = new Set<string>();
    for (const { table, column, role, writes } of uses.values()) {
      const object = this.tallyOf(table);
      const tally = column && this.columnOf(object, column.name);
      if (tally !== undefined && role !== undefined) tally[role] += executions;
      if (tally !== undefined && writes.size > 0) tally.writes += executions;
      for (const verb of writes) {
        if (!counted.has(verb + table.name)) object[WRITE_COUNTS[verb]] += executions;
        counted.add(verb + table.name);
      }
    }
  }

  addReport({ reached = [], unused = [], untouched = [] }: Pick<Report, "reached" | "unused" | "untouched">): void {
    for (const { columns, ...counts } of reached) {
      const object = this.objectOf(counts);
      for (const measure of ["executions", "inserts", "updates", "deletes"] as const)
        object[measure] += counts[measure];
      for (const column of columns) {
        const tally = this.columnOf(object, column.name);
        for (const measure of ["S", "W", "F", "writes"] as const) tally[measure] += column[measure];
      }
    }
    this.merged.unused = this.merged.unused.concat(unused);
    this.merged.untouched = this.merged.untouched.concat(untouched);
  }

  /** Whether an entry reads a column of a table, view or table function, by any path. */
  reads(table: string, column: string): boolean {
    return this.columnsNamed(table, column).some((counts) => touches(counts) > 0);
  }

  toReached(): ReachedObject[] {
    return [...this.reached.values()]
      .map((object) => ({
        ...object,
        columns: [...object.columns.values()].sort((a, b) => compareText(a.name, b.name)),
      }))
      .sort((a, b) => b.executions - a.executions || compareText(keyOf(a), keyOf(b)));
  }

  toUnused(unresolved: UnresolvedReferences): UnusedColumns[] {
    const own = [...this.baseTables].map(({ name, columns }) => ({
      table: name,
      unread: columns.map((column) => column.name),
      needed: columns.flatMap((column) => (isNeeded(column) ? column.name : [])),
    }));
    const tables = new Map<string, TableColumns>();
    for (const { table, unread, needed } of [...own, ...this.merged.unused]) {
      const known: TableColumns = tables.get(table.toLowerCase()) ?? { table, names: new Map(), needed: new Set() };
      tables.set(table.toLowerCase(), known);
      known.table = spelling(known.table, table);
      for (const name of unread)
        known.names.set(name.toLowerCase(), spelling(known.names.get(name.toLowerCase()) ?? name, name));
      for (const name of needed) known.needed.add(name.toLowerCase());
    }
    return [...tables.values()]
      .sort((a, b) => compareText(a.table, b.table))
      .map(({ table, names, needed }) => {
        const unread = [...names.values()].filter((name) => !this.reads(table, name)).sort();
        return {
          table,
          unread,
          written: unread.filter((name) => this.columnsNamed(table, name).some(({ writes }) => writes > 0)),
          needed: unread.filter((name) => needed.has(name.toLowerCase())),
          doubtful: unread.filter((name) => unresolved.mayUseColumn(table, name)),
        };
      });
  }

  toUntouched(catalogs: Iterable<Catalog>, unresolved: UnresolvedReferences): UntouchedObject[] {
    const known = [...catalogs].flatMap(({ objects, routines }) => [...objects, ...routines]);
    const untouched = new Map<string, UntouchedObject>();
    for (const object of [...known, ...this.merged.untouched]) {
      const { name, kind } = object;
      if (kind === "trigger" || this.reached.has(keyOf(object))) continue;
      const earlier = untouched.get(keyOf(object))?.name ?? name;
      untouched.set(keyOf(object), { name: spelling(earlier, name), kind, doubtful: unresolved.mayUseObject(name) });
    }
    return [...untouched.values()].sort((a, b) => compareText(keyOf(a), keyOf(b)));
  }

  /** A name may be a table's in one catalog and a view's in another. */
  private columnsNamed(name: string, column: string): ReachedColumn[] {
    return ["table", "view", "table function"].flatMap(
      (kind) => this.reached.get(keyOf({ name, kind }))?.columns.get(column.toLowerCase()) ?? [],
    );
  }

  private tallyOf(module: Module): Tallied {
    const object = this.byModule.get(module) ?? this.objectOf(module);
    this.byModule.set(module, object);
    return object;
  }

  private objectOf({ name, kind }: Pick<ReachedObject, "name" | "kind">): Tallied {
    const key = keyOf({ name, kind });
    const object = this.reached.get(key) ?? {
      name,
      kind,
      executions: 0,
      inserts: 0,
      updates: 0,
      deletes: 0,
      columns: new Map(),
    };
    object.name = spelling(object.name, name);
    this.reached.set(key, object);
    return object;
  }

  private columnOf({ columns }: Tallied, name: string): ReachedColumn {
    const column = columns.get(name.toLowerCase()) ?? { name, S: 0, W: 0, F: 0, writes: 0 };
    column.name = spelling(column.name, name);
    columns.set(name.toLowerCase(), column);
    return column;
  }
}
