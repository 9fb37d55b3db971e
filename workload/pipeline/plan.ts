import type { Analysis } from "../../analysis/analysis.ts";
import type { Question } from "../../analysis/analyzer.ts";
import type { InputFormat } from "../../logs/readers/detect.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import type { SkipDetails } from "../skips.ts";
import type { OutputBuffer } from "./output.ts";

/** Looks at one entry at a time, on any thread and in any order. What it writes is put back in the log's order. */
export interface Mapper<Answer, Result, Totals> {
  startFile?(format: InputFormat): void;
  /** The result must be plain data, as it may cross from one thread to another. */
  answered(entry: Entry, analysis: Analysis<Answer>, out: OutputBuffer): Result;
  skipped?(entry: Entry, error: SkipDetails, catalog: Catalog, out: OutputBuffer): void;
  /** A worker thread's partial results: the sums that do not depend on the order of entries. */
  totals?(): Totals;
}

/** Takes the mapper's results on the main thread and in the log's order, so no sum depends on the number of threads. */
export interface Reducer<Result, Totals = unknown> {
  answered(entry: Entry, result: Result, catalog: Catalog): void;
  skipped?(entry: Entry, error: SkipDetails, catalog: Catalog): void;
  /** Receives SQL that ran and is in no entry. */
  unseen?(text: string, catalog: Catalog): void;
  totals?(totals: Totals): void;
}

/** What a mode does with a log. One that only writes a line for each entry needs no reducer. */
export interface Plan<Answer = unknown, Result = unknown, Totals = unknown> {
  readonly question: Question<Answer>;
  readonly map: Mapper<Answer, Result, Totals>;
  readonly reduce?: Reducer<Result, Totals>;
}
