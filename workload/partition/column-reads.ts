import { type AccessSummary, perSummary, transitiveAccessesOf } from "../../analysis/access/access-summary.ts";
import { isBase } from "../../analysis/access/transitive-accesses.ts";
import { EVERYTHING } from "../../analysis/analyzer.ts";
import { intern } from "../../grammar/text.ts";
import type { CatalogObject, Column } from "../../metadata/catalog.ts";
import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";
import { runPlan } from "../pipeline/run.ts";
import { countSkip, emptyCoverage } from "../questions/coverage.ts";
import type { Coverage } from "../questions/documents.ts";
import { TopCounter } from "../report/top-counter.ts";
import type { Scan } from "./cost.ts";

/** How many distinct sets of columns are kept, over all tables. */
export const MAX_COLUMN_SETS = 20_000;

/** How a log uses one table. A scan's columns are positions among all of the table's. */
export interface TableReads {
  readonly table: CatalogObject;
  readonly scans: Scan[];
  reads: number;
  writes: number;
}

interface ReadsOfEntry {
  readonly isIncomplete: boolean;
  readonly tables: readonly {
    readonly key: string;
    /** The JSON of the catalog's name, the table's, and the positions that are read. */
    readonly set: string | undefined;
    readonly isWritten: boolean;
  }[];
}

function readsOf(summary: AccessSummary): ReadsOfEntry {
  const uses = new Map<CatalogObject, { read: Set<Column | undefined>; isWritten: boolean }>();
  for (const { table, column, role, writes } of transitiveAccessesOf(summary).uses.values()) {
    if (!isBase(table)) continue;
    const use = uses.get(table) ?? { read: new Set(), isWritten: false };
    uses.set(table, use);
    if (role !== undefined) use.read.add(column);
    use.isWritten ||= writes.size > 0;
  }
  const tables = [...uses].map(([{ name, columns }, { read, isWritten }]) => {
    const positions: number[] = [];
    for (let at = 0; at < columns.length; at++) if (read.has(columns[at])) positions.push(at);
    const set = read.size === 0 ? undefined : intern(JSON.stringify([summary.catalog.name, name, positions]));
    return { key: intern(name.toLowerCase()), set, isWritten };
  });
  return { isIncomplete: summary.warnings.length > 0, tables };
}

/** Reads a job's log, and counts the executions that read each set of each base table's columns. */
export async function* countReads(job: Job): AsyncGenerator<Progress, { tables: TableReads[]; coverage: Coverage }> {
  const coverage = emptyCoverage();
  const tables = new Map<CatalogObject, TableReads>();
  const sets = new TopCounter([], MAX_COLUMN_SETS);
  const cachedReadsOf = perSummary(readsOf, (reads) =>
    reads.tables.reduce((size, { set }) => size + (set?.length ?? 0), 0),
  );
  yield* runPlan(job, {
    question: EVERYTHING,
    map: { answered: (_, { answer }) => cachedReadsOf(answer) },
    reduce: {
      answered({ executions }, ofEntry, catalog): void {
        coverage.executions += executions;
        if (ofEntry.isIncomplete) coverage.incomplete += executions;
        for (const { key, set, isWritten } of executions === 0 ? [] : ofEntry.tables) {
          const table = catalog.find(key) as CatalogObject;
          const counts = tables.get(table) ?? { table, scans: [], reads: 0, writes: 0 };
          tables.set(table, counts);
          if (isWritten) counts.writes += executions;
          if (set === undefined) continue;
          counts.reads += executions;
          sets.add(set, { count: executions });
        }
      },
      skipped: ({ executions }, error) => countSkip(coverage, executions, error),
    },
  });
  for (const [set, { count }] of sets.sorted()) {
    const [catalog, name, reads] = JSON.parse(set) as [string, string, number[]];
    const table = job.catalogs.find((used) => used.name === catalog)?.find(name.toLowerCase());
    tables.get(table as CatalogObject)?.scans.push({ reads, executions: count });
  }
  return { tables: [...tables.values()].filter(({ reads }) => reads > 0), coverage };
}
