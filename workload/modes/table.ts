import { OPTIONS, PARSING_OPTIONS } from "../options.ts";
import { REPORT_FORMATS } from "../report/formats.ts";
import { accessMode } from "./access.ts";
import { bypass } from "./bypass.ts";
import { counts, countsAndQueries, debug } from "./counts.ts";
import { decision } from "./decision.ts";
import { diffBypass } from "./diff-bypass.ts";
import { elapsedPairs, elapsedTimes } from "./elapsed-times.ts";
import { estimatedIo, estimatedRows } from "./estimates.ts";
import { parsable, singleTable, yieldErrors } from "./filters.ts";
import { functionMetadata } from "./function-metadata.ts";
import type { Mode } from "./mode.ts";
import { parseMode } from "./parse.ts";
import { impactMode, partitionMode, whoMode } from "./questions.ts";
import { randomSelection } from "./random-selection.ts";
import { reportMode } from "./report.ts";

const ON_LOG = {
  reads: "a query log",
  usesCatalog: true,
  sideFiles: ["rows"],
  options: PARSING_OPTIONS,
  product: "result",
  spreads: true,
} as const;
/** These modes always follow views to their tables. */
const FOLLOWING_OPTIONS = PARSING_OPTIONS.filter((option) => option !== OPTIONS.expandViews);

const question = (name: string): Omit<Mode, "help" | "example" | "options" | "run"> => ({
  ...ON_LOG,
  name,
  topic: "workload",
  sideFiles: [],
  outputs: { result: "The answer" },
  mediaType: ({ format, of = [] }) =>
    format !== "json" ? "text/plain" : of.length > 1 ? "application/x-ndjson" : "application/json",
  fileNames: ({ format }) => ({ result: `${name}.${format === "json" ? "json" : "txt"}` }),
  followsCalls: true,
});
const OF_THE_SCHEMA = { readsWholeCatalog: true, logIsOptional: true } as const;

const ON_TIMES = {
  reads: "SET STATISTICS TIME output",
  usesCatalog: false,
  sideFiles: [],
  options: [OPTIONS.skip, OPTIONS.encoding],
  product: "result",
} as const;
const ON_PLANS = { ...ON_TIMES, reads: "SHOWPLAN output", options: [OPTIONS.encoding] } as const;

const withYields = (result: string): Mode["outputs"] => ({
  result,
  yield: "The row count of each entry written, where it is known",
});
const COUNTED = withYields("The entries that have a count query, unmodified");

export const REPORT: Mode = {
  ...ON_LOG,
  name: "report",
  topic: "workload",
  help: "Summarise the workload: its tables, columns and templates, and what it leaves unread",
  example: "report --format text query.log",
  options: [OPTIONS.format, OPTIONS.merge, OPTIONS.examples, OPTIONS.clients, ...PARSING_OPTIONS],
  outputs: { result: "The report" },
  mediaType: ({ format = "json" }) => REPORT_FORMATS[format].mediaType,
  fileNames: ({ format = "json" }) => ({ result: `report.${REPORT_FORMATS[format].extension}` }),
  followsCalls: true,
  readsWholeCatalog: true,
  terminalFormat: "text",
  run: reportMode,
};

/** The one table of modes. The command line, the routes, OpenAPI and the manual are all made from it. */
export const MODES: readonly Mode[] = [
  {
    ...ON_LOG,
    name: "bypass",
    topic: "entries",
    help: "List the columns that each query returns (S), uses (W) or reads through a function (F)",
    example: "bypass query.log",
    outputs: withYields("A bypass line for each entry that parses"),
    run: bypass,
  },
  {
    ...ON_LOG,
    name: "parse",
    topic: "entries",
    help: "Say all that is known of each entry, as JSON Lines",
    example: "parse query.log",
    outputs: { result: "A JSON object for each entry, parsed or not" },
    mediaType: () => "application/x-ndjson",
    run: parseMode,
  },
  {
    ...ON_LOG,
    name: "access",
    topic: "entries",
    help: "List every base column that each entry may read or write, through views, procedures and triggers",
    example: "access --catalog app/schema.sql app/calls.log",
    options: [OPTIONS.rowFormat, ...FOLLOWING_OPTIONS],
    outputs: { result: "The accesses" },
    mediaType: ({ format }) => (format === "json" ? "application/x-ndjson" : "text/csv"),
    fileNames: ({ format }) => ({ result: format === "json" ? "access.jsonl" : "access.csv" }),
    followsCalls: true,
    run: accessMode,
  },
  REPORT,
  {
    ...question("who"),
    ...OF_THE_SCHEMA,
    help: "Say who uses a column, table or module, and what in the schema needs it",
    example: "who --of Rider.phone --catalog app/schema.sql app/events.xml",
    options: [OPTIONS.of, OPTIONS.answerFormat, ...FOLLOWING_OPTIONS],
    run: whoMode,
  },
  {
    ...question("impact"),
    ...OF_THE_SCHEMA,
    help: "Say what a migration, or another release of the schema, breaks or silently changes",
    example: "impact --change app/change.sql --catalog app/schema.sql app/events.xml",
    options: [OPTIONS.answerFormat, ...FOLLOWING_OPTIONS, OPTIONS.var],
    takesChange: true,
    run: impactMode,
  },
  {
    ...question("partition"),
    help: "Advise how to split each table's columns to make the workload's scans cheaper",
    example: "partition --catalog partsupp partsupp.log",
    options: [OPTIONS.answerFormat, OPTIONS.seek, OPTIONS.bandwidth, ...FOLLOWING_OPTIONS],
    run: partitionMode,
  },
  {
    ...ON_LOG,
    name: "decision",
    topic: "entries",
    help: "List each query's tables and comparisons, for a decision tree",
    example: "decision query.log",
    outputs: withYields("A block for each entry that parses, then their count"),
    run: decision,
  },
  {
    ...ON_LOG,
    name: "parsable",
    topic: "selection",
    help: "Keep the entries that parse",
    example: "parsable query.log",
    outputs: withYields("The entries that parse, unmodified"),
    run: parsable,
  },
  {
    ...ON_LOG,
    name: "singletbl",
    topic: "selection",
    help: "Keep the entries whose only source is one table or view",
    example: "singletbl --tbl SpecObj query.log",
    options: [OPTIONS.tbl, ...PARSING_OPTIONS],
    outputs: withYields("Those entries, unmodified"),
    run: singleTable,
  },
  {
    ...ON_LOG,
    name: "ylderr",
    topic: "selection",
    help: "Keep the entries with a questionable yield: over 5000 rows, and a multiple of 1000",
    example: "ylderr --rows rows.txt query.log",
    outputs: withYields("Those entries, parsed or not, unmodified"),
    spreads: false,
    run: yieldErrors,
  },
  {
    ...ON_LOG,
    name: "randsel",
    topic: "selection",
    help: "Pick entries at random, and keep their order",
    example: "randsel --numselect 2 --seed 1 query.log",
    options: [OPTIONS.numselect, OPTIONS.numtotal, OPTIONS.seed, ...PARSING_OPTIONS],
    outputs: withYields("The picked entries, parsed or not, unmodified"),
    spreads: false,
    run: randomSelection,
  },
  {
    ...ON_LOG,
    name: "cnt",
    topic: "cost",
    help: "Rewrite each query to count its rows",
    example: "cnt query.log",
    outputs: { ...COUNTED, count: "Each one's count query" },
    product: "count",
    run: counts,
  },
  {
    ...ON_LOG,
    name: "cntqry",
    topic: "cost",
    help: "Write each count query, then the query itself",
    example: "cntqry query.log",
    outputs: { ...COUNTED, count: "Each count query, then its entry" },
    product: "count",
    run: countsAndQueries,
  },
  {
    ...ON_LOG,
    name: "debug",
    topic: "checks",
    help: "Show the names and constants in each query, then its count query",
    example: "debug query.log",
    outputs: {
      ...COUNTED,
      count: "Each one's count query",
      trace: "A line for each name and constant, then the count query",
    },
    product: "trace",
    run: debug,
  },
  {
    ...ON_LOG,
    name: "diffbypass",
    topic: "checks",
    help: "Compare two files of bypass lines that were made from one log",
    example: "diffbypass --if1 old.txt --if2 new.txt query.log",
    sideFiles: ["if1", "if2", "rows"],
    outputs: { result: "The lines that differ, then their count" },
    run: diffBypass,
  },
  {
    ...ON_TIMES,
    name: "elaptim",
    topic: "cost",
    help: "Read CPU and elapsed times from SET STATISTICS TIME output",
    example: "elaptim times.txt",
    outputs: { result: "cpu,elapsed in milliseconds for each entry" },
    run: elapsedTimes,
  },
  {
    ...ON_TIMES,
    name: "elaptimpr",
    topic: "cost",
    help: "Read those times, and sum them in pairs",
    example: "elaptimpr times.txt",
    outputs: { result: "cpu,elapsed in milliseconds for each pair" },
    run: elapsedPairs,
  },
  {
    ...ON_PLANS,
    name: "optrows",
    topic: "cost",
    help: "Read the estimated rows from SHOWPLAN_ALL output or a .sqlplan file",
    example: "optrows plan.sqlplan",
    outputs: { result: "Each statement's estimated rows" },
    run: estimatedRows,
  },
  {
    ...ON_PLANS,
    name: "optio",
    topic: "cost",
    help: "Read the estimated IO from SHOWPLAN_ALL output or a .sqlplan file",
    example: "optio plan.sqlplan",
    outputs: { result: "The sum of each statement's EstimateIO" },
    run: estimatedIo,
  },
  {
    name: "funcmeta",
    topic: "checks",
    help: "List the tables and columns that each function reads",
    example: "funcmeta --catalog bestdr1",
    reads: undefined,
    usesCatalog: true,
    sideFiles: [],
    options: [OPTIONS.expandViews, OPTIONS.encoding],
    outputs: {
      result: "Both lists, under the lines TABLE and COLUMN",
      tables: "FUNCTION,TABLE",
      columns: "FUNCTION,TABLE,COLUMN",
    },
    product: "result",
    fileNames: () => ({ tables: "tables.txt", columns: "columns.txt" }),
    run: functionMetadata,
  },
];
