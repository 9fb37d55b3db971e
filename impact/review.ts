import { namesIn } from "../analysis/access/unresolved-text.ts";
import { isTemporary } from "../analysis/paths.ts";
import type { TableAlteration } from "../grammar/definition-tree.ts";
import { misspeltWord } from "../grammar/misspellings.ts";
import type { Statement } from "../grammar/statement-tree.ts";
import { shorten } from "../grammar/text.ts";
import { lastOf, type Span } from "../grammar/tree.ts";
import { InputError } from "../metadata/errors.ts";
import { objectIn, partsIn } from "../metadata/names.ts";
import {
  type Context,
  complain,
  describeMismatch,
  nameOf,
  type Reviewer,
  type SchemaMismatch,
  textOf,
} from "../schema/ddl/context.ts";
import { holdsPlaceholder } from "../schema/ddl/placeholders.ts";
import { argumentsOf } from "../schema/ddl/renames.ts";
import {
  type ConstraintState,
  columnOf,
  keyOf,
  type Named,
  type Schema,
  type TableState,
} from "../schema/ddl/schema.ts";
import { readStatements } from "../schema/ddl/unreadable.ts";
import { BlockingDependents } from "./blocking-dependents.ts";
import { REFUSAL_RULES } from "./rules/index.ts";
import { addsOrDropsColumns, type Objection } from "./rules/refusal.ts";

/** A statement of a change that SQL Server would not run. */
export interface Refusal {
  /** The start of the statement's text. */
  statement: string;
  /** Why not. */
  reason: string;
}

/** How Entity Framework drops a default before each column that it alters or drops. Only the constraint's name is unseen. */
const DROPS_A_CONSTRAINT =
  /^exec(?:ute)?\s*\(\s*N?'alter\s+table\s+([^'\s]+)\s+drop\s+constraint\s+\[?'\s*\+\s*@\w+\s*(?:\+\s*N?'\]?;?'\s*)?\)\s*;?$/i;

/** Follows a change statement by statement. It throws where the change names what is not there. */
export class ChangeReview implements Reviewer {
  readonly refused: Refusal[] = [];
  readonly warnings: string[] = [];
  /** The step at which each table or module was last made, altered or refreshed, by its lower-case name. */
  readonly steps = new Map<string, number>();
  private readonly schema: Schema;
  private readonly blockers: BlockingDependents;
  /** Whether the catalog knows of procedures, triggers, types and constraints at all. */
  private readonly knowsAll: boolean;
  /** The tables that may have lost a constraint which the catalog has without a name. */
  private readonly loosened = new Set<Named>();
  /** The constraints that SQL built at run time may have dropped. */
  private readonly mayBeDropped = new Set<ConstraintState | undefined>();
  private statement!: Statement;
  private step = 0;
  private hasUnseen = false;

  constructor(schema: Schema, knowsAll: boolean) {
    this.schema = schema;
    this.knowsAll = knowsAll;
    this.blockers = new BlockingDependents(schema);
  }

  review(statement: Statement, context: Context): void {
    this.statement = statement;
    const word = misspeltWord(statement, context.parsed);
    if (word !== undefined)
      throw new InputError(
        `The change does not parse. ${context.placeOf(word.start)}: Unexpected "${shorten(word.text)}".`,
      );
    this.applyRules(statement, context);
    for (const path of statement.kind === "drop" && statement.what === "type" ? statement.paths : []) {
      const type = this.schema.types.get(keyOf(nameOf(path, context)));
      if (type?.base !== undefined)
        this.warn(
          context,
          statement,
          `${type.name} cannot be dropped if a column has that type, which the catalog does not say.`,
        );
    }
    const paths =
      statement.kind === "drop" ? statement.paths : statement.kind === "alter-table" ? [statement.path] : [];
    for (const name of paths.map((path) => nameOf(path, context)))
      if (holdsPlaceholder(name) && this.schema.find(keyOf(name)) === undefined)
        this.warn(
          context,
          statement,
          `nothing is named ${name}. If that holds a placeholder, give it a value with --var.`,
        );
    if (statement.kind === "alter-table") this.checkParts(statement, context);
    if (statement.kind === "create-routine" && statement.bodyStart !== undefined) {
      const { bodyStart, end } = statement;
      const placeOf = (offset: number): string => context.placeOf(bodyStart + offset);
      const { sql, quotedIdentifier } = context.parsed;
      readStatements(sql.slice(bodyStart, end), quotedIdentifier, { ...context, placeOf });
    }
    const changed = this.changedBy(statement, context);
    if (changed !== undefined) this.steps.set(keyOf(changed), ++this.step);
  }

  mismatch({ kind, place, action, cause }: SchemaMismatch, context: Context): void {
    const { statement } = this;
    const { guard, assumption } = context;
    if (guard === "unlikely") return;
    if (guard === "if" && (kind === "clash" || assumption === undefined || isAskedFor(statement, context))) return;
    const isUnlisted =
      statement.kind === "create-routine" ||
      (statement.kind === "drop" && /^(proc|trigger|type|synonym)/.test(statement.what));
    const isDdlTrigger = statement.kind === "drop" && statement.isDdlTrigger;
    if (kind === "clash") this.refuse(cause, context, false);
    else if (guard === "if" || this.hasUnseen || (isUnlisted && !this.knowsAll) || isDdlTrigger)
      this.warnings.push(describeMismatch(place, action, "is left out", cause));
    else
      throw new InputError(
        `The change does not fit the catalog. ${describeMismatch(place, action, "cannot run", cause)}`,
      );
  }

  unseen(context: Context): void {
    const [, name] = DROPS_A_CONSTRAINT.exec(textOf(context, this.statement)) ?? [];
    const table = name === undefined ? undefined : this.schema.findTable(keyOf(objectIn(partsIn(name))));
    if (table === undefined) this.hasUnseen = true;
    for (const own of table?.constraints ?? []) if (own.kind !== "index") this.mayBeDropped.add(own);
  }

  private applyRules(statement: Statement, context: Context): void {
    const { schema, blockers } = this;
    const object = "path" in statement ? schema.find(keyOf(nameOf(statement.path, context))) : undefined;
    const table = object?.kind === "table" ? object : undefined;
    const alteration = statement.kind === "alter-table" ? statement.alteration : undefined;
    const refused = new Set<string | undefined>();
    for (const rule of REFUSAL_RULES) {
      // What an earlier rule has refused needs no second reason, nor do that table's columns.
      const objections = rule
        .find({ statement, context, schema, blockers, object, table, alteration })
        .filter((objection) => !refused.has(objection.subject) && !refused.has(objection.table?.name));
      for (const objection of objections) {
        refused.add(objection.subject);
        this.refuse(rule.describe(objection), context, this.mayBeLifted(objection));
      }
    }
  }

  private warn(context: Context, { start }: Span, warning: string): void {
    this.warnings.push(`${context.placeOf(start)}: ${warning}`);
  }

  /** Whether an earlier statement may have dropped all that is in the way, under names that the catalog does not know. */
  private mayBeLifted({ table, blockers }: Objection): boolean {
    const isUnnamed = blockers?.every(({ constraint }) => constraint !== undefined && constraint.name === undefined);
    if (isUnnamed && table !== undefined && this.loosened.has(table)) return true;
    return blockers?.every(({ constraint }) => this.mayBeDropped.has(constraint)) ?? false;
  }

  private refuse(reason: string, context: Context, mayBeLifted: boolean): void {
    const { statement } = this;
    if (this.hasUnseen || mayBeLifted)
      this.warn(
        context,
        statement,
        `${reason} An earlier part of the change, which cannot be followed, may have seen to that.`,
      );
    else this.refused.push({ statement: shorten(textOf(context, statement).replace(/\s+/g, " "), 200), reason });
  }

  /** The object that a statement makes or refreshes, or whose columns it adds, drops or renames. */
  private changedBy(statement: Statement, context: Context): string | undefined {
    const isChange =
      statement.kind === "alter-table"
        ? addsOrDropsColumns(statement.alteration)
        : statement.kind.startsWith("create-");
    if (statement.kind !== "execute")
      return isChange && "path" in statement ? nameOf(statement.path, context) : undefined;
    const name = statement.procedure?.at(-1)?.key;
    if (name === "sp_rename") return objectIn(partsIn(argumentsOf(statement, context)[0] ?? "").slice(0, -1));
    if (name !== "sp_refreshview" && name !== "sp_refreshsqlmodule") return undefined;
    const [text] = argumentsOf(statement, context, [name === "sp_refreshview" ? "@viewname" : "@name"]);
    const view = text && objectIn(partsIn(text));
    if (view) this.require(view, "the refresh of", context);
    return view;
  }

  /** An import lets a constraint or index name what it does not know. A change may not. */
  private checkParts({ path, alteration }: TableAlteration, context: Context): void {
    if (isTemporary(path)) return;
    const owner = nameOf(path, context);
    const table = this.schema.findTable(keyOf(owner));
    if (alteration === undefined || alteration.kind === "triggers")
      this.require(owner, "ALTER TABLE", context, path[0]);
    if (table === undefined) return;
    for (const { what, name, ifExists } of alteration?.kind === "drop" ? alteration.parts : []) {
      const exists = table.constraints.some((own) => keyOf(own.name ?? "") === name.key);
      if (exists || what === "column" || name.key === "period" || !this.knowsAll) continue;
      const message = `${table.name} has no constraint or index ${name.text}`;
      if (!this.mayBeUnnamed(table, name.key)) {
        if (!ifExists) complain(context, name, undefined, `${message}.`);
      } else {
        this.loosened.add(table);
        this.warn(context, name, `${message}, but it has some that the server was left to name.`);
      }
    }
    if (alteration?.kind !== "add") return;
    for (const { table: target } of alteration.constraints.flatMap(({ references }) => references ?? []))
      this.require(nameOf(target, context), "the foreign key to", context, target[0]);
    const added = alteration.columns.map(({ name }) => name.key);
    for (const name of alteration.constraints.flatMap(({ columns }) => columns))
      if (columnOf(table, name.key) === undefined && !name.key.startsWith("$") && !added.includes(name.key))
        complain(context, name, undefined, `${table.name} has no column ${name.text}.`);
  }

  private require(name: string, action: string, context: Context, span: Span = this.statement): void {
    if (this.schema.find(keyOf(name)) === undefined)
      complain(context, span, `${action} ${name}`, this.schema.fateOf(keyOf(name)));
  }

  /** The server's own names have two underscores after their kind, as in `DF__Orders__status__3A81B327`. */
  private mayBeUnnamed({ constraints }: TableState, key: string): boolean {
    return /^[a-z]{2}__/.test(key) && constraints.some(({ name }) => name === undefined);
  }
}

/** Whether the condition around a DROP names all that it drops, and so is there to ask whether that exists. */
function isAskedFor(statement: Statement, { assumption }: Context): boolean {
  const alteration = statement.kind === "alter-table" ? statement.alteration : undefined;
  const parts = alteration?.kind === "drop" ? alteration.parts.map(({ name }) => name) : [];
  const names = statement.kind === "drop" ? statement.paths.map(lastOf) : parts;
  const asked = namesIn(assumption?.condition ?? "");
  return names.length > 0 && names.every(({ key }) => asked.has(key));
}
