import type { Strings } from "../../analysis/binder/strings.ts";
import type { Parsed } from "../../grammar/parse.ts";
import type { Statement } from "../../grammar/statement-tree.ts";
import { lastOf, type Path, type Span } from "../../grammar/tree.ts";
import { objectName } from "../../metadata/names.ts";
import type { Flow } from "./flow.ts";
import { keyOf, type Schema } from "./schema.ts";

/**
 * "if" is under a condition, where a change that does not fit the schema does nothing. "unlikely" is under one that is
 * false unless the scripts come out of order: there, only objects that do not exist yet are touched.
 */
type Guard = "none" | "if" | "unlikely";

/** A condition that cannot be worked out. What stands under it is applied all the same. */
export interface Assumption {
  readonly condition: string;
  /** The names of what has been created under it, in either branch. */
  readonly made: Set<string>;
}

/** A statement makes what is there already, or names what is not. */
export interface SchemaMismatch {
  readonly kind: "clash" | "missing";
  readonly place: string;
  /** What cannot be done, such as `DROP of Orders`, where the cause does not say. */
  readonly action: string | undefined;
  readonly cause: string;
}

/** Watches a change as it is applied. */
export interface Reviewer {
  /** Sees each statement that runs, before it has any effect. */
  review(statement: Statement, context: Context): void;
  mismatch(mismatch: SchemaMismatch, context: Context): void;
  /** Hears that the statement runs SQL that cannot be seen. */
  unseen(context: Context): void;
}

/** Where a statement stands in its script. */
export interface Context {
  readonly parsed: Parsed;
  readonly guard: Guard;
  readonly assumption: Assumption | undefined;
  /** Set under a condition that holds unless the scripts come out of order. */
  readonly provisional: boolean;
  readonly flow: Flow;
  /** The schema of a CREATE SCHEMA around it. */
  readonly schemaName: string | undefined;
  readonly strings: Strings;
  /** How many EXECs of a string it is inside. */
  readonly depth: number;
  /** Set where the script is a change that is being tried. */
  readonly reviewer?: Reviewer | undefined;
  /** The file and line of an offset. */
  placeOf(offset: number): string;
  warn(warning: string): void;
}

export const textOf = ({ parsed }: Context, { start, end }: Span): string => parsed.sql.slice(start, end);

export function nameOf(path: Path, { schemaName }: Pick<Context, "schemaName">): string {
  return objectName(path.at(-2)?.text || schemaName, lastOf(path).text);
}

export const describeMismatch = (place: string, action: string | undefined, fate: string, cause: string): string =>
  `${place}: ${action === undefined ? "" : `${action} ${fate}. `}${cause}`;

/** Reports that a statement names what the schema lacks. An import is silent under an IF, which may test for that. */
export function complain(context: Context, { start }: Span, action: string | undefined, cause = ""): void {
  const place = context.placeOf(start);
  if (context.reviewer !== undefined) context.reviewer.mismatch({ kind: "missing", place, action, cause }, context);
  else if (context.guard === "none") context.warn(describeMismatch(place, action, "is left out", cause));
}

/** Reports that a statement makes what exists already. An import gives `warning`, and a reviewer gets `refusal`. */
export function clash(context: Context, span: Span, warning: string, refusal: string): void {
  const place = context.placeOf(span.start);
  if (context.reviewer === undefined) complain(context, span, undefined, warning);
  else context.reviewer.mismatch({ kind: "clash", place, action: undefined, cause: refusal }, context);
}

/** Warns of a drop or replacement under an unknown condition. Creating `key` again withdraws the warning. */
export function noteLoss(schema: Schema, context: Context, { start }: Span, what: string, key?: string): void {
  if (context.assumption === undefined) return;
  const warning = `${context.placeOf(start)}: ${what} is applied, though whether it runs cannot be worked out.`;
  schema.assumed.set(keyOf(key ?? warning), warning);
}

/** Deals with a change to an object that does not exist: before its first CREATE, the change waits for that. */
export function postpone(
  schema: Schema,
  key: string,
  context: Context,
  span: Span,
  what: string,
  apply: (later: Context) => void,
): void {
  const gone = schema.fateOf(key);
  if (gone !== undefined) complain(context, span, what, gone);
  else {
    const warning = `${context.placeOf(span.start)}: ${what} is left out. No script creates that object.`;
    const later: Context = { ...context, guard: context.guard === "none" ? "none" : "if" };
    schema.wait(key, () => apply(later), context.guard === "unlikely" ? undefined : warning);
  }
}
