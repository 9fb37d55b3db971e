import { MAX_ENTRY_LENGTH } from "../../grammar/limits.ts";
import type { Parsed } from "../../grammar/parse.ts";
import type { Statement } from "../../grammar/statement-tree.ts";
import { type Call, type Expression, firstSelect, type Literal, lastOf, type Name } from "../../grammar/tree.ts";
import { parseType } from "../../metadata/sql-type.ts";

/** Text that is known before the entry runs, and the constants that it is made of. */
export interface KnownText {
  readonly text: string;
  /** What it costs to keep and to bind: its length, and one more for each constant in it. */
  readonly size: number;
  /** The constant that it is, or else the texts that it is made of. Those are shared, so `+=` copies nothing. */
  readonly constant?: { readonly node: Literal; readonly parsed: Parsed };
  readonly parts: readonly KnownText[];
}

/** Stands for any text that is longer than an entry may be. */
const TOO_LONG: KnownText = { text: "", size: MAX_ENTRY_LENGTH + 1, parts: [] };

const constantText = (text: string, node: Literal, parsed: Parsed): KnownText => ({
  text,
  size: text.length + 1,
  constant: { node, parsed },
  parts: [],
});

export function constantsIn(text: KnownText): NonNullable<KnownText["constant"]>[] {
  const texts = new Set([text]);
  for (const { parts } of texts) for (const part of parts) texts.add(part);
  return [...texts].flatMap(({ constant }) => constant ?? []);
}

/** Bounds what a script's variables may hold in all. Past it they are forgotten, and count as built at run time. */
const MAX_HELD_LENGTH = 4 * MAX_ENTRY_LENGTH;

function joined(parts: readonly (KnownText | undefined)[]): KnownText | undefined {
  if (!parts.every((part) => part !== undefined)) return undefined;
  const size = parts.reduce((sum, part) => sum + part.size, 0);
  if (size > MAX_ENTRY_LENGTH) return TOO_LONG;
  // Unlike join, + copies no characters until the text is read.
  return { text: parts.reduce((text, part) => text + part.text, ""), size, parts };
}

/** QUOTENAME takes at most 128 characters. */
function quotedName(name: KnownText | undefined): KnownText | undefined {
  if (name === undefined || name === TOO_LONG || name.text.length > 128) return undefined;
  const text = `[${name.text.replaceAll("]", "]]")}]`;
  return { text, size: name.size + text.length - name.text.length, parts: [name] };
}

/** The variables that a statement, or one inside it, may assign to. */
function assignedBy(statement: Statement): readonly Name[] {
  switch (statement.kind) {
    case "declare":
      return statement.variables.map(({ name }) => name);
    case "assign":
      return [statement.variable];
    case "query":
      return firstSelect(statement.query).items.flatMap((item) => (item.kind === "value" && item.variable) || []);
    case "change":
      return statement.actions.flatMap((action) =>
        action.verb === "update" ? action.assignments.flatMap(({ variable }) => variable ?? []) : [],
      );
    case "insert":
      return statement.source?.kind === "execute" ? assignedBy(statement.source) : [];
    case "execute":
      return [
        ...(statement.status === undefined ? [] : [statement.status]),
        ...statement.args.flatMap(({ value, output }) => (output && value.kind === "variable" ? value.name : [])),
      ];
    case "block":
    case "branch":
      return statement.body.flatMap(assignedBy);
    case "other":
      return statement.variables;
    case "fetch":
      return statement.into;
    default:
      return [];
  }
}

export const setsVariables = (statement: Statement): boolean => assignedBy(statement).length > 0;

/** Follows the variables that straight-line code builds from constants alone. */
export class Strings {
  private readonly known = new Map<string, KnownText>();
  private held = 0;
  private readonly defaultSchema: string | undefined;

  /** `defaultSchema` is what SCHEMA_NAME() gives, where that is known. */
  constructor(defaultSchema?: string) {
    this.defaultSchema = defaultSchema;
  }

  valueOf(node: Expression, parsed: Parsed): KnownText | undefined {
    const value = this.evaluate(node, parsed);
    return value === TOO_LONG ? undefined : value;
  }

  /** The size of a value, even of one that is too long to be kept. It is 0 for one that is not known. */
  sizeOf(node: Expression, parsed: Parsed): number {
    const value = this.evaluate(node, parsed);
    return value === TOO_LONG ? Number.POSITIVE_INFINITY : (value?.size ?? 0);
  }

  private evaluate(node: Expression, parsed: Parsed): KnownText | undefined {
    switch (node.kind) {
      case "literal":
        return node.type === "string" ? constantText(node.text, node, parsed) : undefined;
      case "variable":
        return this.known.get(node.name.key);
      case "parenthesized":
        return this.evaluate(node.inner, parsed);
      case "arithmetic":
        if (!node.operators.every((operator) => operator === "+" || operator === "||")) return undefined;
        return joined(this.valuesOf(node.operands, parsed));
      case "call":
        return node.path.length === 1 ? this.resultOf(node, parsed) : undefined;
      default:
        return undefined;
    }
  }

  /** Takes note of what a statement with no statements inside it does to the variables. */
  follow(statement: Statement, parsed: Parsed): void {
    const select = statement.kind === "query" ? firstSelect(statement.query) : undefined;
    if (statement.kind === "declare") for (const { name, value } of statement.variables) this.set(name, value, parsed);
    else if (statement.kind === "assign" && statement.operator === "=")
      this.set(statement.variable, statement.value, parsed);
    else if (statement.kind === "assign" && statement.operator === "+=")
      this.append(statement.variable, statement.value, parsed);
    else if (select?.from.length === 0 && select.where === undefined) {
      for (const item of select.items) {
        if (item.kind === "star" || item.variable === undefined) continue;
        const { operator } = item;
        if (operator === "+=") this.append(item.variable, item.value, parsed);
        else this.set(item.variable, operator === "=" ? item.value : undefined, parsed);
      }
    } else if (statement.kind === "label") this.forgetAll();
    else this.forget(statement);
  }

  /** For a statement that may not run, or may run again. */
  forget(statement: Statement): void {
    if (this.known.size > 0) for (const name of assignedBy(statement)) this.keep(name, undefined);
  }

  forgetAll(): void {
    this.known.clear();
    this.held = 0;
  }

  private valuesOf(nodes: readonly Expression[], parsed: Parsed): (KnownText | undefined)[] {
    return nodes.map((node) => this.evaluate(node, parsed));
  }

  private resultOf({ path, args }: Call, parsed: Parsed): KnownText | undefined {
    const { key } = lastOf(path);
    const [first, second] = args;
    if (key === "schema_name" && args.length === 0 && this.defaultSchema !== undefined)
      return { text: this.defaultSchema, size: this.defaultSchema.length, parts: [] };
    if (key === "concat") return joined(this.valuesOf(args, parsed));
    if (key === "quotename" && args.length === 1) return quotedName(this.evaluate(first as Expression, parsed));
    if (/^n?char$/.test(key) && first?.kind === "literal" && first.type === "number")
      return constantText(String.fromCharCode(Number(first.text)), first, parsed);
    const [value, type] = key === "cast" ? [first, second] : key === "convert" ? [second, first] : [];
    const target = parseType(type?.kind === "literal" ? type.text : "");
    return value !== undefined && target.name.endsWith("varchar") && target.size === Number.POSITIVE_INFINITY
      ? this.evaluate(value, parsed)
      : undefined;
  }

  private set(name: Name, value: Expression | undefined, parsed: Parsed): void {
    this.keep(name, value && this.evaluate(value, parsed));
  }

  private append(name: Name, value: Expression, parsed: Parsed): void {
    this.keep(name, joined([this.known.get(name.key), this.evaluate(value, parsed)]));
  }

  private keep({ key }: Name, value: KnownText | undefined): void {
    const weight = (known: KnownText | undefined): number => (known === undefined ? 0 : known.size + 1000);
    this.held += weight(value) - weight(this.known.get(key));
    if (this.held > MAX_HELD_LENGTH) this.forgetAll();
    else if (value === undefined) this.known.delete(key);
    else this.known.set(key, value);
  }
}
