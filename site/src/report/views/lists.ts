// The views that list one kind of thing.

import { SKIP_CAUSES, type SkipCode } from "../../../../grammar/skip.ts";
import { plural } from "../../../../grammar/text.ts";
import {
  coverageOf,
  type Section,
  UNUSED_LEGEND,
  writtenTables,
  yieldsCaveat,
} from "../../../../workload/report/sections.ts";
import type { Cell } from "../../../../workload/text-table.ts";
import { barsOfWrites, chartFrame, columnHeat, columnSetMatrix, type Draw, templateBars } from "../charts.ts";
import type { TableOptions } from "../data-table.ts";
import { type Child, picker } from "../dom.ts";
import type { Model, ObjectFacts } from "../model.ts";
import { card, caveatNotice, doesNotSay, list, notice, type Page, panel, roleLegend, templateLink } from "../parts.ts";
import { isTable } from "./object.ts";
import { MEASURE_NAMES, MEASURES } from "./overview.ts";

const cutNotice = (what: string, missed: number): Child =>
  notice(
    missed > 0 &&
      `The list of ${what} is cut. Any one, listed or not, may have up to ${plural(missed, "more execution")}.`,
  );

function reachedList(title: string, { objects }: Model, keeps: (object: ObjectFacts) => boolean): HTMLElement {
  const rows = [...objects.values()].flatMap((object) =>
    object.reached && keeps(object) ? [[object.name, object.kind ?? null, object.reached.executions]] : [],
  );
  return list({ title, header: ["object", "kind", "executions"], rows });
}

export function tablesPage(model: Model): Page {
  const isBehind = (object: ObjectFacts): boolean => isTable(object) && object.named === undefined;
  const behind = "Reached only through other objects";
  return {
    title: "Tables",
    lead: "The tables and views that entries name. S, W and F are summed over each one's columns.",
    content: [
      panel(roleLegend(), list(model.sections.tables)),
      [...model.objects.values()].some((object) => object.reached && isBehind(object)) &&
        card(behind, "", false, reachedList(behind, model, isBehind)),
    ],
  };
}

export function columnsPage({ report, sections }: Model): Page {
  const choices = report.tables.filter(({ columns }) => columns.length > 0);
  const chart = chartFrame("The most touched columns, with their counts in each role", columnHeat(choices));
  const control = picker("Table", ["All tables", ...choices.map(({ name }) => name)], (index) =>
    chart.show(columnHeat(index === 0 ? choices : choices.slice(index - 1, index))),
  );
  return {
    title: "Columns",
    lead: "The columns that entries name. A table's own page also counts what reaches it through views.",
    content: [
      choices.length > 0 && card("Column heat", "The most touched columns.", control, chart.node),
      card(
        "All touched columns",
        "Bytes are rows × width, over the entries that return the column.",
        roleLegend(),
        list(sections.columns),
      ),
    ],
  };
}

/** The table of the templates that `keeps` accepts, and their number. */
export function templateList(
  { report }: Model,
  keeps: (text: string) => boolean,
  options?: TableOptions,
): [HTMLElement, number] {
  const indexes = new Map<readonly Cell[], number>();
  for (const [index, { count, rows, elapsed, template }] of report.templates.items.entries())
    if (keeps(template)) indexes.set([count, rows, elapsed, template], index);
  const cell: TableOptions["cell"] = (row, column) =>
    column === 3 ? templateLink(String(row[column]), indexes.get(row) ?? 0) : undefined;
  const section = { title: "Templates", header: ["executions", "rows", "elapsed", "text"], rows: [...indexes.keys()] };
  return [list(section, { ...options, textHeading: "template", cell }), indexes.size];
}

export function templatesPage(model: Model): Page {
  const { items, missed } = model.report.templates;
  const chart = chartFrame("The largest templates", templateBars(items, "count"));
  const control = picker("Rank by", MEASURE_NAMES, (index) =>
    chart.show(templateBars(items, MEASURES[index] ?? "count")),
  );
  return {
    title: "Templates",
    lead: "Queries that differ only in their constants.",
    content: [
      cutNotice("templates", missed),
      items.length > 0 && card("The largest", "", control, chart.node),
      card("All templates", "", false, templateList(model, () => true)[0]),
    ],
  };
}

export function modulesPage(model: Model): Page {
  const title = "Reached by any path";
  const modules = model.report.reached && reachedList(title, model, ({ kind }) => kind !== "table");
  return {
    title: "Modules",
    lead: "The views, functions, procedures and triggers that the log runs.",
    content: [
      card(title, "", false, modules ?? doesNotSay("which modules are reached")),
      card("Functions", "User-defined functions that entries call.", false, list(model.sections.functions)),
    ],
  };
}

/** Merges the yes/no columns into one `status` column, which lists the headings of those that say yes. */
function withStatus({ title, header, rows }: Section): Section {
  const flags = header.slice(2);
  return {
    title,
    header: [...header.slice(0, 2), "status"],
    rows: rows.map((row) => [...row.slice(0, 2), flags.filter((_, at) => row[at + 2] === "yes").join(", ")]),
  };
}

export function unreadPage({ report, sections }: Model): Page {
  return {
    title: "Unread columns",
    lead: "In the tables that the log reaches. The others are under Untouched objects.",
    content: [
      caveatNotice(report),
      report.unused === undefined
        ? panel(
            doesNotSay("which columns are written, needed or doubtful"),
            list(sections.unread, { textHeading: "names" }),
          )
        : card(sections.unused.title, UNUSED_LEGEND, false, list(withStatus(sections.unused))),
    ],
  };
}

export const untouchedPage = ({ report, sections }: Model): Page => ({
  title: "Untouched objects",
  lead: "What the log is not seen to reach. A doubtful one is named in text that could not be seen.",
  content: [
    notice(coverageOf(report), ...(report.notes ?? [])),
    panel(report.untouched ? list(sections.untouched) : doesNotSay("which objects nothing reaches")),
  ],
});

export const writesPage = ({ report, sections }: Model): Page => ({
  title: "Writes",
  lead: "Executions that write to each table, by any path.",
  content: [
    sections.writes.rows.length > 0 &&
      card(
        "The most written",
        "",
        false,
        chartFrame("The most written tables", barsOfWrites(writtenTables(report))).node,
      ),
    panel(report.reached ? list(sections.writes) : doesNotSay("what is written")),
  ],
});

export function setsPage({ report: { columnSets, tables }, sections }: Model): Page {
  const withSets = new Set(columnSets.items.map(({ table }) => table));
  const names = tables.map(({ name }) => name).filter((name) => withSets.has(name));
  const draw = (index: number): Draw => columnSetMatrix(columnSets.items.filter((set) => set.table === names[index]));
  const chart = chartFrame("The most frequent sets of one table's columns", draw(0));
  const control = picker("Table", names, (index) => chart.show(draw(index)));
  return {
    title: "Column sets",
    lead: "Each row is a set of one table's columns, and how many entries touch exactly that set.",
    content: [
      cutNotice("column sets", columnSets.missed),
      names.length > 0 && card("The most frequent", "", control, chart.node),
      card(sections.columnSets.title, "", false, list(sections.columnSets, { textHeading: "names" })),
    ],
  };
}

export const clientsPage = ({ report, sections }: Model): Page => ({
  title: "Clients",
  lead: "Who sends the workload.",
  content: [
    notice(...(report.notes ?? []).filter((note) => note.includes("clients"))),
    panel(report.clients?.length ? list(sections.clients) : doesNotSay("which logins and applications send it")),
  ],
});

export function skipsPage({ report, sections: { skips, skipExamples } }: Model): Page {
  const rows = skips.rows.map((row) => [...row, SKIP_CAUSES[row[0] as SkipCode]]);
  const cell: TableOptions["cell"] = (row, column) =>
    column === skips.header.length ? String(row[column]) : undefined;
  return {
    title: "Skipped entries",
    lead: "These count in no table or template.",
    content: [
      panel(list({ ...skips, header: [...skips.header, "text"], rows }, { textHeading: "cause", cell })),
      report.skipped > 0 &&
        card(
          "Examples",
          "Up to three for each cause.",
          false,
          skipExamples.rows.length > 0 ? list(skipExamples, { textHeading: "SQL" }) : doesNotSay("what their text was"),
        ),
    ],
  };
}

export const yieldsPage = ({ report, sections }: Model): Page => ({
  title: "Questionable yields",
  lead: "Over 5000 rows and a multiple of 1000: probably a limit, not an answer.",
  content: [notice(yieldsCaveat(report)), panel(list(sections.questionableYields))],
});
