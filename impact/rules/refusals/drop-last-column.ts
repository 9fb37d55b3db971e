import { keyOf, type Named } from "../../../schema/ddl/schema.ts";
import { droppedParts, type RefusalRule } from "../refusal.ts";

/** A table must keep one column. */
export const dropLastColumn: RefusalRule = {
  id: "drop-last-column",
  find({ table, alteration }) {
    const isDropped = (column: Named): boolean =>
      droppedParts({ alteration }).some(({ what, name }) => what === "column" && name.key === keyOf(column.name));
    return alteration?.kind === "drop" && table?.columns.every(isDropped) ? [{ subject: table.name }] : [];
  },
  describe: ({ subject }) => `${subject} would have no column left.`,
};
