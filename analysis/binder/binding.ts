import { MAX_BOUND_COLUMNS, MAX_INNER_GROWTH } from "../../grammar/limits.ts";
import type { Parsed } from "../../grammar/parse.ts";
import type { Fault } from "../../grammar/skip.ts";
import { QuotedName, StringLiteral, Token } from "../../grammar/tokens.ts";
import type { ColumnReference, Name, Span } from "../../grammar/tree.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import type { Bound, BoundStatement, Field, Mention, Relation, Role } from "../bound.ts";
import { BindError, causeOf, type Diagnostic, diagnosticKey, warningOf } from "../diagnostics.ts";
import { Locals } from "./locals.ts";

/** Common table expressions in scope, by lower-case name. */
export type CommonTables = Map<string, Relation>;

/**
 * "lenient" takes unknown objects as opaque. "definition" binds the body of a view or function: it also goes on
 * past unknown columns, and lets values flow through every call, since a view's column is computed from them all.
 */
export type Purpose = "strict" | "lenient" | "definition";

/** A limit on a whole entry or module. Unlike an error in one statement, it ends the binding. */
export class TooCostly extends BindError {}

const MAX_WARNINGS = 20;

/** The state of binding one entry: the result so far, and where in the entry the binder is. */
export class Binding {
  readonly bound: Bound;
  readonly purpose: Purpose;
  readonly locals: Locals;
  /** The text being bound, which differs from the entry's inside dynamic SQL. */
  parsed: Parsed;
  base = 0;
  /** In a view or function outside dbo: its schema, where an unqualified name is looked for first. */
  ownSchema: string | undefined;
  /** The catalog's own database in lower case, where the user has named it. */
  database: string | undefined;
  /** Only `debug` reads the mentions, so they are listed on request. */
  listsMentions = false;
  /** Whether writes and calls count too, and a statement that does not bind costs only itself. */
  followsCalls = false;
  /** In a trigger: the table that `inserted` and `deleted` have the columns of. */
  triggerTable: Relation | undefined;
  commonTables: CommonTables | undefined;
  /** Where calls are followed: the list that collects what the test or select item at hand reads. */
  feeding: Field[] | undefined;
  /** Where the bound lists its statements: the one at hand. */
  statement: BoundStatement | undefined;
  /** How many warnings there have been, repeats included. */
  warningCount = 0;
  /** Where the entry first asks about the server, or uses its tables or procedures. */
  serverCall: number | undefined;
  /** The databases that a body puts in front of names. */
  readonly databases = new Set<string>();
  /** In a module: the last part of every name that was looked up, whether or not it was found. */
  lookups: Set<string> | undefined;
  /** The database of the last USE, by the text that holds it: one within a string ends with the string. */
  private used: Map<Parsed, string> | undefined;
  /** How many more characters of SQL may be bound from strings and own views. */
  innerRoom: number;
  private warningKeys: Set<string> | undefined;
  private columnRoom = MAX_BOUND_COLUMNS;

  constructor(parsed: Parsed, catalog: Catalog, purpose: Purpose, locals = new Locals()) {
    this.parsed = parsed;
    this.purpose = purpose;
    this.locals = locals;
    this.innerRoom = parsed.sql.length + MAX_INNER_GROWTH;
    // biome-ignore format: a list of empty lists
    this.bound = {
      parsed, catalog, steps: [], reads: [], sources: [], calls: [], aggregates: [], filters: [], mentions: [],
      stars: [], ordersByOutput: [], significant: [], dynamic: [], warnings: [], namesOtherRelease: false,
      writes: [], procedures: [], tested: [], unseen: [], runsUnseenSql: false, bareValues: [], quotedAliases: [],
      pivoted: locals.pivoted,
    };
  }

  use({ key }: Name): void {
    this.used ??= new Map();
    this.used.set(this.parsed, key);
    if (this.parsed === this.bound.parsed && this.database !== undefined)
      this.locals.used = key === this.database ? undefined : key;
  }

  /** The database that a USE has put the text at hand in, in lower case. */
  usedDatabase(parsed = this.parsed): string | undefined {
    if (this.used === undefined) return this.locals.used;
    const outer = this.bound.dynamic.find((run) => run.parsed === parsed)?.outer;
    return (
      this.used.get(parsed) ?? (outer === undefined || outer === parsed ? this.locals.used : this.usedDatabase(outer))
    );
  }

  read(start: number, field: Field, role: Role, selected = false, node?: ColumnReference): void {
    this.countColumns(1, start);
    this.bound.reads.push({ at: this.base + start, field, role, node, selected });
    this.feeding?.push(field);
  }

  readAll(start: number, fields: readonly Field[], role: Role, selected = false): void {
    for (const field of fields) this.read(start, field, role, selected);
  }

  mention(node: Mention["node"], type: Mention["type"]): void {
    if (this.listsMentions) this.bound.mentions.push({ at: this.base + node.start, node, type });
  }

  alias(name: Name): void {
    this.mention(name, "alias");
    if (name instanceof Token && name.tokenType === StringLiteral) this.dependOn(name);
    if (name instanceof Token && name.tokenType === QuotedName) this.bound.quotedAliases.push(name.key);
  }

  dependOn({ start }: Span, isName = true): void {
    this.bound.significant.push({ parsed: this.parsed, start, isName });
  }

  /** Counts SQL before it is bound from a string or an own view. Both may be used again and again. */
  countInner(length: number, offset: number): void {
    this.innerRoom -= length;
    if (this.innerRoom < 0) throw new TooCostly("too-much-inner-sql", [], offset);
  }

  /** Counts columns as they are bound. A few characters, as in `select * from PhotoObj`, can stand for hundreds. */
  countColumns(count: number, offset: number): void {
    this.columnRoom -= count;
    if (this.columnRoom < 0) throw new TooCostly("too-many-columns", [], offset);
  }

  warn(warning: Diagnostic): void {
    this.warningCount++;
    const { warnings } = this.bound;
    if (warnings.length === MAX_WARNINGS) return;
    this.warningKeys ??= new Set();
    if (this.warningKeys.add(diagnosticKey(warning)).size > warnings.length) warnings.push(warning);
  }

  /** Skips the entry, or under --lenient notes the fault and goes on. */
  tolerate(fault: Fault, consequence: "columns-left-out" | "resolved-locally" = "columns-left-out"): void {
    if (this.purpose === "strict") throw fault;
    this.statement?.faults.push(fault);
    this.warn(warningOf(consequence, causeOf(fault)));
  }
}
