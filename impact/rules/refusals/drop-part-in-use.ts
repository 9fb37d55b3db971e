import { type ConstraintState, columnOf, keyOf, type Named } from "../../../schema/ddl/schema.ts";
import { type Blocker, referencedColumns } from "../../blocking-dependents.ts";
import { blocked, inUseRule } from "../refusal.ts";

const sortedKeys = (columns: readonly Named[]): string =>
  columns
    .map(({ name }) => keyOf(name))
    .sort()
    .join();

/** `ALTER TABLE t DROP COLUMN a` fails while anything enforces `a`, and `DROP CONSTRAINT pk` while a foreign key points to it. */
export const dropPartInUse = inUseRule("drop-part-in-use", "dropped", ({ table, schema, blockers, alteration }) => {
  if (table === undefined || alteration?.kind !== "drop") return [];
  // One statement may drop a computed column along with what it is computed from, in any order.
  const columns = alteration.parts.flatMap(({ what, name }) => (what === "column" ? name.key : []));
  const gone = new Set<ConstraintState | undefined>();
  const remains = ({ referencing, constraint }: Blocker): boolean =>
    constraint === undefined
      ? referencing.kind !== "column" || !columns.includes(referencing.key)
      : !gone.has(constraint);
  return alteration.parts.flatMap(({ what, name }) => {
    const column = what === "column" ? columnOf(table, name.key) : undefined;
    if (column !== undefined)
      return blocked(`${table.name}.${column.name}`, blockers.of(table.name, column.name).filter(remains), table);
    const key = table.constraints.find((own) => what === "constraint" && keyOf(own.name ?? "") === name.key);
    gone.add(key);
    if (key?.kind !== "primary key" && key?.kind !== "unique") return [];
    const pointsToKey = ({ constraint }: Blocker): boolean =>
      constraint !== undefined && sortedKeys(referencedColumns(schema, constraint)) === sortedKeys(key.columns);
    return blocked(name.text, blockers.of(table.name).filter(pointsToKey).filter(remains));
  });
});
