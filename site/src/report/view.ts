import { SKIP_CAUSES, type SkipCode } from "../../../grammar/skip.ts";
import type { Report } from "../../../workload/report/document.ts";
import {
  caveatsOf,
  coverageOf,
  type Section,
  sectionsOf,
  UNUSED_LEGEND,
  writtenTables,
} from "../../../workload/report/sections.ts";
import { chartFrame, columnHeat, setMatrix, templateBars, writeBars } from "./charts.ts";
import { DataTable } from "./data-table.ts";
import { type Child, element, formatBytes, formatNumber, formatShort, picker, ROLE_NAMES, roleBadge } from "./dom.ts";

function card(title: string, lead: string, control: Child, ...content: Child[]): HTMLElement {
  const head = element(
    "div",
    { class: "ap-card-head" },
    element("div", {}, element("h2", {}, title), element("p", { class: "ap-muted" }, lead)),
    control,
  );
  return element("section", { class: "ap-card" }, head, ...content);
}

const table = (section: Section, textHeading?: string): Child =>
  section.rows.length > 0 && new DataTable(section, { textHeading }).node;

function listCard(section: Section, lead: string, textHeading?: string): HTMLElement {
  return card(section.title, lead, false, table(section, textHeading) || element("p", {}, "None."));
}

function headline(report: Report): HTMLElement {
  const { entries, skipped, tables, templates, unknownRows } = report;
  const read = tables.reduce((sum, { columns }) => sum + columns.length, 0);
  const all = tables.reduce((sum, { unread }) => sum + unread.length, read);
  const bytes = tables.reduce((sum, own) => sum + own.bytes, 0);
  const counted = unknownRows < entries - skipped;
  const figures = [
    ["Entries", formatNumber(entries), `${formatNumber(skipped)} skipped`],
    ["Templates", formatNumber(templates.items.length) + (templates.missed > 0 ? "+" : ""), "distinct query shapes"],
    [
      "Columns touched",
      formatNumber(read),
      `of ${formatNumber(all)} in ${formatNumber(tables.length)} ${tables.length === 1 ? "table" : "tables"}`,
    ],
    ["Returned", counted ? formatBytes(bytes) : "–", counted ? `in ${formatShort(report.rows)} rows` : "no row counts"],
  ];
  return element(
    "dl",
    { class: "ap-figures" },
    ...figures.map(([name, value, note]) =>
      element(
        "div",
        {},
        element("dt", {}, name),
        element("dd", {}, element("strong", {}, value), element("span", { class: "ap-muted" }, note)),
      ),
    ),
  );
}

function heatCard({ tables }: Report): HTMLElement {
  const choices = tables.filter(({ columns }) => columns.length > 0);
  const chart = chartFrame("The most touched columns, with their counts in each role", columnHeat(choices));
  const control = picker("Table", ["All tables", ...choices.map(({ name }) => name)], (index) =>
    chart.show(columnHeat(index === 0 ? choices : choices.slice(index - 1, index))),
  );
  return card("Column heat", "The most touched columns, in entries.", control, chart.node);
}

function templateCard({ templates }: Report, section: Section): HTMLElement {
  const measures = ["count", "rows", "elapsed"] as const;
  const chart = chartFrame("The largest templates", templateBars(templates.items, "count"));
  const control = picker("Rank by", ["Entries", "Rows", "Elapsed time"], (index) =>
    chart.show(templateBars(templates.items, measures[index] ?? "count")),
  );
  return card(
    section.title,
    "Queries that differ only in their constants.",
    control,
    chart.node,
    table(section, "template"),
  );
}

function setCard({ columnSets, tables }: Report, section: Section): HTMLElement {
  const names = tables.map(({ name }) => name).filter((name) => columnSets.items.some((set) => set.table === name));
  const draw = (index: number): ReturnType<typeof setMatrix> =>
    setMatrix(columnSets.items.filter((set) => set.table === names[index]));
  const chart = chartFrame("The most frequent sets of one table's columns", draw(0));
  return card(
    section.title,
    "Each row is a set of one table's columns, and how many entries touch exactly that set.",
    picker("Table", names, (index) => chart.show(draw(index))),
    element("div", { class: "ap-beside" }, chart.node, table(section, "names")),
  );
}

function writeCard(report: Report, section: Section): HTMLElement {
  const chart = chartFrame("The most written tables", writeBars(writtenTables(report)));
  return card(
    section.title,
    "Executions that write to each table, by any path.",
    false,
    element("div", { class: "ap-beside" }, chart.node, table(section)),
  );
}

function skipCard(skips: Section, examples: Section): HTMLElement {
  const explained = {
    ...skips,
    header: [...skips.header, "cause"],
    rows: skips.rows.map((row) => [...row, SKIP_CAUSES[row[0] as SkipCode]]),
  };
  return card(
    skips.title,
    "These count in no table or template.",
    false,
    table(explained) || element("p", {}, "None."),
    examples.rows.length > 0 && element("h3", {}, "Examples"),
    table(examples, "SQL"),
  );
}

/** The one view of a report: in the playground, behind a share link, and in the HTML file. */
export function reportView(report: Report): HTMLElement {
  const sections = sectionsOf(report);
  const caveats = [coverageOf(report), ...caveatsOf(report)];
  const touched = sections.columns.rows.length > 0;
  const legend = (["S", "W", "F"] as const).map((role) => element("span", {}, roleBadge(role), ` ${ROLE_NAMES[role]}`));
  const pair = (...cards: Child[]): HTMLElement => element("div", { class: "ap-pair" }, ...cards);
  return element(
    "div",
    { class: "ap ap-report" },
    headline(report),
    element(
      "p",
      { class: "ap-legend" },
      ...legend,
      element("span", { class: "ap-muted" }, `Catalog: ${report.catalogs.join(", ") || "none"}`),
    ),
    caveats.length > 0 && element("ul", { class: "ap-notice" }, ...caveats.map((caveat) => element("li", {}, caveat))),
    pair(touched && heatCard(report), listCard(sections.tables, "S, W and F are summed over each table's columns.")),
    report.templates.items.length > 0 && templateCard(report, sections.templates),
    touched && setCard(report, sections.columnSets),
    listCard(sections.columns, "Bytes are rows × width, over the entries that return the column."),
    sections.writes.rows.length > 0 && writeCard(report, sections.writes),
    report.unused === undefined
      ? listCard(sections.unread, "In the tables that the workload touches.", "names")
      : listCard(sections.unused, `${UNUSED_LEGEND} ${coverageOf(report)}`),
    report.untouched !== undefined && listCard(sections.untouched, coverageOf(report)),
    sections.clients.rows.length > 0 && listCard(sections.clients, "Who sends the workload."),
    pair(
      listCard(sections.functions, "User-defined functions that entries call."),
      listCard(sections.questionableYields, "Over 5000 rows and a multiple of 1000: probably a limit, not an answer."),
    ),
    skipCard(sections.skips, sections.skipExamples),
  );
}
