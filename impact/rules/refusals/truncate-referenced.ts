import { ownerOf } from "../../blocking-dependents.ts";
import { blocked, inUseRule } from "../refusal.ts";

/** `TRUNCATE TABLE` fails while another table's foreign key points to it. */
export const truncateReferenced = inUseRule("truncate-referenced", "truncated", ({ statement, table, blockers }) => {
  if (statement.kind !== "truncate" || table === undefined) return [];
  const keys = blockers.of(table.name).filter((own) => own.how === "foreign key" && ownerOf(own) !== table.name);
  return blocked(table.name, keys);
});
