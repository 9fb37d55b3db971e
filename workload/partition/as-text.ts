import { plural } from "../../grammar/text.ts";
import { printable } from "../printable.ts";
import { coverageText } from "../questions/as-text.ts";
import { textTable } from "../text-table.ts";
import { LEAST_GAIN, type Partitioning, type TableAdvice } from "./document.ts";

const NAMES_WIDTH = 72;
const BAR_WIDTH = 10;
/** How many column names are shown for a group: MANY if it is read, and FEW if it is not. */
const [MANY, FEW] = [24, 6];
const COSTS = ["As one row", "As columns", "As advised"];

/** Formats a share as a percentage, with `<1%` and `>99%` instead of rounding to 0% or 100%. */
function percent(share: number): string {
  const whole = Math.round(100 * share);
  return whole === 0 && share > 0 ? "<1%" : whole === 100 && share < 1 ? ">99%" : `${whole}%`;
}

const gainOf = ({ cost }: TableAdvice): string => percent(cost.row === 0 ? 0 : 1 - cost.advised / cost.row);

const firstOf = (names: readonly string[], count: number): readonly string[] =>
  names.length > count + 1 ? [...names.slice(0, count), `and ${plural(names.length - count, "more", "more")}`] : names;

const seconds = (cost: number): string =>
  cost.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });

function wrapped(names: readonly string[]): string[] {
  const lines: string[] = [];
  for (const [at, name] of names.entries()) {
    const word = at < names.length - 1 ? `${name},` : name;
    const longer = `${lines.at(-1)} ${word}`;
    if (at > 0 && longer.length <= NAMES_WIDTH) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

function groupsText(advice: TableAdvice, name: string): string {
  const { rows, key, groups, groupWidths, groupReads, reads, keyReads, assumed } = advice;
  const facts = [
    `${plural(rows, "row")}${assumed.rows ? " (assumed)" : ""}`,
    key.length === 0 ? "no key" : `each group also holds ${key.join(", ")}`,
    assumed.widths.length === 0 ? [] : `width assumed for ${firstOf(assumed.widths, FEW).join(", ")}`,
  ].flat();
  const lines = groups.flatMap((group, at) => {
    const share = (groupReads[at] ?? 0) / reads;
    const names = group.slice(key.length);
    const bar = "#".repeat(Math.ceil(share * BAR_WIDTH)).padEnd(BAR_WIDTH, ".");
    const [first = "", ...more] = wrapped(firstOf(names, share === 0 ? FEW : MANY));
    return [
      [at + 1, groupWidths[at] ?? 0, `${bar} ${percent(share).padStart(4)}`, first],
      ...more.map((line) => ["", "", "", line]),
    ];
  });
  const table = textTable(["Group", "Bytes", "Needed by", "Columns"], lines).replace(/^(?=.)/gm, "  ");
  const narrowest = groupWidths.indexOf(Math.min(...groupWidths)) + 1;
  const keyOnly = `  ${percent(keyReads / reads)} of its reads need ${key.length > 0 ? "at most the key" : "no column"}, and scan the narrowest group, ${narrowest}.\n`;
  return `\n${printable(`${name}: ${facts.join("; ")}`)}\n${table}${keyReads > 0 ? keyOnly : ""}`;
}

export function partitionText({ tables, coverage, notes }: Partitioning): string {
  const hasOneCatalog = tables.every(({ catalog }) => catalog === tables[0]?.catalog);
  const nameOf = ({ table, catalog }: TableAdvice): string => (hasOneCatalog ? table : `${table} (${catalog})`);
  const split = tables.filter(({ leaveAlone }) => !leaveAlone);
  const width = tables.reduce((most, { cost }) => Math.max(most, seconds(Math.max(cost.row, cost.column)).length), 10);
  const right = (text: string): string => text.padStart(width);
  const overview = textTable(
    ["Table", "Reads", "Writes", ...COSTS.map(right), "Advice"],
    tables.map((advice) => [
      nameOf(advice),
      advice.reads,
      advice.writes,
      ...[advice.cost.row, advice.cost.column, advice.cost.advised].map(seconds).map(right),
      advice.leaveAlone
        ? `leave it alone: the gain is under ${percent(LEAST_GAIN)}`
        : `${plural(advice.groups.length, "group")} save ${gainOf(advice)}`,
    ]),
  );
  return [
    tables.length === 0
      ? "No entry of the log is seen to read a table.\n"
      : `A split is worth it for ${split.length} of ${plural(tables.length, "table")} read. The costs are the modelled seconds of all scans.\n\n${overview}`,
    ...split.map((advice) => groupsText(advice, nameOf(advice))),
    coverage.executions === 0 ? "" : coverageText(coverage, notes),
  ].join("");
}
