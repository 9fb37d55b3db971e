import { barX, cell, dot, plot, ruleY, text } from "@observablehq/plot";
import { shorten } from "../../../grammar/text.ts";
import { type ColumnSet, type ReportTable, type ReportTemplate, touches } from "../../../workload/report/document.ts";
import type { ReachedObject } from "../../../workload/report/reached-document.ts";
import { element, formatNumber, formatShort, ROLE_NAMES, ROLES } from "./dom.ts";

export type Draw = (width: number) => SVGElement | HTMLElement;

/** The width of a character of the charts' 12px monospace font. */
const CHAR = 7.3;
const STYLE = { fontFamily: "var(--ap-mono)", fontSize: "12px", overflow: "visible" };
const fit = (label: string, width: number): string => shorten(label, Math.max(4, Math.floor(width / CHAR)));

/** Holds a chart, and draws it again when the width or the data changes. The table beside it has the same numbers. */
export function chartFrame(label: string, initial: Draw): { node: HTMLElement; show(draw: Draw): void } {
  const node = element("div", { class: "ap-chart", role: "img", "aria-label": label });
  let current = initial;
  let width = 0;
  const show = (draw: Draw): void => {
    current = draw;
    const chart = draw(width);
    chart.ariaHidden = "true";
    node.replaceChildren(chart);
  };
  new ResizeObserver(() => {
    if (node.clientWidth === width || node.clientWidth === 0) return;
    width = node.clientWidth;
    requestAnimationFrame(() => show(current));
  }).observe(node);
  return { node, show };
}

export function columnHeat(tables: readonly ReportTable[]): Draw {
  const columns = tables
    .flatMap((table) =>
      table.columns.map((column) => ({
        ...column,
        label: tables.length > 1 ? `${table.name}.${column.name}` : column.name,
      })),
    )
    .sort((a, b) => touches(b) - touches(a))
    .slice(0, 16);
  const cells = columns.flatMap((column, row) =>
    ROLES.map((role) => ({
      row,
      role,
      count: column[role],
      title: `${column.label}: ${ROLE_NAMES[role]} in ${formatNumber(column[role])}`,
    })),
  );
  const most = Math.max(1, ...cells.map(({ count }) => count));
  return (width) => {
    const marginLeft = Math.min(width * 0.55, 14 + CHAR * Math.max(...columns.map(({ label }) => label.length), 0));
    const labels = { S: "S returned", W: "W used", F: "F function" };
    return plot({
      width,
      height: 28 + 25 * columns.length,
      marginLeft,
      marginRight: 0,
      marginTop: 28,
      marginBottom: 0,
      style: STYLE,
      x: {
        axis: "top",
        domain: ROLES,
        label: null,
        tickSize: 0,
        padding: 0.04,
        tickFormat: (role: keyof typeof labels) => (width - marginLeft > 250 ? labels[role] : role),
      },
      y: {
        label: null,
        tickSize: 0,
        padding: 0.1,
        tickFormat: (row: number) => fit(columns[row]?.label ?? "", marginLeft - 10),
      },
      color: { type: "identity" },
      opacity: { type: "identity" },
      marks: [
        cell(cells, {
          x: "role",
          y: "row",
          rx: 3,
          title: "title",
          fill: ({ role }) => `var(--ap-${role})`,
          fillOpacity: ({ count }) => (count === 0 ? 0.04 : 0.12 + (0.48 * count) / most),
        }),
        text(cells, {
          x: "role",
          y: "row",
          pointerEvents: "none",
          text: ({ count }) => (count === 0 ? "" : formatShort(count)),
        }),
      ],
    });
  };
}

export function templateBars(templates: readonly ReportTemplate[], measure: "count" | "rows" | "elapsed"): Draw {
  const top = templates.toSorted((a, b) => b[measure] - a[measure]).slice(0, 8);
  return labelledBars(
    top.map((item) => ({ label: item.template, value: item[measure] })),
    "var(--ap-bar)",
  );
}

function labelledBars(bars: readonly { label: string; value: number }[], fill: string): Draw {
  const top = bars.map((bar, row) => ({ ...bar, row }));
  return (width) =>
    plot({
      width,
      height: 44 * top.length,
      margin: 0,
      marginRight: 56,
      style: STYLE,
      x: { axis: null, domain: [0, Math.max(1, ...top.map(({ value }) => value))] },
      y: { axis: null, type: "band", padding: 0 },
      marks: [
        barX(top, {
          x: "value",
          y: "row",
          insetTop: 22,
          insetBottom: 10,
          rx: 3,
          fill,
          title: "label",
        }),
        text(top, {
          y: "row",
          frameAnchor: "left",
          dy: -10,
          title: "label",
          text: ({ label }) => fit(label, width),
        }),
        text(top, {
          x: "value",
          y: "row",
          textAnchor: "start",
          dx: 6,
          dy: 6,
          fontWeight: 700,
          text: ({ value }) => formatShort(value),
        }),
      ],
    });
}

export function barsOfWrites(tables: readonly ReachedObject[]): Draw {
  const verbs = ["inserts", "updates", "deletes"] as const;
  const bars = tables
    .slice(0, 6)
    .flatMap((table) =>
      verbs.flatMap((verb) => (table[verb] > 0 ? { label: `${table.name} ${verb}`, value: table[verb] } : [])),
    );
  return labelledBars(bars, "var(--ap-write)");
}

/** A dot matrix of a table's most frequent column sets: a row for each set, and a dot for each of its columns. */
export function columnSetMatrix(sets: readonly ColumnSet[]): Draw {
  const top = sets.slice(0, 8);
  const weights = new Map<string, number>();
  for (const { columns, count } of top)
    for (const column of columns) weights.set(column, (weights.get(column) ?? 0) + count);
  const ranked = [...weights].sort((a, b) => b[1] - a[1]).map(([column]) => column);
  return (available) => {
    const [marginLeft, marginRight] = [56, 72];
    const names = ranked.slice(0, Math.max(1, Math.floor((available - marginLeft - marginRight) / 22)));
    // The names above the columns are slanted, so each takes 0.77 of its length in height.
    const marginTop = 24 + 0.77 * CHAR * Math.min(16, Math.max(...names.map((name) => name.length), 0));
    const dots = top.flatMap(({ columns }, row) =>
      names.map((name, position) => ({ row, position, read: columns.includes(name) })),
    );
    const rows = top.map(({ columns, count }, row) => {
      const positions = names.flatMap((name, position) => (columns.includes(name) ? position : []));
      return { row, count, first: positions[0], last: positions.at(-1), others: columns.length - positions.length };
    });
    return plot({
      width: Math.min(available, marginLeft + marginRight + 44 * names.length),
      height: marginTop + 28 * top.length,
      marginLeft,
      marginRight,
      marginTop,
      marginBottom: 0,
      style: STYLE,
      x: {
        axis: "top",
        type: "point",
        label: null,
        tickSize: 0,
        tickRotate: -50,
        tickFormat: (position: number) => shorten(names[position] ?? "", 16),
      },
      y: {
        type: "point",
        label: null,
        tickSize: 0,
        tickFormat: (row: number) => `${formatShort(rows[row]?.count ?? 0)}×`,
      },
      marks: [
        dot(dots, { x: "position", y: "row", r: 2.5, fill: "var(--ap-line)" }),
        ruleY(rows, { y: "row", x1: "first", x2: "last", stroke: "var(--ap-bar)", strokeWidth: 2 }),
        dot(
          dots.filter(({ read }) => read),
          { x: "position", y: "row", r: 6, fill: "var(--ap-bar)" },
        ),
        text(rows, {
          y: "row",
          frameAnchor: "right",
          textAnchor: "start",
          dx: 4,
          text: ({ others }) => (others > 0 ? `+${others} more` : ""),
        }),
      ],
    });
  };
}
