import type { Report, ReportColumn, ReportTable, ReportTemplate } from "../../../workload/report/document.ts";
import type { ObjectKind, ReachedColumn } from "../../../workload/report/reached-document.ts";
import { sectionsOf } from "../../../workload/report/sections.ts";
import type { TableUse } from "../../../workload/report/use-document.ts";

export const COLUMN_FLAGS = ["written", "needed", "doubtful"] as const;
export type ColumnFlag = (typeof COLUMN_FLAGS)[number];

/** All that a report says of a column. The counts include access through modules, if the report has that. */
export interface ColumnFacts extends ReachedColumn {
  named?: ReportColumn;
  unread: boolean;
  /** The reasons not to drop an unread column. Absent if the report does not have them. */
  marks?: ColumnFlag[];
}

/** All that a report says of a table, view, function, procedure or trigger. */
export interface ObjectFacts {
  readonly name: string;
  kind?: ObjectKind;
  named?: ReportTable;
  reached?: Record<"executions" | "inserts" | "updates" | "deletes", number>;
  doubtful: boolean;
  untouched: boolean;
  readonly columns: Map<string, ColumnFacts>;
}

/** A template that uses a column or object, with only the uses that concern it. */
export interface User {
  readonly index: number;
  readonly item: ReportTemplate;
  readonly uses: readonly TableUse[];
}

export const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** Joins a report's lists by name, so that a view can look things up. */
export class Model {
  readonly report: Report;
  readonly objects = new Map<string, ObjectFacts>();
  private made: ReturnType<typeof sectionsOf> | undefined;

  constructor(report: Report) {
    this.report = report;
    this.addReached();
    this.addNamed();
    this.addUnused();
  }

  get sections(): ReturnType<typeof sectionsOf> {
    this.made ??= sectionsOf(this.report);
    return this.made;
  }

  find(name: string): ObjectFacts | undefined {
    return this.objects.get(name.toLowerCase());
  }

  /** The templates with a matching use. `narrow` returns the relevant part of a use, or false if it has none. */
  usersOf(narrow: (use: TableUse) => TableUse | false): User[] {
    const narrowed = (this.report.uses ?? []).map(narrow);
    return this.report.templates.items.flatMap((item, index) => {
      const uses = (item.uses ?? []).flatMap((at) => narrowed[at] || []);
      return uses.length > 0 ? { index, item, uses } : [];
    });
  }

  private addReached(): void {
    for (const { name, kind, columns, ...counts } of this.report.reached ?? []) {
      const object = this.objectOf(name);
      object.kind ??= kind;
      // A name may be a table's in one catalog and a view's in another.
      object.reached ??= { executions: 0, inserts: 0, updates: 0, deletes: 0 };
      for (const measure of ["executions", "inserts", "updates", "deletes"] as const)
        object.reached[measure] += counts[measure];
      for (const column of columns) {
        const facts = columnOf(object, column.name);
        for (const measure of ["S", "W", "F", "writes"] as const) facts[measure] += column[measure];
      }
    }
  }

  private addNamed(): void {
    for (const table of this.report.tables) {
      const object = this.objectOf(table.name);
      object.named = table;
      for (const named of table.columns) {
        const facts = columnOf(object, named.name);
        facts.named = named;
        if (facts.S + facts.W + facts.F === 0) Object.assign(facts, { S: named.S, W: named.W, F: named.F });
      }
      for (const name of table.unread) columnOf(object, name).unread = true;
    }
    for (const { name, kind } of this.report.functions) this.objectOf(name).kind ??= `${kind} function`;
  }

  private addUnused(): void {
    for (const unused of this.report.unused ?? []) {
      const object = this.objectOf(unused.table);
      for (const name of unused.unread) Object.assign(columnOf(object, name), { unread: true, marks: [] });
      for (const mark of COLUMN_FLAGS) for (const name of unused[mark]) columnOf(object, name).marks?.push(mark);
    }
    for (const { name, kind, doubtful } of this.report.untouched ?? [])
      if (this.find(name) === undefined) Object.assign(this.objectOf(name), { kind, doubtful, untouched: true });
  }

  private objectOf(name: string): ObjectFacts {
    const object = this.find(name) ?? { name, doubtful: false, untouched: false, columns: new Map() };
    this.objects.set(name.toLowerCase(), object);
    return object;
  }
}

function columnOf({ columns }: ObjectFacts, name: string): ColumnFacts {
  const column = columns.get(name.toLowerCase()) ?? { name, S: 0, W: 0, F: 0, writes: 0, unread: false };
  columns.set(name.toLowerCase(), column);
  return column;
}
