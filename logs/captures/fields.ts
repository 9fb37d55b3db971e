import { didYouMean } from "../../grammar/text.ts";
import { InputError } from "../../metadata/errors.ts";

const CHOOSABLE = [
  "text",
  "executions",
  "elapsed",
  "rows",
  "time",
  "login",
  "application",
  "host",
  "database",
  "session",
  "event",
] as const;

/** The fields of an entry that a log's columns can supply. */
export type EntryField =
  | (typeof CHOOSABLE)[number]
  /** The whole batch (`sql_text`), used when an event has no text of its own. */
  | "batch"
  | "since"
  /** The login that opened the session, which EXECUTE AS does not change. */
  | "owner"
  | "databaseId"
  /** The unique key of a row of statistics, such as Query Store's `runtime_stats_id`. */
  | "id"
  /** Where a statement lies in its batch. */
  | "start"
  | "end"
  /** In an audit: the sequence number of this part of a long statement, and the audited object. */
  | "part"
  | "object"
  /** Whether the server withholds the text. */
  | "restricted"
  | "encrypted"
  /** Whether a login only takes a connection from a pool. */
  | "pooled"
  | "captureMode";

/** The fields that a summary lists, in its order. */
export const LISTED: readonly string[] = [...CHOOSABLE, "since", "start", "end", "batch"];

export const SECONDS_IN = { s: 1, ms: 1e3, us: 1e6 } as const;

export type Unit = keyof typeof SECONDS_IN;

/** A column that may hold a field. */
export interface FieldSource {
  readonly column: string;
  readonly unit?: Unit | undefined;
  /** Set if the column holds the sum over all executions, and not the mean. */
  readonly total?: boolean | undefined;
}

/** The columns chosen with `--field`. A field whose column is "" is left out. */
export type FieldChoices = ReadonlyMap<EntryField, FieldSource>;

const SYNONYMS = new Map([
  ["sql", "text"],
  ["duration", "elapsed"],
  ["dbname", "database"],
]);

const UNITS = /:(?:(total|mean)-?)?(s|ms|us|µs|μs)?$/i;

function readChoice(text: string): [EntryField, FieldSource] {
  const [, typed, rest] = /^\s*([^=]+?)\s*=(.*)$/s.exec(text) ?? [];
  if (typed === undefined || rest === undefined)
    throw new InputError(`field must look like NAME=COLUMN or elapsed=COLUMN:ms, not "${text}".`);
  const field = CHOOSABLE.find((name) => name === (SYNONYMS.get(typed.toLowerCase()) ?? typed.toLowerCase()));
  if (field === undefined)
    throw new InputError(
      `There is no field ${typed}. ${didYouMean(typed, CHOOSABLE) ?? `The fields are ${CHOOSABLE.join(", ")}.`}`,
    );
  if ((field !== "elapsed" && field !== "rows") || !rest.includes(":")) return [field, { column: rest.trim() }];
  const [suffix, sum, unit] = UNITS.exec(rest) ?? [];
  if (suffix === undefined || (field === "rows" && unit !== undefined))
    throw new InputError(
      `"${rest.slice(rest.lastIndexOf(":") + 1)}" is no unit. Those of elapsed are s, ms and us, with total- in front for a sum; that of rows is total.`,
    );
  return [
    field,
    {
      column: rest.slice(0, -suffix.length).trim(),
      unit: unit?.toLowerCase().replace(/[µμ]/, "u") as Unit | undefined,
      total: sum === undefined ? undefined : sum.toLowerCase() === "total",
    },
  ];
}

/** Reads choices of the form `NAME=COLUMN[:UNIT]`. */
export const readFieldChoices = (choices: readonly string[] = []): FieldChoices => new Map(choices.map(readChoice));
