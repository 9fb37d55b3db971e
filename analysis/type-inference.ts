import { MAX_DEPTH } from "../grammar/limits.ts";
import { isCondition } from "../grammar/rules/values.ts";
import { words } from "../grammar/text.ts";
import { type Call, type Expression, type Literal, lastOf, type Span } from "../grammar/tree.ts";
import { hasLength, parseType } from "../metadata/sql-type.ts";
import { type Bound, type Field, referencesOf } from "./bound.ts";

/** Where these meet, the later one wins. Decimals are left out: their precision rules are not followed here. */
const PRECEDENCE = ["bit", "tinyint", "smallint", "int", "bigint", "decimal", "real", "float"];

const typed = (type: string, names: string): [string, string][] => names.split(" ").map((name) => [name, type]);
const RESULTS = new Map([
  ...typed("int", "count len datalength charindex patindex datediff datepart year month day checksum ascii isnumeric"),
  ...typed("bigint", "count_big row_number rank dense_rank ntile datediff_big"),
  ...typed("float", "sqrt square exp log log10 sin cos tan cot asin acos atan atn2 pi rand stdev stdevp var varp"),
  ...typed("datetime", "getdate getutcdate current_timestamp"),
]);
const KEEPS_TYPE = words("min max isnull nullif lag lead first_value last_value upper lower");
const WIDENS = words("sum avg abs floor ceiling round power radians degrees sign");
const WIDER = new Map([
  ...typed("int", "tinyint smallint int"),
  ...typed("bigint", "bigint"),
  ...typed("float", "real float"),
]);

function literalType({ type, text, national }: Literal): string | undefined {
  if (type === "string") return `${national ? "n" : ""}varchar(${Math.max(1, text.length)})`;
  if (type === "keyword" || /^(0x|\p{Sc})/iu.test(text)) return undefined;
  return /e/i.test(text) ? "float" : /^\d+$/.test(text) && Number(text) < 2 ** 31 ? "int" : "decimal";
}

function widest(types: readonly (string | undefined)[]): string | undefined {
  if (types.every((type) => type === types[0])) return types[0];
  const ranks = types.map((type) => PRECEDENCE.indexOf(type ?? ""));
  return ranks.includes(-1) ? undefined : PRECEDENCE[ranks.reduce((a, b) => Math.max(a, b))];
}

/** In CAST and CONVERT, unlike in a definition, a missing size means 30 characters or 18 digits. */
function castType(text: string): string {
  const { name, isSized, size } = parseType(text);
  if (isSized) return text;
  return hasLength(name) && size === 1 ? `${text}(30)` : name === "decimal" ? `${text}(18)` : text;
}

/** Works out the types of computed columns where the rule is simple, and gives undefined elsewhere. */
export class TypeInference {
  /** The constants and sizes that it has read. */
  readonly constants: Span[] = [];
  private readonly references: Map<Expression, Field>;
  private readonly returns: Map<Expression, string | undefined>;
  private readonly known = new Map<Field, string | undefined>();
  private depth = 0;

  constructor(bound: Bound) {
    this.references = referencesOf(bound);
    this.returns = new Map(bound.calls.map(({ node, object }) => [node, object.record.returns]));
  }

  typeOf(field: Field): string | undefined {
    if (field.kind === "column" || field.type !== undefined) return field.type || undefined;
    if (!this.known.has(field) && this.depth < MAX_DEPTH) {
      // Set first, because a recursive CTE's column is among its own inputs.
      this.known.set(field, undefined);
      this.depth++;
      const type =
        field.expression === undefined
          ? widest(field.inputs.map((input) => this.typeOf(input)))
          : this.ofExpression(field.expression);
      this.depth--;
      this.known.set(field, type === "decimal" && field.expression?.kind !== "column" ? undefined : type);
    }
    return this.known.get(field);
  }

  private ofAll(nodes: readonly Expression[]): string | undefined {
    return widest(
      nodes
        .filter((node) => !(node.kind === "literal" && node.type === "keyword" && node.text === "null"))
        .map((node) => this.ofExpression(node)),
    );
  }

  private ofExpression(node: Expression): string | undefined {
    switch (node.kind) {
      case "column": {
        const field = this.references.get(node);
        return field === undefined ? undefined : this.typeOf(field);
      }
      case "literal":
        this.constants.push(node);
        return literalType(node);
      case "parenthesized":
        return this.ofExpression(node.inner);
      case "unary":
        return this.ofExpression(node.operand);
      case "arithmetic": {
        const type = this.ofAll(node.operands);
        return PRECEDENCE.includes(type ?? "") ? type : undefined;
      }
      case "case":
        return isCondition(node.parts[0] as Expression)
          ? this.ofAll(node.parts.filter((part) => !isCondition(part)))
          : undefined;
      case "call":
        return this.returns.has(node) ? this.returns.get(node) : this.ofBuiltIn(node);
      default:
        return undefined;
    }
  }

  private ofBuiltIn({ path, args }: Call): string | undefined {
    const name = lastOf(path).key;
    const target = /^(try_)?convert$/.test(name) ? args[0] : /^(try_)?(cast|parse)$/.test(name) ? args[1] : undefined;
    if (target !== undefined) this.constants.push(target);
    if (target?.kind === "literal") return castType(target.text);
    if (name === "coalesce") return this.ofAll(args);
    if (KEEPS_TYPE.has(name)) return this.ofAll(args.slice(0, 1));
    return WIDENS.has(name) ? WIDER.get(this.ofAll(args.slice(0, 1)) ?? "") : RESULTS.get(name);
  }
}

/** The bytes in a row of the entry's last query, or null if any column's width is unknown. */
export function rowWidth(bound: Bound, types: TypeInference): number | null {
  const result = bound.steps.findLast((step) => step.result !== undefined)?.result;
  if (result === undefined || result.open) return null;
  // Every column is read, even after one of unknown width, so that `types` meets the same constants each time.
  const widths = result.columns.map((field) =>
    field.kind === "column" ? field.bytes : parseType(types.typeOf(field) ?? "").bytes,
  );
  return widths.reduce((total, bytes) => (total === null || bytes === null ? null : total + bytes), 0);
}
