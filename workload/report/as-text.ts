import { plural, shorten } from "../../grammar/text.ts";
import { asLines } from "../printable.ts";
import { type Cell, textTable } from "../text-table.ts";
import type { Report } from "./document.ts";
import { caveatsOf, coverageOf, type Section, sectionsOf, UNUSED_LEGEND } from "./sections.ts";

const SHOWN = 10;
const TEXT_WIDTH = 80;
const ROLE_LEGEND = "S: returned. W: used. F: read through a function. bytes: rows × width.";

/** Subtitles that tell the two lists of unread columns apart. */
const SCOPES = {
  unread: "Of the tables and views that the queries name, a view under its own name.",
  unused: "Of every base table that the log reaches, through views and modules too.",
};

function sectionText({ title, header, rows }: Section, sortBy?: string, scope?: string): string {
  const column = header.indexOf(sortBy ?? "");
  const sorted =
    column < 0 ? rows : rows.filter((row) => row[column] !== 0).sort((a, b) => Number(b[column]) - Number(a[column]));
  if (sorted.length === 0) return "";
  const cut = (cell: Cell): Cell => (typeof cell === "string" ? shorten(cell, TEXT_WIDTH) : cell);
  const heading = `${title}${sortBy === undefined ? "" : ` by ${sortBy}`}${sorted.length > SHOWN ? ` (${SHOWN} of ${sorted.length})` : ""}`;
  const shown = sorted.slice(0, SHOWN).map((row) => row.map(cut));
  return `\n${heading}\n${scope === undefined ? "" : `${scope}\n`}${textTable(header, shown)}`;
}

/** Lists unread columns. Those with the fewest flags (written, needed, doubtful) come first. */
function unusedText(report: Report, section: Section): string {
  const marks = (row: readonly Cell[]): number => row.slice(2).filter((cell) => cell === "yes").length;
  const rows = section.rows.toSorted((a, b) => marks(a) - marks(b));
  const text = sectionText({ ...section, rows }, undefined, SCOPES.unused);
  return text === "" ? "" : text + asLines([UNUSED_LEGEND, coverageOf(report)]);
}

/** The top of each list, for a terminal. */
export function reportText(report: Report): string {
  const { tables, columns, templates, skips, skipExamples, unused, untouched, ...others } = sectionsOf(report);
  const headline = `${plural(report.entries, "entry", "entries")}, ${plural(report.skipped, "skipped", "skipped")}, against ${report.catalogs.join(", ") || "no catalog"}.`;
  return [
    asLines([headline, coverageOf(report), ROLE_LEGEND, ...caveatsOf(report)]),
    ...[tables, columns].flatMap((section) => [sectionText(section), sectionText(section, "bytes")]),
    ...["entries", "rows", "elapsed"].map((measure) => sectionText(templates, measure)),
    ...Object.values(others).map((section) =>
      sectionText(section, undefined, section === others.unread ? SCOPES.unread : undefined),
    ),
    unusedText(report, unused),
    ...[untouched, skips, skipExamples].map((section) => sectionText(section)),
  ].join("");
}
