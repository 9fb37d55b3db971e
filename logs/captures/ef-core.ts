import { isBlank } from "../../grammar/characters.ts";
import { detach } from "../../grammar/text.ts";
import { InputError } from "../../metadata/errors.ts";
import { BoundedText, LineSplitter } from "../input/lines.ts";
import type { Reader } from "../readers/entry.ts";
import { startsClause, startsStatement } from "../readers/line-shapes.ts";
import { EF_CORE } from "./forms.ts";
import { prefixReaderFor } from "./log-prefixes.ts";
import type { Records } from "./records.ts";

const LEVEL = "(?:trce|dbug|info|warn|fail|crit)";
const TAG = "(?:VRB|DBG|INF|WRN|ERR|FTL|Verbose|Trace|Debug|Info|Information|Warn|Warning|Error|Fatal|Critical)";
const STAMP = String.raw`\[?(?:\d{4}-\d\d-\d\d[ T]|\d\d?[./]\d\d?[./]\d{4} )?\d\d?:\d\d:\d\d`;

/** log4net may put the level before the date. */
const LEVEL_FIRST = String.raw`\[?(?:${TAG}|${TAG.toUpperCase()}) *\]?[ |]+${STAMP}`;
/** What Visual Studio's output window writes between an application's messages. */
const DEBUGGER = String.raw`The (?:thread|program) .{1,200} has exited with code|'[^']+' \((?:CoreCLR|CLR|Win32)\b|Exception thrown: |Application Insights Telemetry|Step into: `;

/** How the console logger, Serilog, NLog, log4net and the debugger's window begin a message. */
const LOGGER = new RegExp(
  String.raw`^(?:(?:${STAMP}.{0,20}?)?${LEVEL}: (?:[\w.<>+\x60]+\[\d+\]|\d.{10,30} [\w.]+\[\d+\])|${STAMP}.{0,30}?[ [|]${TAG}[ \]|]|[\w.]+: ?${TAG}: |${LEVEL_FIRST})`,
  "i",
);
const MESSAGE_START = new RegExp(
  String.raw`^(?:${STAMP}|${LEVEL}: |[\w.]+: ?${TAG}: |[\w.]+Exception\b|\[${TAG}\]|${LEVEL_FIRST}|${DEBUGGER})`,
);
const COMMAND = /(Executed|Executing|Failed executing) DbCommand (?:\("?([\d,.\s']{1,20})"?ms\) )?\[Parameters=\[/;
const COMMAND_END = /\], CommandType='"?(\w+)"?', CommandTimeout='"?\d*"?'\]/;
const TIME =
  /\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:[.,]\d+)?(?: ?[-+]\d\d:\d\d|Z)?|\d\d?[./]\d\d?[./]\d{4} \d\d?:\d\d:\d\d(?:\.\d+)?(?: [AP]M)?/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colours begin with one
const COLOURS = /\x1b\[[\d;]*m/g;

/** The fields that NLog's layouts append to a message, such as `|url: …|action: …`. */
const TRAILER = /\|(?:url: .*|[a-z]+: [^'\n]*)?$/i;
const MAX_SOURCES = 200;

const colourless = (line: string): string => (line.includes("\x1b") ? line.replace(COLOURS, "") : line);

const COLUMNS = ["message", "commandText", "elapsed", "timestamp"];

/** The first command may come late, so it is enough that more lines have a logger's prefix than start SQL. */
export function looksLikeAppLog(lines: readonly string[], startsWithSql: boolean): boolean {
  const starts = lines.map((line) => colourless(line.slice(0, 300)));
  const readPrefix = prefixReaderFor(starts);
  const plain = starts.map((line) => readPrefix(line).line);
  // A log that was copied from a console may begin in the middle of a command.
  const hasCommand = plain.some(
    (line) => COMMAND.test(line) && (!startsWithSql || /^\s*(Exec|Fail)/.test(line) || MESSAGE_START.test(line)),
  );
  const statements = plain.filter((line) => /^\S/.test(line) && startsStatement(line));
  return hasCommand || (!startsWithSql && plain.filter((line) => LOGGER.test(line)).length > statements.length);
}

interface Command {
  readonly message: string;
  readonly milliseconds: string | undefined;
  readonly time: string | undefined;
  /** The indentation of the command's lines. */
  readonly indent: string;
  /** Whether `|` separates the log line's fields, in which case more fields may follow the SQL. */
  readonly hasBars: boolean;
  /** The CommandType. It is unknown until the parameter list, which may span lines, has ended. */
  type: string | undefined;
}

/** Reads the commands in an application's log, as EF Core writes them. */
export function efCoreReader(records: Records, sample: readonly string[]): Reader {
  const splitter = new LineSplitter();
  const readPrefix = prefixReaderFor(sample.map(colourless));
  /** One parser for each container, because the lines of several containers may be interleaved. */
  const sources = new Map<string, Messages>();
  let commands = 0;

  function endAll(): void {
    for (const messages of sources.values()) {
      messages.end();
      commands += messages.commands;
    }
    sources.clear();
  }

  function addSource(source: string): Messages {
    if (sources.size === MAX_SOURCES) {
      records.run.warnOnce(`The log is of over ${MAX_SOURCES} containers, so some commands may be cut short.`);
      endAll();
    }
    const messages = new Messages(records);
    sources.set(detach(source), messages);
    return messages;
  }

  return (chunk, last) => {
    for (const whole of splitter.split(chunk, last)) {
      const { source, line, time } = readPrefix(colourless(whole));
      (sources.get(source) ?? addSource(source)).read(line, time);
    }
    if (!last) return;
    endAll();
    if (commands === 0)
      throw new InputError(
        'The file is an application\'s log with no "Executed DbCommand" in it. Log Microsoft.EntityFrameworkCore.Database.Command at the level Information.',
      );
  };
}

/** Collects the commands from the log lines of one process. */
class Messages {
  commands = 0;
  private readonly text = new BoundedText();
  private readonly records: Records;
  private command: Command | undefined;
  private previous = "";

  constructor(records: Records) {
    this.records = records;
  }

  read(line: string, prefixTime: string | undefined): void {
    const { command } = this;
    const start = line.includes("DbCommand ") ? COMMAND.exec(line) : null;
    const prefix = line.slice(0, start?.index ?? 0);
    // A parameter or string within a command may quote "Executed DbCommand", which starts no new command.
    if (
      start !== null &&
      (command === undefined || MESSAGE_START.test(prefix) || (command.indent === "" && !prefix.includes("'")))
    ) {
      this.end();
      const isIndented = prefix !== "" && isBlank(prefix);
      const time = TIME.exec(isIndented ? this.previous : prefix)?.[0] ?? prefixTime;
      const message = `${start[1]} DbCommand`;
      this.command = {
        message,
        milliseconds: start[2]?.replace(/\D/g, ""),
        time,
        indent: isIndented ? prefix : "",
        hasBars: prefix.includes("|"),
        type: undefined,
      };
      this.commands++;
      this.readParameters(this.command, line);
    } else if (command !== undefined && this.endsBefore(command, line)) this.end();
    else if (command !== undefined && command.type === undefined) this.readParameters(command, line);
    else if (command !== undefined) this.text.add(`${line.slice(command.indent.length)}\n`);
    else if (this.commands === 0 && this.previous === "" && (startsStatement(line) || startsClause(line))) {
      this.records.run.warnOnce("The log begins in the middle of a command, which is left out.");
      this.records.run.findings.unseen(line);
    }
    if (MESSAGE_START.test(line)) this.previous = line;
  }

  private endsBefore({ indent, type }: Command, line: string): boolean {
    if (type === undefined) return LOGGER.test(line.slice(0, 300));
    if (indent === "") return MESSAGE_START.test(line);
    return line.startsWith(indent) ? /^\s*[\w.]+Exception\b/.test(line) : !isBlank(line);
  }

  private readParameters(command: Command, line: string): void {
    const end = COMMAND_END.exec(line);
    if (end === null) return;
    command.type = end[1];
    const rest = line.slice(end.index + end[0].length);
    if (!isBlank(rest)) this.text.add(`${rest}\n`);
  }

  end(): void {
    if (this.command === undefined) return;
    const { message, milliseconds, time, type, hasBars } = this.command;
    this.command = undefined;
    const whole = this.text.take().trim();
    // Unless it is told otherwise, Serilog quotes the line break and the text.
    const text = (hasBars ? whole.replace(TRAILER, "").trimEnd() : whole).replace(
      /^"\s*""(.*)"$/s,
      (_, quoted: string) => quoted.replaceAll('\\"', '"'),
    );
    const sql = type === "StoredProcedure" && !/^(exec|execute)\s/i.test(text) ? `EXEC ${text}` : text;
    this.records.add(this.records.layoutOf(COLUMNS, EF_CORE), [message, sql, milliseconds, time]);
  }
}
