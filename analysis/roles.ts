import type { Catalog, CatalogObject, Column } from "../metadata/catalog.ts";
import type { Bound, Field, Read, Role } from "./bound.ts";

export interface ColumnRole {
  readonly column: Column;
  readonly role: Role;
}

/** What an entry touches. It does not depend on the entry's constants. */
export interface Usage {
  readonly aggregate: boolean;
  /** In the bypass line's order, where the scalar functions come after the first `functionsAt` columns. */
  readonly columns: readonly ColumnRole[];
  readonly functionsAt: number;
  readonly scalarFunctions: readonly CatalogObject[];
  /** The tables, views and table functions in FROM clauses, each once. */
  readonly sources: readonly CatalogObject[];
  /** Whether it also reads a temp or opaque table. */
  readonly hasOtherSources: boolean;
  /** Its bypass line without the yield, once that has been written. Entries of one shape share it. */
  line: string | undefined;
}

const byPlace = (a: { at: number }, b: { at: number }): number => a.at - b.at;

export function inTextOrder<Item extends { readonly at: number }>(items: readonly Item[]): readonly Item[] {
  for (let index = 1; index < items.length; index++)
    if ((items[index - 1] as Item).at > (items[index] as Item).at) return items.toSorted(byPlace);
  return items;
}

/** The roots and what they use, at any remove, through the objects that `follow` accepts. */
export function closure(roots: Iterable<CatalogObject>, follow: (object: CatalogObject) => boolean): CatalogObject[] {
  const reached = new Set<CatalogObject>();
  for (const root of roots) if (follow(root)) reached.add(root);
  for (const object of reached) for (const used of object.uses.objects) if (follow(used)) reached.add(used);
  return [...reached];
}

type PlainRead = Pick<Read, "at" | "field" | "role">;
type ObjectUse = { readonly at: number; readonly object: CatalogObject | undefined };

let walks = 0;

/** Walks the lineage graph. The roles come highest first, so the first to reach a field is the one it keeps. */
class RoleCollector {
  readonly tables: ColumnRole[] = [];
  readonly tableFunctions: ColumnRole[] = [];
  /** Marks the fields that this walk has reached, which is several times faster than a Set of them. */
  private readonly visit = ++walks;
  private readonly pending: Field[] = [];
  /** Set when views are to be expanded. */
  private readonly catalog: Catalog | undefined;

  constructor(catalog: Catalog | undefined) {
    this.catalog = catalog;
  }

  add(start: Field, role: Role): void {
    // A stack of our own, because a chain of CTEs can be longer than the call stack is deep.
    for (let field: Field | undefined = start; field !== undefined; field = this.pending.pop()) {
      if (field.visit === this.visit) continue;
      field.visit = this.visit;
      if (field.kind === "derived") this.descend(field.inputs);
      else if (this.catalog !== undefined && field.owner.kind === "view" && hasLineage(field.owner))
        this.descend(this.catalog.columnsOf(field.sources ?? []));
      else
        (field.owner.kind === "table function" && role !== "F" ? this.tableFunctions : this.tables).push({
          column: field,
          role,
        });
    }
  }

  /** Adds the reads of one role, in text order. */
  addReads(reads: readonly PlainRead[], role: Role): void {
    const fresh: PlainRead[] = [];
    for (const read of reads) if (read.role === role && read.field.visit !== this.visit) fresh.push(read);
    for (const read of inTextOrder(fresh)) this.add(read.field, role);
  }

  addUses(objects: readonly CatalogObject[], role: Role): void {
    for (const object of objects) for (const column of object.uses.columns) this.add(column, role);
  }

  private descend(inputs: readonly Field[]): void {
    for (let index = inputs.length - 1; index >= 0; index--) this.pending.push(inputs[index] as Field);
  }
}

/** The catalog columns that some fields come from, each once, in order. Table functions' own are left out. */
export function columnsBehind(fields: readonly Field[]): Column[] {
  const roles = new RoleCollector(undefined);
  for (const field of fields) roles.add(field, "W");
  return roles.tables.map(({ column }) => column);
}

/** A view whose definition is unknown cannot be expanded, and keeps its own name. */
const hasLineage = (view: CatalogObject): boolean => view.uses.objects.length > 0;

/** A function and those that it calls. Where views are expanded, those that they read count as well. */
function calledBy(root: CatalogObject, expandViews: boolean): CatalogObject[] {
  return closure([root], (object) => object.isFunction || (expandViews && object.kind === "view"));
}

/** What a function reads, directly or through other functions. */
export function dependenciesOf(
  root: CatalogObject,
  catalog: Catalog,
  expandViews: boolean,
): { tables: CatalogObject[]; columns: Column[] } {
  const reached = calledBy(root, expandViews);
  const roles = new RoleCollector(expandViews ? catalog : undefined);
  roles.addUses(reached, "F");
  const used = new Set(reached.flatMap((object) => object.uses.objects));
  const tables = [...used].filter((object) => !object.isFunction && !(reached.includes(object) && hasLineage(object)));
  return { tables, columns: roles.tables.map(({ column }) => column) };
}

/** The objects of some uses, each once, in text order. */
export function objectsOf(uses: readonly ObjectUse[]): CatalogObject[] {
  const objects: CatalogObject[] = [];
  // The catalog bounds the list, and an entry seldom has more than a few.
  for (const { object } of inTextOrder(uses))
    if (object !== undefined && !objects.includes(object)) objects.push(object);
  return objects;
}

/** The highest role of each column that some reads reach. No view or function is looked into. */
export function rolesOf(reads: readonly PlainRead[]): ColumnRole[] {
  const roles = new RoleCollector(undefined);
  for (const role of ["S", "W", "F"] as const) roles.addReads(reads, role);
  return roles.tables.concat(roles.tableFunctions);
}

interface NamedObjects extends Pick<Bound, "aggregates" | "catalog"> {
  readonly reads: readonly PlainRead[];
  readonly sources: readonly ObjectUse[];
  readonly calls: readonly ObjectUse[];
}

export function usageOf(
  { reads, sources: sourceUses, calls, aggregates, catalog }: NamedObjects,
  expandViews: boolean,
): Usage {
  const sources = objectsOf(sourceUses);
  const scalarFunctions = objectsOf(calls);
  const roles = new RoleCollector(expandViews ? catalog : undefined);
  roles.addReads(reads, "S");
  roles.addReads(reads, "W");
  if (expandViews)
    roles.addUses(
      closure(sources, (object) => object.kind === "view"),
      "W",
    );
  const functionsAt = roles.tables.length;
  roles.addReads(reads, "F");
  for (const root of calls.length === 0 ? sources : objectsOf([...sourceUses, ...calls])) {
    if (expandViews || root.isFunction) roles.addUses(calledBy(root, expandViews), "F");
  }

  const columns = roles.tableFunctions.length === 0 ? roles.tables : roles.tables.concat(roles.tableFunctions);
  const hasOtherSources = sourceUses.some(({ object }) => object === undefined);
  return {
    aggregate: aggregates.length > 0,
    columns,
    functionsAt,
    scalarFunctions,
    sources,
    hasOtherSources,
    line: undefined,
  };
}
