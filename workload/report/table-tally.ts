import type { Usage } from "../../analysis/roles.ts";
import { compareText } from "../../grammar/text.ts";
import type { CatalogObject } from "../../metadata/catalog.ts";
import { type ColumnSet, type ReportColumn, type ReportTable, touches } from "./document.ts";

interface Table {
  name: string;
  entries: number;
  /** Every column that a catalog gives it, by lower-case name. */
  readonly columns: Map<string, ReportColumn>;
}

/** Catalogs may differ in a name's case. Choosing the first in sort order makes the result independent of order. */
export const spelling = (a: string, b: string): string => (a < b ? a : b);

/** Counts tables and their columns. */
export class TableTally {
  private readonly tables = new Map<string, Table>();
  private readonly byObject = new Map<CatalogObject, Table>();

  add({ columns, sources }: Usage, executions: number, rows: number): void {
    const touched = new Set(sources);
    for (const { column, role } of columns) {
      const tally = this.tableOf(column.owner).columns.get(column.key) as ReportColumn;
      tally[role] += executions;
      this.noteWidth(tally, column.bytes);
      if (role === "S") tally.bytes += rows * (column.bytes ?? 0);
      touched.add(column.owner);
    }
    for (const object of touched) this.tableOf(object).entries += executions;
  }

  addReport(tables: readonly ReportTable[]): void {
    for (const { name, entries, columns, unread } of tables) {
      const table = this.named(name);
      table.entries += entries;
      for (const column of unread) this.columnOf(table, column);
      for (const column of columns) {
        const tally = this.columnOf(table, column.name);
        this.noteWidth(tally, column.width);
        for (const measure of ["S", "W", "F", "bytes"] as const) tally[measure] += column[measure];
      }
    }
  }

  /** `isRead` knows of the columns that entries read without naming them. */
  toTables(isRead: (table: string, column: string) => boolean): ReportTable[] {
    const tables = [...this.tables.values()].map(({ name, entries, columns: all }): ReportTable => {
      const columns = [...all.values()]
        .filter((column) => touches(column) > 0)
        .sort((a, b) => touches(b) - touches(a) || compareText(a.name, b.name));
      const unread = [...all.values()]
        .filter((column) => touches(column) === 0 && !isRead(name, column.name))
        .map((column) => column.name)
        .sort();
      const sum = (measure: "S" | "W" | "F" | "bytes"): number =>
        columns.reduce((total, column) => total + column[measure], 0);
      return { name, entries, S: sum("S"), W: sum("W"), F: sum("F"), bytes: sum("bytes"), columns, unread };
    });
    return tables.sort((a, b) => b.entries - a.entries || compareText(a.name, b.name));
  }

  /** Spells the lower-case names of a table and some of its columns as the report does. */
  spell(name: string, keys: readonly string[]): Pick<ColumnSet, "table" | "columns"> {
    const table = this.tables.get(name);
    return { table: table?.name ?? name, columns: keys.map((key) => table?.columns.get(key)?.name ?? key) };
  }

  private named(name: string): Table {
    const table = this.tables.get(name.toLowerCase()) ?? { name, entries: 0, columns: new Map() };
    table.name = spelling(table.name, name);
    this.tables.set(name.toLowerCase(), table);
    return table;
  }

  private columnOf({ columns }: Table, name: string): ReportColumn {
    const column = columns.get(name.toLowerCase()) ?? { name, width: null, S: 0, W: 0, F: 0, bytes: 0 };
    column.name = spelling(column.name, name);
    columns.set(name.toLowerCase(), column);
    return column;
  }

  /** If catalogs give a column different widths, the report has the greatest of those that were used. */
  private noteWidth(tally: ReportColumn, width: number | null): void {
    if (width !== null && width > (tally.width ?? -1)) tally.width = width;
  }

  private tableOf(object: CatalogObject): Table {
    let table = this.byObject.get(object);
    if (table === undefined) {
      table = this.named(object.name);
      for (const { name } of object.columns) this.columnOf(table, name);
      this.byObject.set(object, table);
    }
    return table;
  }
}
