import { shorten } from "../../../grammar/text.ts";
import type { Section } from "../../../workload/report/sections.ts";
import type { Cell } from "../../../workload/text-table.ts";
import { button, type Child, element, formatBytes, formatNumber, isRole, roleBadge, tableOf } from "./dom.ts";

type Row = readonly Cell[];

const FOLDED_LENGTH = 220;
/** A longer name may break anywhere, so that it does not push the numbers out of sight. */
const LONG_NAME = 20;

function cellContent(cell: Cell, heading: string): Child {
  if (typeof cell === "number")
    return heading === "bytes"
      ? element("span", { title: `${formatNumber(cell)} bytes` }, formatBytes(cell))
      : formatNumber(cell);
  if (cell === null || heading !== "text") return cell ?? "unknown";
  if (cell.length <= FOLDED_LENGTH) return element("code", {}, cell);
  const summary = element("summary", {}, element("code", {}, shorten(cell, FOLDED_LENGTH / 2)));
  return element("details", {}, summary, element("code", {}, cell));
}

const collator = new Intl.Collator("en", { numeric: true });

function compare(a: Cell | undefined, b: Cell | undefined): number {
  return typeof a === "string" || typeof b === "string"
    ? collator.compare(String(a ?? ""), String(b ?? ""))
    : Number(a ?? -1) - Number(b ?? -1);
}

export interface TableOptions {
  readonly pageSize?: number;
  /** What the `text` column is called on the page. */
  readonly textHeading?: string;
  /** Draws a cell in place of the default, where it returns something. */
  cell?(row: Row, column: number): Child;
  /** A filter besides the search box. */
  keeps?(row: Row): boolean;
}

export interface DataTable {
  readonly node: HTMLElement;
  /** The row of filters, for a caller to add its own to. */
  readonly controls: HTMLElement;
  /** The rows that pass the filters, in the order shown. */
  rows(): Row[];
  /** Draws the table again, after a change in what `keeps` accepts. */
  redraw(): void;
}

/** A table that sorts by any column and filters by text. */
export function dataTable({ title, header, rows }: Section, options: TableOptions = {}): DataTable {
  const { pageSize = 10, textHeading = "text", keeps = () => true } = options;
  let sorted = rows;
  let shown = pageSize;
  const numeric = header.map((_, column) => rows.some((row) => typeof row[column] === "number"));
  const classes = header.map((name, column) => (numeric[column] ? "ap-number" : name === "text" ? "ap-text" : ""));
  const headings = header.map((name, column) => {
    const control = button(isRole(name) ? roleBadge(name) : name === "text" ? textHeading : name, () => sort(column));
    return element("th", { scope: "col", class: classes[column] ?? "" }, control);
  });
  const search = element("input", {
    type: "search",
    placeholder: "Filter",
    "aria-label": `Filter ${title.toLowerCase()}`,
  });
  const status = element("span", { class: "ap-muted", role: "status" });
  const controls = element("div", { class: "ap-controls" }, search, status);
  const body = element("tbody");
  const table = tableOf({}, headings, body);
  const scroller = element("div", { class: "ap-scroll", role: "group", "aria-label": title, tabindex: "0" }, table);
  const more = button("Show more", () => draw(shown * 4));

  function filtered(): Row[] {
    const words = search.value.toLowerCase().match(/\S+/g) ?? [];
    return sorted.filter(
      (row) => keeps(row) && words.every((word) => row.some((cell) => String(cell).toLowerCase().includes(word))),
    );
  }

  function sort(column: number): void {
    const before = headings[column]?.ariaSort;
    const descending = before ? before === "ascending" : numeric[column];
    for (const [index, heading] of headings.entries())
      heading.ariaSort = index !== column ? null : descending ? "descending" : "ascending";
    sorted = rows.toSorted((a, b) => (descending ? -1 : 1) * compare(a[column], b[column]));
    draw(shown);
  }

  function cellOf(row: Row, column: number): HTMLElement {
    const kind = classes[column] || (String(row[column]).length > LONG_NAME ? "ap-long" : "");
    const content = options.cell?.(row, column) ?? cellContent(row[column] ?? null, header[column] ?? "");
    return element("td", { class: row[column] === 0 ? `${kind} ap-muted` : kind }, content);
  }

  function draw(count = pageSize): void {
    const kept = filtered();
    shown = count;
    body.replaceChildren(
      ...kept.slice(0, shown).map((row) => element("tr", {}, ...header.map((_, column) => cellOf(row, column)))),
    );
    status.textContent = `${formatNumber(Math.min(shown, kept.length))} of ${formatNumber(kept.length)}`;
    more.hidden = kept.length <= shown;
  }

  search.addEventListener("input", () => draw());
  controls.hidden = rows.length <= 5;
  draw();
  return {
    node: element("div", { class: "ap-table" }, controls, scroller, more),
    controls,
    rows: filtered,
    redraw: draw,
  };
}
