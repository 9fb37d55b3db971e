import { plural } from "../../../../grammar/text.ts";
import type { Report } from "../../../../workload/report/document.ts";
import { formatTime, UNUSED_LEGEND } from "../../../../workload/report/sections.ts";
import { type Child, element, formatBytes, formatNumber, formatShort, muted, mutedSpan, picker } from "../dom.ts";
import { COLUMN_FLAGS, type Model } from "../model.ts";
import { card, caveatNotice, doesNotSay, figures, type Page, tag, templateLink } from "../parts.ts";
import { columnLink, link, objectLink } from "../route.ts";

const TEMPLATES_SHOWN = 6;
const TABLES_SHOWN = 5;
const COLUMNS_SHOWN = 6;
const UNSAID = "this report does not say";

export const MEASURES = ["count", "rows", "elapsed"] as const;
export const MEASURE_NAMES = ["Executions", "Rows", "Elapsed time"];

function seen({ entries, skipped, executions, incomplete, first, last }: Report): HTMLElement {
  const hours = (Date.parse(last ?? "") - Date.parse(first ?? "")) / 3_600_000;
  const span =
    hours >= 48
      ? plural(Math.floor(hours / 24), "day")
      : hours >= 2
        ? plural(Math.floor(hours), "hour")
        : `${Math.floor(hours * 60)} min`;
  return figures(
    ["Entries", formatNumber(entries), `${formatNumber(skipped)} skipped`],
    executions === undefined ? ["Executions", "–", UNSAID] : ["Executions", formatNumber(executions), "of all entries"],
    incomplete === undefined
      ? ["Incomplete", "–", UNSAID]
      : ["Incomplete", formatNumber(incomplete), "seen only in part"],
    last && hours >= 0 ? ["Time span", span, `to ${formatTime(last)}`] : ["Time span", "–", UNSAID],
  );
}

function totals({ entries, skipped, tables, templates, unknownRows, rows }: Report): HTMLElement {
  const read = tables.reduce((sum, { columns }) => sum + columns.length, 0);
  const all = tables.reduce((sum, { unread }) => sum + unread.length, read);
  const bytes = tables.reduce((sum, own) => sum + own.bytes, 0);
  return figures(
    ["Templates", formatNumber(templates.items.length) + (templates.missed > 0 ? "+" : ""), "distinct query shapes"],
    ["Columns touched", formatNumber(read), `of ${formatNumber(all)} in ${plural(tables.length, "table")}`],
    unknownRows < entries - skipped
      ? ["Returned", formatBytes(bytes), `in ${formatShort(rows)} rows`]
      : ["Returned", "–", "no row counts"],
  );
}

function heaviest({ templates: { items } }: Report): HTMLElement {
  const ranks = element("ol", { class: "ap-ranks" });
  const rank = (choice: number): void => {
    const measure = MEASURES[choice] ?? "count";
    const top = [...items.entries()].sort((a, b) => b[1][measure] - a[1][measure]).slice(0, TEMPLATES_SHOWN);
    const most = top[0]?.[1][measure] || 1;
    ranks.replaceChildren(
      ...top.map(([index, item]) =>
        element(
          "li",
          { class: "ap-ranked", style: `--share: ${(100 * item[measure]) / most}%` },
          templateLink(item.template, index),
          element("strong", {}, formatShort(item[measure])),
        ),
      ),
    );
  };
  rank(0);
  if (items.length === 0) return card("Heaviest templates", "", false, muted("None."));
  return card(
    "Heaviest templates",
    `${ranks.childElementCount} of ${formatNumber(items.length)}`,
    picker("By", MEASURE_NAMES, rank),
    ranks,
    element("p", {}, link({ view: "templates" }, "All templates")),
  );
}

function unread({ unused }: Report): HTMLElement {
  const title = "Columns nobody is seen to read";
  const all = element("p", {}, link({ view: "unread" }, "All unread columns"));
  if (unused === undefined) return card(title, "", false, doesNotSay("which columns are unread by every path"), all);
  const tables = unused.filter((table) => table.unread.length > 0).sort((a, b) => b.unread.length - a.unread.length);
  const total = tables.reduce((sum, table) => sum + table.unread.length, 0);
  const row = (table: (typeof tables)[number]): HTMLElement => {
    const marked = (name: string): Child =>
      element(
        "span",
        { class: "ap-tags" },
        columnLink(table.table, name),
        ...COLUMN_FLAGS.map((mark) => table[mark].includes(name) && tag(mark)),
      );
    const more = table.unread.length - COLUMNS_SHOWN;
    return element(
      "li",
      {},
      element("strong", {}, objectLink(table.table)),
      element(
        "p",
        { class: "ap-names" },
        ...table.unread.slice(0, COLUMNS_SHOWN).map(marked),
        more > 0 && mutedSpan(`and ${formatNumber(more)} more`),
      ),
    );
  };
  const counts = COLUMN_FLAGS.map(
    (mark) => `${formatNumber(tables.reduce((sum, table) => sum + table[mark].length, 0))} ${mark}`,
  );
  return card(
    title,
    `${plural(total, "column")} in ${plural(tables.length, "table")} that the log reaches: ${counts.join(", ")}.`,
    false,
    element("ul", { class: "ap-ranks" }, ...tables.slice(0, TABLES_SHOWN).map(row)),
    tables.length > TABLES_SHOWN && muted(`These are the ${TABLES_SHOWN} tables with the most.`),
    element("p", { class: "ap-muted ap-small" }, UNUSED_LEGEND),
    all,
  );
}

export function overviewPage({ report }: Model): Page {
  return {
    title: "Overview",
    lead: `Catalog: ${report.catalogs.join(", ") || "none"}`,
    content: [
      seen(report),
      caveatNotice(report),
      element("div", { class: "ap-pair" }, heaviest(report), unread(report)),
      totals(report),
    ],
  };
}
