import { MAX_BOUND_COLUMNS, MAX_FROM_TABLES, MAX_INNER_GROWTH, MAX_SELECT_COLUMNS } from "../grammar/limits.ts";
import { Fault, type SkipCode, toFault } from "../grammar/skip.ts";
import { plural, shorten } from "../grammar/text.ts";

/** An error or a warning of the binder, as data. Code compares the rule and the subject, and only people read the sentence. */
export interface Diagnostic {
  readonly rule: DiagnosticRule;
  readonly subject: readonly unknown[];
}

const TRY_LENIENT = "--lenient answers for the other tables.";

// biome-ignore format: a table with one rule a row, which has its skip code, its sentence and perhaps a hint
const ERRORS = {
  "unknown-qualifier": ["unknown-column", (name: string) => `No table in scope is named ${shorten(name)}.`],
  "unknown-column": ["unknown-column", (name: string, tables: string) =>
    `There is no column ${shorten(name)} ${tables === "" ? "here, as no table is in scope" : `in ${tables}`}.`],
  "unknown-table": ["unknown-table", (name: string, catalog: string) => `${catalog} has no table ${name}.`],
  "unknown-function": ["unknown-function", (name: string, catalog: string, kind: string) => `${catalog} has no ${kind} ${name}.`],
  "unknown-procedure": ["unknown-procedure", (name: string, catalog: string) => `${catalog} has no procedure ${name}.`],
  "no-procedures": ["unknown-procedure", (name: string, catalog: string) => `${catalog} holds no procedures, so ${name} is not known.`],
  "open-star": ["unknown-table", (cause: Diagnostic | undefined) =>
    `Its star cannot be expanded. ${cause === undefined ? "It reads a system object." : sentenceOf(cause)}`],
  "ambiguous-column": ["ambiguous-column", (name: string, first: string, second: string) =>
    `Both ${first} and ${second} have a column ${name}.`],
  "ambiguous-output": ["ambiguous-column", (name: string) => `The select list has more than one column ${name}.`],
  "column-list-width": ["invalid-query", (table: string, columns: number, names: number) =>
    `${table} has ${plural(columns, "column")}, but its column list has ${plural(names, "name")}.`],
  "unnamed-column": ["invalid-query", (table: string, at: number) => `Column ${at} of ${table} has no name.`, "Give it an alias."],
  "duplicate-column": ["invalid-query", (table: string, name: string) => `${table} has two columns named ${name}.`, "Give one an alias."],
  "duplicate-source": ["invalid-query", (name: string) => `Two tables in one FROM clause go by the name ${name}.`, "Give them different aliases."],
  "duplicate-cte": ["invalid-query", (name: string) => `WITH defines ${name} twice.`],
  "branch-width": ["invalid-query", (own: number, first: number) => `This branch has ${plural(own, "column")}, but the first has ${first}.`],
  "values-width": ["invalid-query", () => "The rows of VALUES differ in length."],
  "inner-order-by": ["invalid-query", () => "ORDER BY in a subquery, derived table or CTE needs TOP, OFFSET or FOR XML."],
  "order-by-position": ["invalid-query", (position: string) => `ORDER BY ${position} is past the end of the select list.`],
  "full-text-table": ["syntax", () => "The first argument must be a table."],
  "not-a-module": ["syntax", () => "Its text does not define a view or a function."],
  "temp-table": ["temp-table", (name: string) => `${name} is a temporary or private table that the entry did not create.`, TRY_LENIENT],
  "system-object": ["system-object", (name: string) => `${name} is a system object.`],
  "only-server": ["system-object", () => "The query only asks about the server."],
  "only-system-objects": ["system-object", () => "The entry only uses SQL Server's own objects."],
  "other-database": ["remote-table", (name: string) => `${name} is in another database.`, TRY_LENIENT],
  "linked-server": ["remote-table", (name: string) => `${name} is on a linked server.`, "--lenient resolves it by its last part."],
  "remote-synonym": ["remote-table", (name: string, target: string) => `${name} stands for ${target}, on a linked server.`],
  "remote-rowset": ["remote-table", (name: string) => `${name.toUpperCase()} reads from outside the database.`],
  "remote-call": ["remote-table", () => "The call runs on another server."],
  "other-database-call": ["remote-table", () => "The procedure is in another database."],
  "unprepared-handle": ["no-text", () => "The statement that this handle stands for was not seen being prepared."],
  "unfollowed-statement": ["not-a-query", (verb: string) => `${verb.toUpperCase()} is not followed to its columns.`],
  "no-statement": ["not-a-query", () => "The entry holds no statement."],
  "no-query": ["not-a-query", () => "The entry holds no query."],
  "no-table": ["no-from", () => "The query reads no table.", "--lenient answers it."],
  "too-many-tables": ["limit", () => `A FROM clause has more than ${MAX_FROM_TABLES} tables.`],
  "too-many-items": ["limit", () => `A select list has more than ${MAX_SELECT_COLUMNS} columns.`],
  "too-many-columns": ["limit", () => `It uses more than ${plural(MAX_BOUND_COLUMNS, "column")}, counting each * in full.`],
  "too-much-inner-sql": ["limit", () =>
    `The SQL that it runs from strings, or reads through views that it makes, is over ${MAX_INNER_GROWTH / 1024} KB longer than its own text.`],
} as const satisfies Record<string, readonly [SkipCode, (...subject: never[]) => string, string?]>;

// biome-ignore format: a table with one rule a row. Each says why an answer may be incomplete.
const WARNINGS = {
  // The parser and the readers word their own errors.
  unreadable: (message: string) => message,
  "cut-off": (message: string) => message,
  "in-module": (name: string, cause: Diagnostic) => `In ${name}: ${sentenceOf(cause)}`,
  "statement-left-out": (cause: Diagnostic) => `A statement is left out. ${sentenceOf(cause)}`,
  "inner-statement-left-out": (cause: Diagnostic) => `A statement that ran within it is left out. ${sentenceOf(cause)}`,
  "only-inner-statements": (cause: Diagnostic) => `Only the statements that ran within it are seen. ${sentenceOf(cause)}`,
  "body-left-out": (cause: Diagnostic) => `Its body is left out. ${sentenceOf(cause)}`,
  "columns-left-out": (cause: Diagnostic) => `${sentenceOf(cause)} Its columns are left out.`,
  "resolved-locally": (cause: Diagnostic) => `${sentenceOf(cause)} It is resolved by its last part.`,
  "run-time-sql": (followsCalls: boolean) => `${followsCalls ? "It" : "The entry"} runs SQL that is built at run time, which is left out.`,
  "no-full-text-index": (tables: string) => `The catalog knows no full-text index on ${tables}, so the columns that * searches are left out.`,
  "partly-known": (name: string) => `The catalog knows only part of what ${name} reads.`,
  "unknown-view": () => "The catalog knows nothing of what it reads.",
  "no-module-text": () => "Its text is encrypted, or it is CLR code.",
  clr: () => "It is CLR code.",
  more: (count: number) => `There are ${count} more such.`,
} as const;

export type ErrorRule = keyof typeof ERRORS;
export type WarningRule = keyof typeof WARNINGS;
type DiagnosticRule = ErrorRule | WarningRule;
export type ErrorSubject<Id extends ErrorRule> = Parameters<(typeof ERRORS)[Id][1]>;
export type WarningSubject<Id extends WarningRule> = Parameters<(typeof WARNINGS)[Id]>;

export const warningOf = <Id extends WarningRule>(rule: Id, ...subject: WarningSubject<Id>): Diagnostic => ({
  rule,
  subject,
});

export const diagnosticKey = (diagnostic: Diagnostic): string => JSON.stringify(diagnostic);

export function sentenceOf({ rule, subject }: Diagnostic): string {
  const sentence = rule in ERRORS ? ERRORS[rule as ErrorRule][1] : WARNINGS[rule as WarningRule];
  return (sentence as (...parts: readonly unknown[]) => string)(...subject);
}

/** An error of the binder: a rule, a subject and an offset into the entry. */
export class BindError<Id extends ErrorRule = ErrorRule> extends Fault {
  readonly diagnostic: Diagnostic;

  constructor(
    rule: Id,
    subject: ErrorSubject<Id>,
    offset: number,
    hint: string | undefined = ERRORS[rule].at(2) as string,
  ) {
    super(ERRORS[rule][0], "", offset, hint);
    this.diagnostic = { rule, subject };
  }

  override get message(): string {
    return sentenceOf(this.diagnostic);
  }

  /** Equal for the same error under two catalogs. */
  get key(): string {
    return diagnosticKey(this.diagnostic);
  }
}

export const causeOf = (fault: Fault): Diagnostic =>
  fault instanceof BindError ? fault.diagnostic : warningOf("unreadable", fault.message);

/** Gives what some parsing or binding returns, or the fault that it throws. */
export function attempt<Result>(action: () => Result): Result | Fault {
  try {
    return action();
  } catch (thrown) {
    return toFault(thrown);
  }
}
