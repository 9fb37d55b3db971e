import { COLUMN_TRAITS, type ColumnTrait } from "../grammar/tree.ts";
import { type ColumnState, keyOf } from "./ddl/schema.ts";
import type { ExportedColumn, ExportedType } from "./export-records.ts";

/** What the server adds to a graph table, under names that no query or script uses. */
const GRAPH_COLUMN = /^(\$(node|edge|from|to)_id|graph_id|(from|to)_(obj_)?id)_[\dA-F]{32}$/;

/** A type as a script would write it. The server gives lengths in bytes. */
export function typeText({ type = "", max_length: bytes, precision, scale }: ExportedType): string {
  if (/^(n?(var)?char|(var)?binary)$/.test(type))
    return `${type}(${bytes < 0 ? "max" : type.startsWith("n") ? bytes / 2 : bytes})`;
  if (type === "decimal" || type === "numeric") return `${type}(${precision},${scale})`;
  return /^(time|datetime2|datetimeoffset)$/.test(type) ? `${type}(${scale})` : keyOf(type);
}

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
      states.set(keyOf(name), { name, type: typeText(column), computed, traits: traitsOf(column) });
  }
  return [...states.values()];
}
