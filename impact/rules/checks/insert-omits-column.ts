import { fullName } from "../../../analysis/access/dependencies.ts";
import { isAutomatic } from "../../../analysis/access/transitive-accesses.ts";
import { CatalogObject, type Column } from "../../../metadata/catalog.ts";
import { enabledTriggers, filledBy, writtenColumns } from "../../written-columns.ts";
import type { Check, Found } from "../check.ts";

function isRequired(column: Column): boolean {
  const has = (kind: string): boolean =>
    column.owner.record.constraints?.some((own) => own.kind === kind && own.columns.includes(column.name)) ?? false;
  return (column.traits.includes("not null") || has("primary key")) && !isAutomatic(column) && !has("default");
}

/** An INSERT must give a value for each NOT NULL column with no default, unless an INSTEAD OF trigger takes its place. */
export const insertOmitsColumn: Check<Found & { column: Column }> = {
  id: "insert-omits-column",
  find: ({ inserts }) =>
    inserts.flatMap(({ write, width }) => {
      const { relation } = write;
      if (relation.open || enabledTriggers(write).some(({ trigger }) => trigger?.insteadOf)) return [];
      const filled = new Set(width === 0 ? [] : writtenColumns(filledBy(write)));
      const isTable = relation instanceof CatalogObject && relation.kind === "table";
      const columns = [...new Set(isTable ? [relation] : [...filled].map(({ owner }) => owner))].flatMap(
        (table) => table.columns,
      );
      return columns.flatMap((column) =>
        !filled.has(column) && isRequired(column) ? { subject: column.key, column } : [],
      );
    }),
  describe: ({ column }) => `The INSERT gives no value for ${fullName(column)}, which is NOT NULL and has no default.`,
};
