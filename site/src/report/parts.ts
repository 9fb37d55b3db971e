// The pieces that the views are built from.

import { shorten } from "../../../grammar/text.ts";
import type { Report } from "../../../workload/report/document.ts";
import { caveatsOf, coverageOf, type Section } from "../../../workload/report/sections.ts";
import type { Cell } from "../../../workload/text-table.ts";
import { dataTable, type TableOptions } from "./data-table.ts";
import { type Child, element, formatNumber, muted, mutedSpan, ROLE_NAMES, ROLES, roleBadge } from "./dom.ts";
import { columnLink, link, objectLink, templateRoute } from "./route.ts";

/** The content of one view of the report. */
export interface Page {
  readonly title: string;
  readonly lead?: string;
  /** The links above the title. */
  readonly trail?: readonly HTMLElement[];
  /** The menu item to highlight, for a page that is not in the menu itself. */
  readonly under?: string;
  readonly content: readonly Child[];
}

const PAGE_SIZE = 25;
const TEMPLATE_SHOWN = 200;

export const doesNotSay = (what: string): HTMLElement => muted(`This report does not say ${what}.`);
export const tag = (text: string): HTMLElement => element("span", { class: "ap-tag", "data-tag": text }, text);

export const joined = (items: readonly Child[], separator: string): Child[] =>
  items.flatMap((item, at) => (at === 0 ? [item] : [separator, item]));

export const notFound = (what: string): Page => ({
  title: "Not in this report",
  content: [panel(element("p", {}, `This report lists no such ${what}. The link may be for another report.`))],
});

export const panel = (...content: Child[]): HTMLElement => element("div", { class: "ap-card" }, ...content);

export function card(title: string, lead: string, control: Child, ...content: Child[]): HTMLElement {
  const head = element("div", {}, element("h3", {}, title), lead !== "" && muted(lead));
  return element("section", { class: "ap-card" }, element("div", { class: "ap-card-head" }, head, control), ...content);
}

export function notice(...lines: (string | false)[]): Child {
  const items = lines.flatMap((line) => (line === false ? [] : element("li", {}, line)));
  return items.length > 0 && element("ul", { class: "ap-notice" }, ...items);
}

/** Says how much of the log was analysed, and what else limits the numbers. */
export const caveatNotice = (report: Report): Child => notice(coverageOf(report), ...caveatsOf(report));

export type Figure = readonly [name: Child, value: string, note?: string];

export const executionFigure = (name: Child, count: number): Figure => [
  name,
  formatNumber(count),
  count === 1 ? "execution" : "executions",
];

export function figures(...items: (Figure | false | undefined)[]): HTMLElement {
  const figure = ([name, value, note]: Figure): HTMLElement =>
    element("div", {}, element("dt", {}, name), element("dd", {}, element("strong", {}, value), mutedSpan(note)));
  return element("dl", { class: "ap-figures" }, ...items.flatMap((item) => (item ? figure(item) : [])));
}

export const roleLegend = (): HTMLElement =>
  element(
    "p",
    { class: "ap-legend ap-muted" },
    ...ROLES.map((role) => element("span", {}, roleBadge(role), ` ${ROLE_NAMES[role]}`)),
  );

export const templateLink = (text: string, index: number): HTMLElement =>
  link(templateRoute(index), element("code", {}, shorten(text, TEMPLATE_SHOWN)));

/** On a phone, a last column with one of these headings is shown under the name, or it would be off screen. */
const FOLDING = ["status", "through"];

/** A table whose names link to their pages. `owner` is the listed columns' table, if the rows do not name it. */
export function list(
  section: Section,
  { owner, cell, ...options }: TableOptions & { owner?: string } = {},
): HTMLElement {
  const { rows } = section;
  if (rows.length === 0) return muted("None.");
  const last = section.header.length - 1;
  const mayFold = FOLDING.includes(section.header[last] ?? "");
  const folds = mayFold && rows.some((row) => row[last] !== "");
  const header = mayFold && !folds ? section.header.slice(0, last) : section.header;
  const nameAt = Math.max(0, header.indexOf("column"));
  const linked = (row: readonly Cell[], column: number): Child => {
    const [heading = "", value] = [header[column], row[column]];
    if (typeof value !== "string") return undefined;
    if (["table", "object", "function"].includes(heading)) return objectLink(value);
    if (heading === "column") return columnLink(owner ?? String(row[header.indexOf("table")]), value);
    if (heading === "status")
      return element("span", { class: "ap-tags" }, ...value.split(", ").filter(Boolean).map(tag));
    if (heading !== "doubtful") return undefined;
    return value === "yes" ? tag(heading) : mutedSpan(value);
  };
  const content = (row: readonly Cell[], column: number): Child => cell?.(row, column) ?? linked(row, column);
  const withFolded = (row: readonly Cell[], column: number): Child => {
    if (!folds || column !== nameAt || row[last] === "") return content(row, column);
    const folded = element("div", { class: "ap-folded" }, header[last] === "through" && "through ", content(row, last));
    return element("div", {}, content(row, column), folded);
  };
  const { node } = dataTable({ ...section, header }, { pageSize: PAGE_SIZE, ...options, cell: withFolded });
  node.classList.toggle("ap-folds", folds);
  return node;
}
