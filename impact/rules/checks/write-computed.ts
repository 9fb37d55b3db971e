import { fullName } from "../../../analysis/access/dependencies.ts";
import type { Column } from "../../../metadata/catalog.ts";
import { writtenColumns } from "../../written-columns.ts";
import type { Check, Found } from "../check.ts";

/** No statement may write a computed column. */
export const writeComputed: Check<Found & { column: Column }> = {
  id: "write-computed",
  find: ({ writes }) =>
    writes
      .flatMap(({ fields }) => writtenColumns(fields))
      .flatMap((column) => (column.computed === undefined ? [] : { subject: column.key, column })),
  describe: ({ column }) => `${fullName(column)} is computed, and cannot be written.`,
};
