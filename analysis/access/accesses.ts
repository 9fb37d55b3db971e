import { WRITE_VERBS } from "../../grammar/write-tree.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import type { Role } from "../bound.ts";
import { type Usage, usageOf } from "../roles.ts";
import { type ColumnAccess, isBase, type TransitiveAccesses } from "./transitive-accesses.ts";

/** A column of a base table that an entry may read or write, directly or through other objects. */
export interface Access {
  /** The base table, spelled as the catalog has it. */
  table: string;
  /** The column. It is null for a DELETE or TRUNCATE, and for a table that is read with no column at all. */
  column: string | null;
  /** The highest role in which it is read, or null if it is only written. */
  role: Role | null;
  /** How it is written. */
  writes: ("insert" | "update" | "delete")[];
  /** Whether it, or a value computed from it, is tested in a WHERE, ON, HAVING or a MERGE's WHEN. */
  filter: boolean;
  /** Whether nothing names it, and only a `*` or an INSERT with no column list reaches it. */
  star: boolean;
  /** The views, functions, procedures and triggers on any way to it, the outermost first. */
  via: string[];
}

function accessOf(transitive: TransitiveAccesses, use: ColumnAccess): Access {
  const { table, column, role, writes, filter, star } = use;
  return {
    table: table.name,
    column: column?.name ?? null,
    role: role ?? null,
    writes: WRITE_VERBS.filter((verb) => writes.has(verb)),
    filter,
    star,
    via: transitive.via(use).map(({ name }) => name),
  };
}

/** In the catalog's order of tables and columns, so that the way to a column does not change its place. */
const baseUses = ({ uses }: TransitiveAccesses): ColumnAccess[] =>
  [...uses.values()]
    .filter(({ table }) => isBase(table))
    .sort((a, b) => a.table.record.id - b.table.record.id || (a.column?.id ?? 0) - (b.column?.id ?? 0));

export const accessesOf = (transitive: TransitiveAccesses): Access[] =>
  baseUses(transitive).map((use) => accessOf(transitive, use));

/** What the entry's text and the bodies that it runs name, with a view under its own name as `bypass` has it. */
export function namedUsage({ texts }: TransitiveAccesses, catalog: Catalog, expandViews: boolean): Usage {
  const reads = texts.flatMap(({ effects, capped }) =>
    effects.touches.map(
      ({ column, role }) => ({ at: 0, field: column, role: capped && role === "S" ? "W" : role }) as const,
    ),
  );
  const sources = texts.flatMap(({ effects }) =>
    [...effects.sources, ...effects.targets].map((object) => ({ at: 0, object })),
  );
  const calls = texts.flatMap(({ effects }) => effects.functions.map((object) => ({ at: 0, object })));
  const aggregates = texts.flatMap(({ effects }) => (effects.aggregate ? 0 : []));
  return usageOf({ reads, sources, calls, aggregates, catalog }, expandViews);
}
