// The rows of the reference's tables, read from the definitions that the product runs on.

import type { Command } from "commander";
import { createProgram } from "../../../cli/program.ts";
import * as http from "../../../functions/limits.ts";
import * as entry from "../../../grammar/limits.ts";
import { SKIP_CAUSES } from "../../../grammar/skip.ts";
import { loadBundled } from "../../../metadata/bundled.ts";
import { catalogCounts } from "../../../metadata/document.ts";
import { BUNDLED } from "../../../metadata/releases.ts";
import { OPERATOR_NUMBERS } from "../../../workload/modes/decision.ts";
import { TOPICS } from "../../../workload/modes/mode.ts";
import { MODES } from "../../../workload/modes/table.ts";
import { MAX_COLUMN_SETS } from "../../../workload/partition/column-reads.ts";
import { MAX_GROUPS } from "../../../workload/partition/hill-climb.ts";
import { TOP_LIST_LENGTH } from "../../../workload/report/top-counter.ts";

type Rows = (string | number)[][];

const { commands } = createProgram();
const commandNamed = (name: string): Command => commands.find((command) => command.name() === name) as Command;
const flagsOf = (command: Command): Rows =>
  command.options.map(({ flags, description, mandatory }) => [
    flags,
    mandatory ? `${description}. Required` : description,
  ]);

export const commonFlags = flagsOf(commandNamed("bypass"));

const isCommon = ([flags]: Rows[number]): boolean => commonFlags.some(([common]) => common === flags);
const shortName = ([flags]: Rows[number]): string => String(flags).replace(/ .*/, "");

export const modes = MODES.map((mode) => {
  const flags = flagsOf(commandNamed(mode.name));
  const common = flags.filter(isCommon);
  return {
    ...mode,
    ownFlags: flags.filter((flag) => !isCommon(flag)),
    commonFlags: common.length < commonFlags.length ? common.map(shortName).join(", ") : undefined,
  };
});

export const topics = Object.entries(TOPICS).map(([topic, question]) => ({
  question,
  modes: MODES.filter((mode) => mode.topic === topic),
}));

const commandsUnder = (group: string): { usage: string; help: string; flags: Rows }[] =>
  commandNamed(group).commands.map((command) => ({
    usage: `${group} ${command.name()} ${command.usage()}`,
    help: command.description(),
    flags: flagsOf(command),
  }));

export const catalogCommands = commandsUnder("catalog");
export const captureCommands = commandsUnder("capture");

export const skipCodes: Rows = Object.entries(SKIP_CAUSES);

const count = (value: number): string => value.toLocaleString("en");

const SKIPPED = "The entry is skipped";

export const limits: Rows = [
  ["An entry's length", `${count(entry.MAX_ENTRY_LENGTH)} characters`, SKIPPED],
  ["Nesting of parentheses, CASE, joins or blocks", `${entry.MAX_DEPTH} levels`, SKIPPED],
  ["Columns in a select list", count(entry.MAX_SELECT_COLUMNS), SKIPPED],
  ["Tables in one FROM clause", count(entry.MAX_FROM_TABLES), SKIPPED],
  ["Columns that an entry binds, counting each use and each * in full", count(entry.MAX_BOUND_COLUMNS), SKIPPED],
  [
    "SQL that an entry runs from strings or reads through its own views, counted at each use",
    `${count(entry.MAX_INNER_GROWTH)} characters more than the entry`,
    SKIPPED,
  ],
  ["Templates, and column sets, in a report", count(TOP_LIST_LENGTH), "The list is cut, and says so"],
  ["Column sets that partition weighs", count(MAX_COLUMN_SETS), "The least read are left out, and it says so"],
  ["Groups that partition starts from, in a table", count(MAX_GROUPS), "It tries no merges, and says so"],
  ["Words, values and signs in an entry, on the Worker only", count(http.MAX_TOKENS), SKIPPED],
  ["An HTTP body, as sent", http.megabytes(http.MAX_BODY_BYTES), "413"],
  ["An HTTP body, unzipped", http.megabytes(http.MAX_UNZIPPED_BYTES), "413"],
  ["An uploaded schema that is not compiled", `${count(http.MAX_SCHEMA_LENGTH)} characters`, "413"],
  ["A compiled catalog with its index, or a share", http.megabytes(http.MAX_DOCUMENT_BYTES), "413"],
  ["An HTTP answer that is finished before it is sent", http.megabytes(http.BUFFERED_BYTES), "It streams"],
  ["A share's life", `${count(http.MAX_SHARE_DAYS)} days`, "400"],
];

export const operatorNumbers: Rows = [...new Set(Object.values(OPERATOR_NUMBERS))].map((number) => [
  number,
  Object.entries(OPERATOR_NUMBERS)
    .flatMap(([name, own]) => (own === number ? name.toUpperCase() : []))
    .join(", "),
]);

export const bundledCatalogs: Rows = await Promise.all(
  BUNDLED.map(async (name) => [name, ...Object.values(catalogCounts((await loadBundled(name)).document)).map(count)]),
);
