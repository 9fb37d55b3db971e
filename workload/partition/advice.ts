import { computedEffects, isComputed, membersOf } from "../../analysis/access/module-summary.ts";
import { compareText, plural } from "../../grammar/text.ts";
import type { Column } from "../../metadata/catalog.ts";
import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";
import { countReads, MAX_COLUMN_SETS, type TableReads } from "./column-reads.ts";
import { BUFFER_MIB, CostModel, sum } from "./cost.ts";
import { checkedDisk, type Disk } from "./disk.ts";
import { LEAST_GAIN, type Partitioning, type TableAdvice } from "./document.ts";
import { MAX_GROUPS, type Shortcut } from "./hill-climb.ts";
import { solve } from "./solve.ts";

const STAND_IN_ROWS = 1_000_000;
const STAND_IN_WIDTH = 100;
/** About how many search steps take as long as binding one column, which is the unit of `job.effort`. */
const STEPS_AN_EFFORT = 500;

const widthOf = ({ bytes }: Column): number => bytes ?? STAND_IN_WIDTH;
const namesOf = (columns: readonly Column[]): string[] => columns.map(({ name }) => name);

/** Finds the best grouping of one table's columns. It yields step counts, so that the caller can pause. */
function* adviceFor(
  { table, scans, reads, writes }: TableReads,
  disk: Disk,
): Generator<number, { advice: TableAdvice; shortcut: Shortcut | undefined }> {
  const key = table.primaryKey;
  const others = table.columns.filter((column) => !key.includes(column));
  const stored = others.filter((column) => !isComputed(column));
  const places = new Map(stored.map((column, at) => [column, at]));
  const rows = table.record.rows ?? STAND_IN_ROWS;
  const storedScans = scans.map(({ reads: positions, executions }) => ({
    reads: positions.map((at) => places.get(table.columns[at] as Column)).filter((place) => place !== undefined),
    executions,
  }));
  const solution = yield* solve({
    model: new CostModel(rows, sum(key.map(widthOf)), disk),
    widths: stored.map(widthOf),
    scans: storedScans,
  });
  const { cost, shortcut } = solution;
  const groups = solution.groups.map((group) => group.map((at) => stored[at] as Column));
  for (const column of others.filter(isComputed)) {
    const inputs = [...computedEffects(column).touches.map((touch) => touch.column), ...membersOf(column)];
    (groups.find((group) => inputs.some((input) => group.includes(input))) ?? groups[0])?.push(column);
  }
  const advice = {
    table: table.name,
    catalog: table.catalog.name,
    rows,
    key: namesOf(key),
    groups: groups.map((group) => namesOf([...key, ...group])),
    groupWidths: solution.widths,
    groupReads: solution.reads,
    cost,
    leaveAlone: cost.row === 0 || cost.advised > (1 - LEAST_GAIN) * cost.row,
    reads,
    keyReads: sum(storedScans.map((scan) => (scan.reads.length === 0 ? scan.executions : 0))),
    writes,
    assumed: {
      rows: table.record.rows === undefined,
      widths: namesOf([...key, ...stored].filter(({ bytes }) => bytes === null)),
    },
  };
  return { advice, shortcut };
}

const SHORTCUTS: Record<Shortcut, string> = {
  batched: "its search was long, so the last merges were made several at a time, each where it lowered the cost",
  stopped: "its search was too long and was stopped, so further merges may lower the cost",
  skipped: `more than ${plural(MAX_GROUPS, "group")} of its columns are read apart, so no merges were tried`,
};

function modelNotes({ seek, bandwidth }: Disk, tables: readonly TableAdvice[], hasComputed: boolean): string[] {
  return [
    `The model is of full scans on a disk with ${seek} ms seeks and ${bandwidth} MiB/s, through ${BUFFER_MIB} MiB of buffer.`,
    "It leaves out seeks on an index, caching and writes: a table that is read by its key or an index gains far less.",
    tables.some(({ assumed }) => assumed.rows)
      ? `A table with no row count is given ${plural(STAND_IN_ROWS, "row")}. An export by "capture schema" has the real ones.`
      : [],
    `Widths are the declared maximum${tables.some(({ assumed }) => assumed.widths.length > 0) ? `, or ${STAND_IN_WIDTH} bytes where there is none` : ""}.`,
    hasComputed
      ? "Computed columns are taken not to be persisted: they take no room, and are shown beside one of their inputs."
      : [],
    tables.some(({ key }) => key.length === 0)
      ? "Where the catalog has no primary key, groups are taken to line up by position, at no cost."
      : [],
  ].flat();
}

/** The search's memory: at most two numbers for each pair of groups, and a few for each column of each scan. */
function searchBytes({ table, scans }: TableReads): number {
  const columnsRead = sum(scans.map(({ reads }) => reads.length));
  return 16 * Math.min(table.columns.length, columnsRead, MAX_GROUPS) ** 2 + 64 * columnsRead;
}

const saved = ({ cost }: TableAdvice): number => cost.row - cost.advised;

/** Reads a job's log, and then advises on each table that it reads. */
export async function* advise(job: Job): AsyncGenerator<Progress, Partitioning> {
  const disk = checkedDisk(job.request.settings);
  const { tables: all, coverage } = yield* countReads(job);
  job.request.hold?.(all.reduce((most, counts) => Math.max(most, searchBytes(counts)), 0));
  const tables: TableAdvice[] = [];
  const gaps: string[] = [];
  for (const counts of all) {
    const { name, kind } = counts.table;
    if (kind !== "table") {
      gaps.push(`${name}: the catalog lacks this view's definition, so what is read through it is left out.`);
      continue;
    }
    const lost = counts.reads - sum(counts.scans.map(({ executions }) => executions));
    if (lost > 0)
      gaps.push(
        `${name}: only the ${plural(MAX_COLUMN_SETS, "most read column set")} of the log are kept, so the advice leaves out ${plural(lost, "execution")}.`,
      );
    if (counts.scans.length === 0) continue;
    const search = adviceFor(counts, disk);
    let step = search.next();
    for (; !step.done; step = search.next()) {
      job.effort += step.value / STEPS_AN_EFFORT;
      yield job.flush();
    }
    const { advice, shortcut } = step.value;
    tables.push(advice);
    if (shortcut !== undefined) gaps.push(`${name}: ${SHORTCUTS[shortcut]}.`);
  }
  tables.sort(
    (a, b) => Number(a.leaveAlone) - Number(b.leaveAlone) || saved(b) - saved(a) || compareText(a.table, b.table),
  );
  const hasComputed = all.some(({ table }) => table.record.computed !== undefined);
  const assumptions = tables.length === 0 ? [] : modelNotes(disk, tables, hasComputed);
  return { tables, disk, coverage, notes: [...assumptions, ...gaps, ...job.summary.notes] };
}
