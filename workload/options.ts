import { didYouMean } from "../grammar/text.ts";
import { readFieldChoices } from "../logs/captures/fields.ts";
import { encodingNamed } from "../logs/input/encodings.ts";
import { INPUT_FORMATS, type InputFormat } from "../logs/readers/detect.ts";
import { InputError } from "../metadata/errors.ts";
import type { Variables } from "../schema/ddl/placeholders.ts";
import { DISK, type Disk, diskFigure } from "./partition/disk.ts";
import type { Disclosure } from "./report/document.ts";
import { REPORT_FORMAT_NAMES, type ReportFormat } from "./report/formats.ts";

/** The settings of a run. */
export interface Settings extends Disclosure {
  inputFormat?: InputFormat | undefined;
  encoding?: string | undefined;
  variables?: Variables | undefined;
  fields?: readonly string[] | undefined;
  database?: string | undefined;
  expandViews?: boolean | undefined;
  lenient?: boolean | undefined;
  quotedIdentifier?: boolean | undefined;
  table?: string;
  of?: readonly string[];
  select?: number;
  total?: number;
  seed?: number;
  skip?: number;
  format?: ReportFormat;
  merge?: boolean;
  seek?: number | undefined;
  bandwidth?: number | undefined;
}

/** An option, as a flag of the command line and a query parameter of the HTTP API. */
export interface OptionSpec {
  readonly flag: string;
  readonly help: string;
  /** What its value is called. A switch has none. */
  readonly value?: string;
  readonly choices?: readonly string[];
  readonly required?: boolean;
  /** Set for an option that may be repeated. For any other option, only the last value counts. */
  readonly repeats?: true;
  readonly example?: string;
  /** Checks the value and turns it into settings, given those of the options before it. */
  read(text: string, earlier: Settings): Settings;
}

export function choose<Choice extends string>(flag: string, text: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate === text.toLowerCase());
  if (choice !== undefined) return choice;
  throw new InputError(
    `${flag} must be one of ${choices.join(", ")}, not "${text}". ${didYouMean(text, choices) ?? ""}`.trim(),
  );
}

/** The warning for an option that takes one value, if it was given several that differ. */
export function overrideWarning(flag: string, values: readonly string[], used = values.at(-1)): string | undefined {
  return new Set(values).size > 1
    ? `${flag} takes one value, so of ${values.join(", ")} only ${used} counts.`
    : undefined;
}

export function readSwitch(flag: string, text: string): boolean {
  return text === "" || text === "1" || (text !== "0" && choose(flag, text, ["true", "false"]) === "true");
}

function choice<Choice extends string>(
  flag: string,
  choices: readonly Choice[],
  help: string,
  settings: (value: Choice) => Settings,
): OptionSpec {
  const value = choices.length > 2 ? "form" : choices.join("|");
  return {
    flag,
    help: choices.length > 2 ? `${help}. One of ${choices.join(", ")}` : help,
    choices,
    value,
    read: (text) => settings(choose(flag, text, choices)),
  };
}

function toggle(name: "merge" | "examples" | "clients" | "expandViews" | "lenient", help: string): OptionSpec {
  const flag = name.replace(/[A-Z]/g, "-$&").toLowerCase();
  return { flag, help, read: (text) => ({ [name]: readSwitch(flag, text) }) };
}

const formatOption = (formats: readonly ReportFormat[], help: string): OptionSpec =>
  choice("format", formats, help, (format) => ({ format }));

export function readWholeNumber(flag: string, text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InputError(`${flag} must be a whole number, not "${text}".`);
  return Number(text);
}

function count(flag: string, help: string, settings: (value: number) => Settings): OptionSpec {
  return { flag, help, value: "n", read: (text) => settings(readWholeNumber(flag, text)) };
}

const diskOption = (name: keyof Disk, help: string): OptionSpec => ({
  flag: name,
  help: `${help} in ${DISK[name].unit}, in place of ${DISK[name].usual}`,
  value: "number",
  read: (text) => ({ [name]: diskFigure(name, text) }),
});

export const OPTIONS = {
  format: formatOption(REPORT_FORMAT_NAMES, "The report's form: text on a terminal and json elsewhere, unless chosen"),
  rowFormat: formatOption(
    ["csv", "json"],
    "CSV with a row for each entry and access, or JSON Lines with one for each entry",
  ),
  answerFormat: formatOption(["text", "json"], "Text to read, or one JSON document"),
  of: {
    flag: "of",
    help: "The table, view, function or procedure, or the column as Table.column. It may be repeated",
    repeats: true,
    value: "name",
    required: true,
    example: "PhotoObj.ra",
    read: (name, { of = [] }) => ({ of: [...of, name] }),
  },
  seek: diskOption("seek", "The disk's seek time"),
  bandwidth: diskOption("bandwidth", "The disk's bandwidth"),
  merge: toggle("merge", "The inputs are JSON reports of a log's parts, in order, to be merged"),
  examples: toggle("examples", "Keep the examples of skipped entries in a page or a share. They are text from the log"),
  clients: toggle("clients", "Keep the logins and applications in a page or a share"),
  tbl: {
    flag: "tbl",
    help: "The table or view that must be the only source",
    value: "table",
    read: (table) => ({ table }),
  },
  numselect: { ...count("numselect", "How many entries to pick", (select) => ({ select })), required: true },
  numtotal: count("numtotal", "Pick among the first n entries, in place of all", (total) => ({ total })),
  seed: count("seed", "Makes the pick repeatable", (seed) => ({ seed })),
  skip: count("skip", "How many entries to drop at the start, in place of 2", (skip) => ({ skip })),
  inputFormat: choice("input-format", INPUT_FORMATS, "The log's form, in place of the one detected", (inputFormat) => ({
    inputFormat,
  })),
  encoding: {
    flag: "encoding",
    help: "The code page of files that are not UTF-8 or UTF-16, in place of 1252: 1251, 932, gbk and so on",
    value: "name",
    read: (text) => ({ encoding: encodingNamed(text) }),
  },
  var: {
    flag: "var",
    help: `A value for a placeholder in the scripts: $(NAME), \${NAME}, $NAME$ or {NAME}. It may be repeated`,
    value: "name=value",
    repeats: true,
    read(text: string, { variables }: Settings): Settings {
      const [, name, value = ""] = /^([^\s=]+)=(.*)$/s.exec(text) ?? [];
      if (name === undefined) throw new InputError(`var must be NAME=VALUE, not "${text}".`);
      return { variables: { ...variables, [name]: value } };
    },
  },
  field: {
    flag: "field",
    help: "Take a field from this column of the log, as in elapsed=Duration:ms. It may be repeated",
    value: "name=column[:unit]",
    repeats: true,
    read(text: string, { fields = [] }: Settings): Settings {
      readFieldChoices([text]);
      return { fields: [...fields, text] };
    },
  },
  database: {
    flag: "database",
    help: "Keep this database's entries, and take a name with another database in front as remote",
    value: "name",
    read: (text) => ({ database: text.trim().replace(/^\[(.*)\]$/, "$1") || undefined }),
  },
  expandViews: toggle("expandViews", "Name the base tables' columns in place of a view's"),
  lenient: toggle("lenient", "Answer what can be answered around remote, temporary, system and unknown objects"),
  quotedIdentifier: choice(
    "quoted-identifier",
    ["on", "off"],
    'Whether "text" is a name (on) or a string (off). Off for the bundled catalogs, on for others',
    (value) => ({ quotedIdentifier: value === "on" }),
  ),
} satisfies Record<string, OptionSpec>;

/** The options that say how to read the files of a schema. */
export const SCHEMA_OPTIONS: readonly OptionSpec[] = [OPTIONS.encoding, OPTIONS.var];

export type SchemaSettings = Pick<Settings, "encoding" | "variables">;

/** The options of every mode that parses queries. */
export const PARSING_OPTIONS = [
  OPTIONS.inputFormat,
  OPTIONS.encoding,
  OPTIONS.field,
  OPTIONS.database,
  OPTIONS.expandViews,
  OPTIONS.lenient,
  OPTIONS.quotedIdentifier,
];
