import { parseType } from "../../../metadata/sql-type.ts";
import { columnOf } from "../../../schema/ddl/schema.ts";
import { baseType } from "../../../schema/ddl/tables.ts";
import type { Blocker } from "../../blocking-dependents.ts";
import { blocked, inUseRule } from "../refusal.ts";

/** `ALTER COLUMN` fails while anything enforces the column, but for a few changes that SQL Server lets pass. */
export const alterColumnInUse = inUseRule(
  "alter-column-in-use",
  "altered",
  ({ table, schema, blockers, alteration }) => {
    if (table === undefined || alteration?.kind !== "retype") return [];
    const { name, type, traits } = alteration.column;
    const column = columnOf(table, name.key);
    if (column === undefined) return [];
    const [was, is] = [parseType(column.type), parseType(baseType(schema, type ?? column.type))];
    const isSame = was.spelling === is.spelling;
    const isResized = was.name === is.name && /^n?var/.test(was.name);
    const grows = isResized && is.size >= was.size && Number.isFinite(is.size);
    const tightens = traits.includes("not null") && !column.traits.includes("not null");
    const allows = ({ kind }: Blocker): boolean => {
      if (kind === "default") return was.name === is.name;
      if (kind === "check") return isSame || isResized;
      if (kind === "index" || kind === "unique") return (isSame || grows) && !tightens;
      return (kind === "foreign key" || kind === "primary key") && isSame;
    };
    const objecting = blockers.of(table.name, column.name).filter((blocker) => !allows(blocker));
    return blocked(`${table.name}.${column.name}`, objecting, table);
  },
);
