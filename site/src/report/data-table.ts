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
  return element(
    "details",
    {},
    element("summary", {}, element("code", {}, shorten(cell, FOLDED_LENGTH / 2))),
    element("code", {}, cell),
  );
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
}

/** A table that sorts by any column and filters by text. */
export class DataTable {
  readonly node: HTMLElement;
  /** The row of filters, for a caller to add its own to. */
  readonly controls: HTMLElement;
  private readonly section: Section;
  private readonly options: TableOptions;
  private readonly numeric: readonly boolean[];
  private readonly headings: readonly HTMLElement[];
  private readonly search: HTMLInputElement;
  private readonly body = element("tbody");
  private readonly status = element("span", { class: "ap-muted", role: "status" });
  private readonly more = button("Show more", () => this.draw(this.shown * 4));
  private sorted: readonly Row[];
  private keeps: (row: Row) => boolean = () => true;
  private shown = 0;

  constructor(section: Section, options: TableOptions = {}) {
    const { title, header, rows } = section;
    this.section = section;
    this.options = options;
    this.sorted = rows;
    this.numeric = header.map((_, column) => rows.some((row) => typeof row[column] === "number"));
    this.headings = header.map((name, column) => {
      const label = isRole(name) ? roleBadge(name) : name === "text" ? (options.textHeading ?? name) : name;
      const control = button(label, () => this.sort(column));
      return element("th", { scope: "col", class: this.classOf(column) }, control);
    });
    this.search = element("input", {
      type: "search",
      placeholder: "Filter",
      "aria-label": `Filter ${title.toLowerCase()}`,
    });
    this.search.addEventListener("input", () => this.draw());
    this.controls = element("div", { class: "ap-controls" }, this.search, this.status);
    this.controls.hidden = rows.length <= 5;
    const table = tableOf({}, this.headings, this.body);
    this.node = element(
      "div",
      { class: "ap-table" },
      this.controls,
      element("div", { class: "ap-scroll", role: "group", "aria-label": title, tabindex: "0" }, table),
      this.more,
    );
    this.draw();
  }

  /** The rows that pass the filters, in the order shown. */
  get rows(): Row[] {
    const words = this.search.value.toLowerCase().match(/\S+/g) ?? [];
    return this.sorted.filter(
      (row) => this.keeps(row) && words.every((word) => row.some((cell) => String(cell).toLowerCase().includes(word))),
    );
  }

  filter(keeps: (row: Row) => boolean): void {
    this.keeps = keeps;
    this.draw();
  }

  private classOf(column: number): string {
    return this.numeric[column] ? "ap-number" : this.section.header[column] === "text" ? "ap-text" : "";
  }

  private sort(column: number): void {
    const before = this.headings[column]?.ariaSort;
    const descending = before ? before === "ascending" : this.numeric[column];
    for (const [index, heading] of this.headings.entries())
      heading.ariaSort = index !== column ? null : descending ? "descending" : "ascending";
    this.sorted = this.section.rows.toSorted((a, b) => (descending ? -1 : 1) * compare(a[column], b[column]));
    this.draw(this.shown);
  }

  private draw(shown = this.options.pageSize ?? 10): void {
    const { rows } = this;
    const { header } = this.section;
    const cell = (row: Row, column: number): HTMLElement => {
      const kind = this.classOf(column) || (String(row[column]).length > LONG_NAME ? "ap-long" : "");
      return element(
        "td",
        { class: row[column] === 0 ? `${kind} ap-muted` : kind },
        this.options.cell?.(row, column) ?? cellContent(row[column] ?? null, header[column] ?? ""),
      );
    };
    this.shown = shown;
    this.body.replaceChildren(
      ...rows.slice(0, shown).map((row) => element("tr", {}, ...header.map((_, column) => cell(row, column)))),
    );
    this.status.textContent = `${formatNumber(Math.min(shown, rows.length))} of ${formatNumber(rows.length)}`;
    this.more.hidden = rows.length <= shown;
  }
}
