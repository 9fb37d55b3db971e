import type { OptionSpec, Settings } from "../options.ts";
import type { Job, SideFileName } from "../pipeline/job.ts";
import type { OutputFile, Progress } from "../pipeline/output.ts";

/** What users ask. `--help` and the manual group the modes by these. */
export const TOPICS = {
  entries: "What does each entry touch?",
  workload: "What does the workload use, and what should or can change?",
  selection: "Which entries do I keep?",
  cost: "How many rows, and at what cost?",
  checks: "Why this answer?",
} as const;

export interface Mode {
  readonly name: string;
  readonly topic: keyof typeof TOPICS;
  readonly help: string;
  /** A command that shows the mode in use, after `autoparse`. */
  readonly example: string;
  /** What its input is. A mode that reads only the catalog has none. */
  readonly reads: "a query log" | "SET STATISTICS TIME output" | "SHOWPLAN output" | undefined;
  readonly usesCatalog: boolean;
  /** Set for the modes that take everything that an entry may read or write, and not its queries alone. */
  readonly followsCalls?: true;
  /** Set for a mode that looks at every object of the catalog, and not only at those that entries access. */
  readonly readsWholeCatalog?: true;
  /** Set for a mode that has something to say of the schema alone, and so needs no log. */
  readonly logIsOptional?: true;
  /** Set for the mode that takes a change, or a catalog to go to. */
  readonly takesChange?: true;
  /** Set for a mode that parses its entries, so that threads can share a log. */
  readonly spreads?: boolean;
  readonly sideFiles: readonly SideFileName[];
  readonly options: readonly OptionSpec[];
  /** What each of the mode's files holds. */
  readonly outputs: Partial<Record<OutputFile, string>>;
  /** The file that goes to standard output. */
  readonly product: OutputFile;
  /** The format that a terminal gets, unless one is chosen. */
  readonly terminalFormat?: Settings["format"];
  /** The product's media type, where it is not plain text. */
  mediaType?(settings: Settings): string;
  /** What `--out` writes, where that is not the original's three files. */
  fileNames?(settings: Settings): Partial<Record<OutputFile, string>>;
  run(job: Job): AsyncGenerator<Progress>;
}

export const SIDE_FILES: Readonly<Record<SideFileName, { readonly help: string; readonly required: boolean }>> = {
  rows: { help: "Row counts: one whole number a line, line n for entry n", required: false },
  if1: { help: "The first file of bypass lines", required: true },
  if2: { help: "The second file of bypass lines", required: true },
};

export const CHANGE_HELP = "The migration to try: T-SQL scripts";
export const TO_HELP = "In place of a change, the catalog that comes next";
