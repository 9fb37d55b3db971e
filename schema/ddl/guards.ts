import { objectKey } from "../../analysis/binder/objects.ts";
import { type Expression, lastOf, type Query, type Test } from "../../grammar/tree.ts";
import type { Context, Guard } from "./context.ts";
import { objectIn, partsIn } from "./renames.ts";
import { columnOf, keyOf, type Schema } from "./schema.ts";

// The conditions with which migrations ask whether a table or a column exists.

/** `sure` is false where the answer rests on an object that no script has made yet. */
interface Verdict {
  readonly holds: boolean;
  readonly sure: boolean;
}

const TABLE_VIEWS = /^(sys\.(tables|objects|views|procedures)|sysobjects|information_schema\.(tables|views))$/;
const COLUMN_VIEWS = /^(sys\.columns|syscolumns|information_schema\.columns)$/;

const negate = (verdict: Verdict | undefined): Verdict | undefined => verdict && { ...verdict, holds: !verdict.holds };

function exists(schema: Schema, name: string | undefined, column?: string): Verdict | undefined {
  if (name === undefined || /#|^(sys|information_schema)\./i.test(name)) return undefined;
  const key = keyOf(name);
  const object = schema.find(key);
  if (object !== undefined && column !== undefined)
    return object.kind === "table" ? { holds: columnOf(object, keyOf(column)) !== undefined, sure: true } : undefined;
  const constraint = schema.findConstraint(key.slice(key.indexOf(".") + 1));
  if (object !== undefined || typeof constraint === "object") return { holds: true, sure: true };
  return { holds: false, sure: schema.hasSeen(key) || constraint === "gone" };
}

class GuardReader {
  private readonly schema: Schema;
  private readonly context: Context;

  constructor(schema: Schema, context: Context) {
    this.schema = schema;
    this.context = context;
  }

  verdict(node: Expression): Verdict | undefined {
    if (node.kind === "not") return negate(this.verdict(node.operand));
    if (node.kind === "test") return node.negated ? negate(this.test(node)) : this.test(node);
    if (node.kind !== "and" && node.kind !== "or") return undefined;
    const verdicts = node.operands.map((operand) => this.verdict(operand));
    const deciding = verdicts.filter((verdict) => verdict?.holds === (node.kind === "or"));
    if (deciding.length > 0) return { holds: node.kind === "or", sure: deciding.some((verdict) => verdict?.sure) };
    if (verdicts.includes(undefined)) return undefined;
    return { holds: node.kind === "and", sure: verdicts.every((verdict) => verdict?.sure) };
  }

  private text(node: Expression | undefined): string | undefined {
    return node && this.context.strings.valueOf(node, this.context.parsed)?.text;
  }

  private objectNamed(node: Expression | undefined): string | undefined {
    const text = this.text(node);
    return text && objectIn(partsIn(text));
  }

  /** The object of `OBJECT_ID('…')`. */
  private objectOf(node: Expression | undefined): string | undefined {
    return node?.kind === "call" && lastOf(node.path).key === "object_id" ? this.objectNamed(node.args[0]) : undefined;
  }

  /** With a kind, as in `OBJECT_ID('x', 'U')`, a table of that name is not a view, nor the reverse. */
  private ofKind(name: string | undefined, wantsTable: boolean | undefined): Verdict | undefined {
    const object = this.schema.find(keyOf(name ?? ""));
    const other = object !== undefined && wantsTable !== undefined && (object.kind === "table") !== wantsTable;
    return other ? { holds: false, sure: true } : exists(this.schema, name);
  }

  private test({ operator, left, right }: Test): Verdict | undefined {
    if (operator === "exists" && right[0]?.kind === "subquery") return this.rowExists(right[0].query);
    if (operator !== "is null" || left?.kind !== "call") return undefined;
    const [first, second] = left.args;
    const { key } = lastOf(left.path);
    const detail = this.text(second)?.trim();
    if (key === "object_id")
      return negate(this.ofKind(this.objectOf(left), detail === undefined ? undefined : /^u$/i.test(detail)));
    if (detail === undefined) return undefined;
    if (key === "col_length") return negate(exists(this.schema, this.objectNamed(first), detail));
    return key === "columnproperty" ? negate(exists(this.schema, this.objectOf(first), detail)) : undefined;
  }

  /** Reads a query of one catalog view that tests nothing but names. */
  private rowExists({ branches: [branch, ...others] }: Query): Verdict | undefined {
    const select = branch?.body.kind === "select" && others.length === 0 ? branch.body : undefined;
    const source = select?.from.length === 1 ? select.from[0] : undefined;
    if (select?.where === undefined || source?.kind !== "named") return undefined;
    const view = objectKey(source.path);
    const values = new Map<string, string>();
    for (const test of select.where.kind === "and" ? select.where.operands : [select.where]) {
      if (test.kind !== "test" || test.operator !== "=" || test.left?.kind !== "column") return undefined;
      const field = lastOf(test.left.path).key.replace(/^id$/, "object_id");
      const value = field === "object_id" ? this.objectOf(test.right[0]) : this.text(test.right[0]);
      if (value === undefined || !/^(object_id|name|table_name|table_schema|column_name)$/.test(field))
        return undefined;
      values.set(field, value);
    }
    const ofColumns = COLUMN_VIEWS.test(view);
    const bare = values.get("table_name") ?? (ofColumns ? undefined : values.get("name"));
    const name = values.get("object_id") ?? (bare && objectIn([values.get("table_schema") ?? "", bare]));
    const column = values.get("column_name") ?? values.get("name");
    const wantsTable = /^sys\.(tables|views|procedures)$|schema\.views$/.test(view) ? view === "sys.tables" : undefined;
    const verdict = ofColumns
      ? column === undefined
        ? undefined
        : exists(this.schema, name, column)
      : TABLE_VIEWS.test(view)
        ? this.ofKind(name, wantsTable)
        : undefined;
    // A bare name may be in any schema, so that it is not in dbo says nothing.
    const anySchema = !values.has("object_id") && !values.has("table_schema");
    return anySchema && this.schema.find(keyOf(name ?? "")) === undefined ? undefined : verdict;
  }
}

/** The guards of an IF's statement and of its ELSE's. One that surely does not run has none. */
export function guardsOf(schema: Schema, condition: Expression, context: Context): (Guard | undefined)[] {
  const verdict = new GuardReader(schema, context).verdict(condition);
  const taken = context.guard === "unlikely" ? "unlikely" : "if";
  if (verdict === undefined) return [taken, taken];
  const other = verdict.sure ? undefined : "unlikely";
  return verdict.holds ? [taken, other] : [other, taken];
}
