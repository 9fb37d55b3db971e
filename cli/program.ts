import { Command, InvalidArgumentError, Option, type OutputConfiguration } from "commander";
import { BUNDLED } from "../metadata/releases.ts";
import manifest from "../package.json" with { type: "json" };
import { CHANGE_HELP, type Mode, SIDE_FILES, TO_HELP, TOPICS } from "../workload/modes/mode.ts";
import { MODES, REPORT } from "../workload/modes/table.ts";
import { OPTIONS, type OptionSpec, overrideWarning, SCHEMA_OPTIONS } from "../workload/options.ts";
import { printableLines } from "../workload/printable.ts";
import { addCaptureCommands } from "./capture-command.ts";
import { addCatalogCommands } from "./catalog-commands.ts";
import { type Flags, runMode } from "./run-mode.ts";
import { addSettings } from "./settings.ts";
import { addShareOptions } from "./share.ts";
import { printWarnings } from "./terminal.ts";

const EXAMPLES = `
Examples:
  echo 'select ra from photoobj' | autoparse bypass
  autoparse report --catalog schema.sql events.xml
  autoparse who --of Orders.total --catalog schema.sql events.xml
  autoparse partition --catalog bestdr16 log.csv.gz

The spellings of the 2005 program work too:
  autoparse -bypass < query.log
  autoparse -randsel -numselect 100 -numtotal 20000 < query.log

"autoparse <mode> -h" lists a mode's options.
Exit status: 0 if it ran; 1 if impact finds a break or a refusal or can analyse
none of its log, or if --strict finds a skipped entry; 2 for a wrong call,
unreadable input or output that could not be written.`;

const MAX_THREADS = 64;

function threadCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text) || Number(text) > MAX_THREADS)
    throw new InvalidArgumentError(`Give a whole number from 1 to ${MAX_THREADS}.`);
  return Number(text);
}

function addMode(program: Command, mode: Mode): void {
  const command = program
    .command(mode.name)
    .description(mode.help)
    .helpGroup(TOPICS[mode.topic])
    .addHelpText("after", `\nExample, in the repository's samples folder:\n  autoparse ${mode.example}`);
  if (mode.reads !== undefined)
    command.argument(
      "[files...]",
      `${mode.reads}; standard input without any${mode.logIsOptional ? ", unless that is a terminal" : ""}`,
    );
  if (mode.usesCatalog)
    command.option(
      "--catalog <name|path>",
      `${BUNDLED.join(", ")}, or the path of your own. Without it, dbname picks one`,
    );
  for (const name of mode.sideFiles)
    command.addOption(
      new Option(`--${name} <file>`, SIDE_FILES[name].help).makeOptionMandatory(SIDE_FILES[name].required),
    );
  if (mode.takesChange)
    command
      .option(
        "--change <path>",
        `${CHANGE_HELP}, as a file, a folder or a pattern. It may be repeated`,
        (path, earlier: string[] = []) => [...earlier, path],
      )
      .option("--to <name|path>", TO_HELP);
  const settings = addSettings(command, new Set([...mode.options, ...(mode.usesCatalog ? SCHEMA_OPTIONS : [])]));
  if (mode === REPORT) addShareOptions(command);
  const threads = new Option(
    "--threads <count>",
    "How many threads share a large log. By default, one a core, up to 8, where that pays",
  );
  command.addOption(threads.argParser(threadCount).hideHelp(!mode.spreads));
  command
    .option("--out <folder>", "Write the mode's files there, and skips and the summary to standard output")
    .option("--config <file>", "The config file, in place of autoparse.config.json")
    .option("--strict", "Exit with 1 if any entry is skipped")
    .action(async () => {
      process.exitCode = await runMode(mode, command.args, settings, command.opts<Flags>());
    });
}

const REPEATING = new Set([
  "change",
  ...Object.values<OptionSpec>(OPTIONS).flatMap(({ flag, repeats }) => (repeats ? flag : [])),
]);

/** Commander lets a later value replace an earlier one in silence. A token is never shown. */
function warnOfOverrides(command: Command): void {
  const given = new Map<string, string[]>();
  for (const option of command.options) {
    const flag = option.name();
    if (option.required && !REPEATING.has(flag) && flag !== "token")
      command.on(`option:${flag}`, (value: string) => given.set(flag, [...(given.get(flag) ?? []), value]));
  }
  command.hook("preAction", () =>
    printWarnings([...given].flatMap(([flag, values]) => overrideWarning(`--${flag}`, values) ?? [])),
  );
  command.commands.forEach(warnOfOverrides);
}

export function createProgram(output: OutputConfiguration = {}): Command {
  const program = new Command("autoparse")
    .usage("<mode> [files...] [options]")
    .description(manifest.description)
    .version(manifest.version)
    .helpCommand(false)
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({
      ...output,
      outputError: (text, write) => write(printableLines(text.replace(/^error/, "autoparse"))),
    })
    .addHelpText("after", EXAMPLES)
    .exitOverride();
  for (const mode of MODES) addMode(program, mode);
  addCatalogCommands(program.commandsGroup("Where do I get a log and a schema?"));
  addCaptureCommands(program);
  warnOfOverrides(program);
  return program;
}
