import type { Report } from "../../../../workload/report/document.ts";
import { coverageOf } from "../../../../workload/report/sections.ts";
import { COLUMN_LISTS } from "../../../../workload/report/use-document.ts";
import { type Child, element, formatBytes, muted, ROLES, roleBadge } from "../dom.ts";
import { type ColumnFacts, type ColumnFlag, type Model, sameName } from "../model.ts";
import {
  card,
  caveatNotice,
  doesNotSay,
  executionFigure,
  type Figure,
  figures,
  notFound,
  type Page,
  tag,
} from "../parts.ts";
import { link, objectLink, type Route } from "../route.ts";
import { usersCard } from "./users.ts";

const ROLE_TITLES = { S: "Returned", W: "Used", F: "Via a function" };

const MEANINGS: Record<ColumnFlag, string> = {
  written: "The log inserts or updates it.",
  needed: "A key, constraint, index, computed column or module needs it.",
  doubtful: "Text that could not be seen may read it.",
};

function unreadCard(report: Report, { marks }: ColumnFacts): Child {
  return card(
    "The log is not seen to read it",
    "Whatever runs outside this log may.",
    false,
    marks === undefined && doesNotSay("whether it is written, needed or doubtful"),
    ...(marks ?? []).map((mark) => element("p", {}, tag(mark), ` ${MEANINGS[mark]}`)),
    marks?.length === 0 && muted("It is not marked as written, needed or doubtful."),
    caveatNotice(report),
  );
}

export function columnPage(model: Model, route: Route): Page {
  const { report } = model;
  const object = model.find(route.object ?? "");
  const column = object?.columns.get(route.column?.toLowerCase() ?? "");
  if (object === undefined || column === undefined) return notFound("column");
  const users = model.usersOf((use) => {
    if (!sameName(use.table, object.name)) return false;
    const narrowed = { ...use, deletes: false };
    for (const list of COLUMN_LISTS) narrowed[list] = use[list].filter((name) => sameName(name, column.name));
    return COLUMN_LISTS.some((list) => narrowed[list].length > 0) && narrowed;
  });
  const { named } = column;
  const role = (name: (typeof ROLES)[number]): Figure =>
    executionFigure(element("span", {}, roleBadge(name), ` ${ROLE_TITLES[name]}`), column[name]);
  return {
    title: `${object.name}.${column.name}`,
    ...(object.kind === "view" && { lead: "A column of a view. Writes through it count for its base table." }),
    under: "tables",
    trail: [link({ view: "tables" }, "Tables"), objectLink(object.name)],
    content: [
      figures(
        ...ROLES.map(role),
        object.reached && object.kind !== "view" && executionFigure("Written", column.writes),
        named && named.bytes > 0 && ["Data returned", formatBytes(named.bytes), `${named.width} B a row`],
      ),
      column.unread && unreadCard(report, column),
      usersCard("Who uses it", report, users),
      !column.unread && muted(coverageOf(report)),
    ],
  };
}
