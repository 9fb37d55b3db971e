import { nameOf } from "../../../schema/ddl/context.ts";
import { keyOf, type Schema, type TableState } from "../../../schema/ddl/schema.ts";
import { addsOrDropsColumns, type Objection, type RefusalRule } from "../refusal.ts";

const isHistory = (schema: Schema, table: TableState): boolean =>
  [...schema.objects.values()].some((state) => state?.kind === "table" && state.history === table);

/** Neither table of a system-versioned pair may be dropped or truncated, and the history table's columns are fixed. */
export const systemVersioned: RefusalRule<Objection & { fate: string }> = {
  id: "system-versioned",
  find({ statement, schema, context, table, alteration }) {
    const inPair = (own: TableState | undefined, fate: string): (Objection & { fate: string })[] =>
      own && (own.history !== undefined || isHistory(schema, own)) ? [{ subject: own.name, fate }] : [];
    if (statement.kind === "truncate") return inPair(table, "truncated");
    if (statement.kind === "drop" && statement.what === "table")
      return statement.paths.flatMap((path) => inPair(schema.findTable(keyOf(nameOf(path, context))), "dropped"));
    const altersColumns = alteration?.kind === "retype" || addsOrDropsColumns(alteration);
    return altersColumns && table && isHistory(schema, table) ? inPair(table, "altered") : [];
  },
  describe: ({ subject, fate }) => `${subject} cannot be ${fate} while system versioning is on.`,
};
