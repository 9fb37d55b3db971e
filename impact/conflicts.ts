import type { ConstraintDefinition } from "../grammar/definition-tree.ts";
import { prefixOf } from "../metadata/names.ts";
import { type ConstraintState, keyOf, type Schema, type TableState } from "../schema/ddl/schema.ts";
import type { Objection } from "./refusals.ts";

const INDEXED = /^(index|primary key|unique)$/;

/** A table has one primary key and a column one default. An index's name is its table's, and a constraint's its schema's. */
export function rivalsOf(
  schema: Schema,
  table: TableState,
  { kind, name, columns }: ConstraintDefinition,
): Objection[] {
  const against = (constraint: ConstraintState | undefined, reason: string): Objection[] =>
    constraint === undefined
      ? []
      : [
          {
            reason,
            holders: [{ kind: constraint.kind, phrase: reason, constraint }],
            unnamedIn: constraint.name === undefined ? table : undefined,
          },
        ];
  const [column] = columns;
  const same = table.constraints.filter((own) => own.kind === kind);
  if (kind === "primary key" && same.length > 0) return against(same[0], `${table.name} has a primary key already.`);
  const earlier = same.find((own) => kind === "default" && keyOf(own.columns[0]?.name ?? "") === column?.key);
  if (earlier !== undefined) return against(earlier, `${table.name}.${column?.text} has a default already.`);
  if (name === undefined || kind === "need" || kind === "period") return [];
  const index = table.constraints.find((own) => INDEXED.test(own.kind) && keyOf(own.name ?? "") === name.key);
  if (INDEXED.test(kind) && index !== undefined)
    return against(index, `${table.name} has an index ${name.text} already.`);
  const found = kind === "index" ? undefined : schema.findConstraint(name.key);
  if (typeof found !== "object" || /^(index|need)$/.test(found.constraint.kind)) return [];
  const isNear = keyOf(prefixOf(found.table.name)) === keyOf(prefixOf(table.name));
  return isNear ? against(found.constraint, `${found.table.name} has a constraint ${name.text} already.`) : [];
}
