import type { AccessAnswer } from "../../../workload/access-results.ts";
import { element, muted, roleBadge, tableOf } from "../report/dom.ts";

/** The base columns that an entry may read or write, and the way to each. */
export function accessesView({ accesses }: AccessAnswer): HTMLElement {
  if (accesses.length === 0) return muted("It is not seen to touch any table.");
  const headings = ["Column", "Read", "Written", "Through"].map((title) => element("th", { scope: "col" }, title));
  const rows = accesses.map(({ table, column, role, writes, via }) =>
    element(
      "tr",
      {},
      element("td", {}, element("code", {}, column === null ? table : `${table}.${column}`)),
      element("td", {}, role !== null && roleBadge(role)),
      element("td", {}, writes.join(", ")),
      element("td", { class: "ap-muted" }, via.join(" › ")),
    ),
  );
  return tableOf({ id: "accesses" }, headings, element("tbody", {}, ...rows));
}
