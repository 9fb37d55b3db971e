import { plural } from "../../../../grammar/text.ts";
import { touches } from "../../../../workload/report/document.ts";
import { caveatsOf, coverageOf, UNUSED_LEGEND } from "../../../../workload/report/sections.ts";
import { type Child, element, formatBytes, formatNumber, muted } from "../dom.ts";
import { type ColumnFacts, type Model, type ObjectFacts, sameName } from "../model.ts";
import {
  card,
  doesNotSay,
  executionFigure,
  figures,
  list,
  notFound,
  notice,
  type Page,
  roleLegend,
  tag,
} from "../parts.ts";
import { link, type Route } from "../route.ts";
import { usersCard } from "./users.ts";

export const isTable = ({ kind, columns }: ObjectFacts): boolean =>
  kind === undefined || kind === "table" || kind === "view" || columns.size > 0;

export const statusOf = ({ unread, marks = [] }: ColumnFacts): string =>
  unread ? ["unread", ...marks].join(", ") : "";

function columnsCard({ report }: Model, { name, columns, reached, named, kind }: ObjectFacts): Child {
  const sorted = [...columns.values()].sort((a, b) => touches(b) - touches(a) || b.writes - a.writes);
  const unread = sorted.filter((column) => column.unread);
  const rows = sorted.map((own) => [own.name, own.S, own.W, own.F, reached ? own.writes : null, statusOf(own)]);
  return card(
    "Columns",
    reached ? "In executions, by any path." : "In the entries that name the table.",
    roleLegend(),
    list({ title: "Columns", header: ["column", "S", "W", "F", "writes", "status"], rows }, { owner: name }),
    named === undefined && kind !== "table" && doesNotSay("which other columns it has"),
    unread.some(({ marks }) => marks === undefined) &&
      doesNotSay("whether its unread columns are written, needed or doubtful"),
    unread.length > 0 &&
      notice(
        unread.some(({ marks }) => marks !== undefined) && UNUSED_LEGEND,
        coverageOf(report),
        ...caveatsOf(report),
      ),
  );
}

function untouchedCard({ report }: Model, object: ObjectFacts): Child {
  return card(
    "The log is not seen to reach it",
    "Whatever runs outside this log may.",
    false,
    object.doubtful && element("p", {}, tag("doubtful"), " Text that could not be seen may reach it."),
    isTable(object) && doesNotSay("which columns it has"),
    notice(coverageOf(report), ...(report.notes ?? [])),
  );
}

export function objectPage(model: Model, route: Route): Page {
  const object = model.find(route.object ?? "");
  if (object === undefined) return notFound("object");
  const { name, kind = "table or view", reached, named, columns, untouched } = object;
  const [under, label] = untouched
    ? ["untouched", "Untouched objects"]
    : isTable(object)
      ? ["tables", "Tables"]
      : ["modules", "Modules"];
  const page = { title: name, lead: `A ${kind}.`, under, trail: [link({ view: under }, label)] };
  if (untouched) return { ...page, content: [untouchedCard(model, object)] };
  const users = model.usersOf((use) => [use.table, ...use.via].some((own) => sameName(own, name)) && use);
  const unread = [...columns.values()].filter((column) => column.unread).length;
  const writes = reached ? { Inserts: reached.inserts, Updates: reached.updates, Deletes: reached.deletes } : {};
  return {
    ...page,
    content: [
      (reached ?? named) &&
        figures(
          reached
            ? ["Executions", formatNumber(reached.executions), "by any path"]
            : ["Entries", formatNumber(named?.entries ?? 0)],
          columns.size > 0 && ["Unread", formatNumber(unread), `of ${plural(columns.size, "listed column")}`],
          ...Object.entries(writes).map(([title, count]) => count > 0 && executionFigure(title, count)),
          named && named.bytes > 0 && ["Data returned", formatBytes(named.bytes), "rows × width"],
        ),
      columns.size > 0 && columnsCard(model, object),
      usersCard("Who reaches it", model.report, users),
      unread === 0 && muted(coverageOf(model.report)),
    ],
  };
}
