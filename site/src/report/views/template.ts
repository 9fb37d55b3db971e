import type { ReportTemplate } from "../../../../workload/report/document.ts";
import { formatTime } from "../../../../workload/report/sections.ts";
import type { TableUse } from "../../../../workload/report/use-document.ts";
import type { Cell } from "../../../../workload/text-table.ts";
import { element, formatNumber, formatShort, muted, mutedSpan } from "../dom.ts";
import type { Model } from "../model.ts";
import { card, doesNotSay, figures, list, notFound, notice, type Page, panel, roleLegend } from "../parts.ts";
import { link, type Route } from "../route.ts";
import { actBadges, pathLinks } from "./users.ts";

/** The roles and writes of each column in a use. The key null stands for the object as a whole. */
function actsByColumn({ S, W, F, inserted, updated, deletes }: TableUse): Map<string | null, string[]> {
  const acts = new Map<string | null, string[]>();
  for (const [act, names] of Object.entries({ S, W, F, insert: inserted, update: updated }))
    for (const name of names) acts.set(name, [...(acts.get(name) ?? []), act]);
  if (deletes || acts.size === 0) acts.set(null, [deletes ? "delete" : "reached"]);
  return acts;
}

function columnTable(uses: readonly TableUse[]): HTMLElement {
  const paths = new Map<readonly Cell[], readonly string[]>();
  for (const use of uses.toSorted((a, b) => a.via.length - b.via.length))
    for (const [column, acts] of actsByColumn(use))
      paths.set([use.table, column, acts.join(" "), use.via.join(", ")], use.via);
  return list(
    { title: "Columns", header: ["table", "column", "use", "through"], rows: [...paths.keys()] },
    {
      cell(row, column) {
        if (row[column] === null) return mutedSpan("no column");
        if (column === 2) return actBadges(String(row[column]).split(" "));
        return column === 3 ? element("span", {}, ...pathLinks(paths.get(row) ?? [])) : undefined;
      },
    },
  );
}

function clientTable({ clients }: ReportTemplate): HTMLElement {
  if (clients === undefined || clients.length === 0) return doesNotSay("which logins and applications send it");
  const rows = clients.map(({ login, application }) => [login, application]);
  return list({ title: "Clients", header: ["login", "application"], rows });
}

export function templatePage({ report }: Model, route: Route): Page {
  const { items, missed } = report.templates;
  const item = items[Number(route.template) - 1];
  if (item === undefined) return notFound("template");
  const { template, count, rows, elapsed, last, uses } = item;
  return {
    title: `Template ${Number(route.template)}`,
    lead: "Queries that differ only in their constants.",
    under: "templates",
    trail: [link({ view: "templates" }, "Templates")],
    content: [
      panel(element("pre", {}, template)),
      figures(
        ["Executions", formatNumber(count)],
        ["Rows", formatShort(rows), "where known"],
        ["Elapsed", formatShort(elapsed), "where known"],
        last
          ? ["Last run", last.slice(0, 10), formatTime(last).slice(11)]
          : ["Last run", "–", "this report does not say"],
      ),
      notice(
        item.incomplete === true && "Part of it could not be seen, so it may touch more than is listed.",
        missed > 0 &&
          "The list of templates is cut, so it may have run more often, for other clients or by other paths.",
      ),
      uses === undefined
        ? card("Columns", "", false, doesNotSay("which columns it touches"))
        : card(
            "Columns",
            "A column that is read through a view is listed for the view and for its base table.",
            roleLegend(),
            columnTable(uses.flatMap((index) => report.uses?.[index] ?? [])),
          ),
      card(
        "Who sends it",
        "",
        false,
        clientTable(item),
        item.moreClients === true && muted("This list is cut: it has more clients than these."),
      ),
    ],
  };
}
