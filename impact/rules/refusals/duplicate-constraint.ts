import type { ConstraintDefinition } from "../../../grammar/definition-tree.ts";
import { prefixOf } from "../../../metadata/names.ts";
import { type ConstraintState, keyOf, type Schema, type TableState } from "../../../schema/ddl/schema.ts";
import type { Objection, RefusalRule } from "../refusal.ts";

/** `existing` is what the subject has already, such as "a primary key". */
type Conflict = Objection & { readonly existing: string };

const INDEXED = /^(index|primary key|unique)$/;

function conflictsOf(schema: Schema, table: TableState, { kind, name, columns }: ConstraintDefinition): Conflict[] {
  const conflict = (constraint: ConstraintState, subject: string, existing: string): Conflict[] => [
    { subject, existing, blockers: [{ constraint }], table },
  ];
  const [column] = columns;
  const same = table.constraints.filter((own) => own.kind === kind);
  if (kind === "primary key" && same[0] !== undefined) return conflict(same[0], table.name, "a primary key");
  const earlier = same.find((own) => kind === "default" && keyOf(own.columns[0]?.name ?? "") === column?.key);
  if (earlier !== undefined) return conflict(earlier, `${table.name}.${column?.text}`, "a default");
  if (name === undefined || kind === "need" || kind === "period") return [];
  const index = table.constraints.find((own) => INDEXED.test(own.kind) && keyOf(own.name ?? "") === name.key);
  if (INDEXED.test(kind) && index !== undefined) return conflict(index, table.name, `an index ${name.text}`);
  const found = kind === "index" ? undefined : schema.findConstraint(name.key);
  if (typeof found !== "object" || /^(index|need)$/.test(found.constraint.kind)) return [];
  const isInSameSchema = keyOf(prefixOf(found.table.name)) === keyOf(prefixOf(table.name));
  return isInSameSchema ? conflict(found.constraint, found.table.name, `a constraint ${name.text}`) : [];
}

/** A table has one primary key, and a column one default. An index's name is unique in its table, and a constraint's in its schema. */
export const duplicateConstraint: RefusalRule<Conflict> = {
  id: "duplicate-constraint",
  find({ schema, table, alteration, context }) {
    // An IF around the statement is taken to test for just this.
    if (table === undefined || alteration?.kind !== "add" || context.guard !== "none") return [];
    const { constraints } = alteration;
    return constraints.some(({ replaces }) => replaces)
      ? []
      : constraints.flatMap((own) => conflictsOf(schema, table, own));
  },
  describe: ({ subject, existing }) => `${subject} has ${existing} already.`,
};
