import { plural } from "../../../grammar/text.ts";
import { CatalogObject } from "../../../metadata/catalog.ts";
import { filledBy } from "../../written-columns.ts";
import type { Check, Found } from "../check.ts";

/** An INSERT must give as many values as it has columns, also where `INSERT … EXEC` takes them from a procedure. */
export const insertWidth: Check<Found & { target: string; needed: number; given: number; procedure?: string }> = {
  id: "insert-width",
  find: ({ inserts }, { resultWidths }) =>
    inserts.flatMap(({ write, width }) => {
      if (write.relation.open || width === undefined || width === 0) return [];
      const target = write.relation instanceof CatalogObject ? write.relation.name : "its table";
      const needed = filledBy(write).length;
      const [counts, procedure] = typeof width === "number" ? [[width]] : [resultWidths(width), width.name];
      return counts.flatMap((given) =>
        given === needed ? [] : { subject: `${given - needed}`, target, needed, given, procedure },
      );
    }),
  describe: ({ target, needed, given, procedure }) =>
    `The INSERT into ${target} needs ${plural(needed, "value")} a row, but ${procedure ? `${procedure} returns` : "it gives"} ${given}.`,
};
