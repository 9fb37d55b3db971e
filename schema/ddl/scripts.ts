import { runOf } from "../../analysis/binder/dynamic-sql.ts";
import { Strings } from "../../analysis/binder/strings.ts";
import { isTemporary, objectKey } from "../../analysis/paths.ts";
import { MAX_ENTRY_LENGTH } from "../../grammar/limits.ts";
import { firstWhere, parse, parses } from "../../grammar/parse.ts";
import { tokensOf } from "../../grammar/scanner.ts";
import { locate } from "../../grammar/skip.ts";
import { simpleStatements } from "../../grammar/split.ts";
import type { Statement } from "../../grammar/statement-tree.ts";
import { Go } from "../../grammar/tokens.ts";
import { firstSelect, lastOf, type Path } from "../../grammar/tree.ts";
import { Sqlcmd } from "../../logs/readers/sqlcmd.ts";
import { type ScriptStatement, StatementSplitter } from "../../logs/readers/statement-splitter.ts";
import { isUndoMigration, withoutDownPart } from "../undo.ts";
import { applyAll } from "./apply.ts";
import type { Context, Reviewer } from "./context.ts";
import { Flow } from "./flow.ts";
import { bracketPlaceholders, fillPlaceholders, type Variables } from "./placeholders.ts";
import type { Schema } from "./schema.ts";
import { readStatements } from "./unreadable.ts";

export interface ScriptFile {
  readonly name: string;
  readonly text: string;
  readonly variables?: Variables | undefined;
}

/** These statements change no object and make up most of a data script, so an import does not parse them. */
const ONLY_DATA = /^(insert|update|delete|merge|print|grant)\b/i;

/** Gives the line of each offset in a text that starts on some line. */
function lineFinder(sql: string, line: number): (offset: number) => number {
  let breaks: number[] | undefined;
  return (offset) => {
    if (offset === 0) return line;
    breaks ??= Array.from(sql.matchAll(/\n/g), ({ index }) => index);
    return line + firstWhere(breaks, (at) => at >= offset);
  };
}

interface Batched extends Context {
  /** How many GOs stand before it. */
  readonly batch: number;
}

const holdsGo = (text: string): boolean => tokensOf(text).some(({ tokenType }) => tokenType === Go);

/** DbUp takes a GO at the end of a line for a separator too. Where the text parses with it, it is an alias. */
function withoutLastGo(sql: string): string {
  const bare = sql.replace(/[ \t]go;?$/i, "");
  return bare !== sql && !parses(sql) && parses(bare) ? bare : sql;
}

/** The statements of a file. A block that is too long to parse gives those inside it, without their conditions. */
function statementsOf(text: string): (ScriptStatement & { readonly isInLongBlock?: true })[] {
  const statements: ScriptStatement[] = [];
  new StatementSplitter((statement) => statements.push(statement), text.length).push(text, true);
  return statements.flatMap((statement) => {
    const { sql, line } = statement;
    if (sql.length <= MAX_ENTRY_LENGTH || !/^(begin|if|while)\b/i.test(sql)) return statement;
    const lineOf = lineFinder(sql, line);
    return simpleStatements(sql)
      .map(({ start, end }) => ({ sql: sql.slice(start, end), line: lineOf(start), isInLongBlock: true as const }))
      .filter((inner) => !/^(if|while)\b/i.test(inner.sql));
  });
}

/** Each statement of a file, parsed. */
function* contextsOf({ name, text }: ScriptFile, warn: Context["warn"], reviewer?: Reviewer): Generator<Batched> {
  const strings = new Strings("dbo");
  let quotedIdentifier = true;
  const flow = new Flow();
  let batch = 0;
  let end = 0;
  for (const statement of statementsOf(text)) {
    const start = text.indexOf(statement.sql, end);
    if (holdsGo(text.slice(end, start))) batch++;
    end = start + statement.sql.length;
    const lineOf = lineFinder(statement.sql, statement.line);
    const placeOf = (offset: number): string => `${name}, line ${lineOf(offset)}`;
    const { sql } = statement;
    if (reviewer === undefined && ONLY_DATA.test(sql)) continue;
    for (const parsed of readStatements(withoutLastGo(sql), quotedIdentifier, { placeOf, warn, reviewer })) {
      quotedIdentifier = parsed.quotedIdentifier;
      yield {
        parsed,
        guard: statement.isInLongBlock ? "if" : "none",
        assumption: statement.isInLongBlock && { condition: "", made: new Set() },
        provisional: false,
        flow,
        batch,
        schemaName: undefined,
        strings,
        depth: 0,
        reviewer,
        placeOf,
        warn,
      };
    }
  }
}

/** What some statements drop, or undefined if they make or change anything else. */
function dropsIn(statements: readonly Statement[]): Path[] | undefined {
  const drops = statements.map((statement): Path[] | undefined => {
    if (statement.kind === "block" || statement.kind === "branch") return dropsIn(statement.body);
    if (statement.kind === "drop") return statement.paths.filter((path) => !isTemporary(path));
    if (statement.kind === "query") return firstSelect(statement.query).into === undefined ? [] : undefined;
    if (statement.kind === "alter-table")
      return /^(drop|versioning|triggers|full-text|)$/.test(statement.alteration?.kind ?? "") ? [] : undefined;
    if (statement.kind !== "execute") return /^(create-|transfer)/.test(statement.kind) ? undefined : [];
    if (statement.procedure !== undefined && lastOf(statement.procedure).key === "sp_rename") return undefined;
    const sql = runOf(statement)?.sql;
    return sql?.kind === "literal" && parses(sql.text)
      ? dropsIn(parse(sql.text, !sql.text.includes('"')).statements)
      : [];
  });
  return drops.includes(undefined) ? undefined : (drops as Path[][]).flat();
}

function applyFile(schema: Schema, file: ScriptFile, warn: Context["warn"], reviewer?: Reviewer): void {
  // Statements are held back for as long as the file may be a teardown. A change is never one.
  let held: Batched[] | undefined = reviewer === undefined ? [] : undefined;
  const dropped = new Set<string>();
  let batch = 0;
  const apply = (context: Batched): void => {
    if (context.batch !== batch) context.flow.startBatch();
    batch = context.batch;
    applyAll(schema, context.parsed.statements, context);
  };
  for (const context of contextsOf(file, warn, reviewer)) {
    const drops: Path[] | undefined = held && dropsIn(context.parsed.statements);
    if (held !== undefined && drops !== undefined) {
      held.push(context);
      for (const path of drops) dropped.add(objectKey(path));
    } else {
      for (const earlier of [...(held ?? []), context]) apply(earlier);
      held = undefined;
    }
  }
  const tablesDropped = [...dropped].filter((key) => schema.findTable(key) !== undefined).length;
  if (held !== undefined && dropped.size > 0 && tablesDropped === schema.tableCount)
    warn(`${file.name} is passed over as a teardown script: it only drops, and would leave no table.`);
  else for (const context of held ?? []) apply(context);
}

/** A file with its placeholders filled in. Each that has no value gets a warning, unless it is in `unfilled` already. */
function filledIn(file: ScriptFile, sqlcmd: Sqlcmd, unfilled: Set<string>, warn: Context["warn"]): ScriptFile {
  const { name, variables = {} } = file;
  for (const [variable, value] of Object.entries(variables)) sqlcmd.preset(variable, value);
  const written = fillPlaceholders(file.text, variables);
  const lineOf = lineFinder(written, 1);
  const sent = sqlcmd.apply(written, (warning, offset) => warn(`${name}, line ${lineOf(offset)}: ${warning}`));
  const text = bracketPlaceholders(sent, (placeholder, offset) => {
    if (unfilled.has(placeholder.toLowerCase())) return;
    unfilled.add(placeholder.toLowerCase());
    const flag = `--var ${placeholder.replace(/[$(){} ]/g, "")}=VALUE`;
    warn(
      `${name}, line ${locate(sent, offset).line}: the placeholder ${placeholder} has no value, so it is taken as part of a name. Give it one with ${flag}.`,
    );
  });
  return { name, text };
}

/** Applies scripts to a schema, in the order given. */
export function applyScripts(
  schema: Schema,
  files: readonly ScriptFile[],
  warn: Context["warn"],
  reviewer?: Reviewer,
): Schema {
  const sqlcmd = new Sqlcmd();
  const unfilled = new Set(["$(databasename)"]);
  const cut: string[] = [];
  for (const file of files) {
    if (isUndoMigration(file.name) && (reviewer === undefined || files.length > 1))
      warn(`${file.name} is passed over as an undo migration.`);
    else {
      const text = withoutDownPart(file.text);
      if (text !== file.text) cut.push(file.name);
      applyFile(schema, filledIn({ ...file, text }, sqlcmd, unfilled, warn), warn, reviewer);
    }
  }
  if (cut.length > 0)
    warn(`The Down part of ${cut[0]}${cut.length > 1 ? ` and ${cut.length - 1} more` : ""} is passed over.`);
  return schema;
}
