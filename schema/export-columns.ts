import { COLUMN_TRAITS, type ColumnTrait } from "../grammar/tree.ts";
import { typeText } from "../metadata/sql-type.ts";
import { type ColumnState, keyOf } from "./ddl/schema.ts";
import type { ExportedColumn, ExportedType } from "./export-records.ts";

/** What the server adds to a graph table, under names that no query or script uses. */
const GRAPH_COLUMN = /^(\$(node|edge|from|to)_id|graph_id|(from|to)_(obj_)?id)_[\dA-F]{32}$/;

/** The server gives lengths in bytes, and -1 for `max`. */
export const exportedType = ({ type = "", max_length: bytes, precision, scale }: ExportedType): string =>
  typeText(keyOf(type), type.startsWith("n") ? bytes / 2 : bytes, precision, scale);

function traitsOf(column: ExportedColumn): ColumnTrait[] {
  const has: Record<ColumnTrait, boolean | undefined> = {
    identity: column.is_identity,
    "not null": column.is_nullable === false,
    generated: (column.generated_always_type ?? 0) > 0,
    hidden: column.is_hidden,
    sparse: column.is_sparse,
    "column set": column.is_column_set,
    rowguid: column.is_rowguidcol,
  };
  return COLUMN_TRAITS.filter((trait) => has[trait]);
}

export function columnStates(
  owner: string,
  columns: readonly ExportedColumn[] | undefined,
  warn: (warning: string) => void,
): ColumnState[] {
  const states = new Map<string, ColumnState>();
  for (const column of columns ?? []) {
    const { name, computed } = column;
    const twin = states.get(keyOf(name));
    if (twin !== undefined) warn(`${owner}.${name} is left out. Names ignore case here, and it has ${twin.name}.`);
    else if (!GRAPH_COLUMN.test(name))
      states.set(keyOf(name), { name, type: exportedType(column), computed, traits: traitsOf(column) });
  }
  return [...states.values()];
}
