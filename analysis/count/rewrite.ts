import { fold } from "../../grammar/one-line.ts";
import { firstWhere } from "../../grammar/parse.ts";
import { Fault } from "../../grammar/skip.ts";
import {
  assignsVariables,
  type Expression,
  firstSelect,
  lastOf,
  type OrderBy,
  type Query,
  type Select,
  type Span,
} from "../../grammar/tree.ts";
import type { Bound, Field, Relation, Step } from "../bound.ts";

interface Edit extends Span {
  readonly text: string;
}

export const noCount = (reason: string, offset = 0): Fault =>
  new Fault("no-count", `There is no count query: ${reason}.`, offset);

const removal = ({ start, end }: Span): Edit => ({ start, end, text: "" });
const itemsSpan = ({ items }: Select): Span => ({ start: items[0]?.start ?? 0, end: items.at(-1)?.end ?? 0 });

/** A query and the queries that are its branches, at any depth. */
function nestedQueries(query: Query): Query[] {
  return [query, ...query.branches.flatMap(({ body }) => (body.kind === "query" ? nestedQueries(body) : []))];
}

function soleSelect({ branches }: Query): Select | undefined {
  return branches.length === 1 && branches[0]?.body.kind === "select" ? branches[0].body : undefined;
}

/** ORDER BY bears on the count only beside TOP or OFFSET, and is not allowed in a derived table otherwise. */
function keptOrder(query: Query): OrderBy | undefined {
  return query.orderBy?.paging.length || soleSelect(query)?.top !== undefined ? query.orderBy : undefined;
}

/** Whether a value is IDENTITY(), which needs the INTO, or NEXT VALUE FOR, which a derived table forbids. */
function numbersRows(value: Expression): boolean {
  if (value.kind === "method") return value.sequence !== undefined;
  return value.kind === "call" && lastOf(value.path).key === "identity";
}

function hasUsableNames(columns: readonly Field[]): boolean {
  return (
    columns.every(({ key }) => key !== undefined) && new Set(columns.map(({ key }) => key)).size === columns.length
  );
}

/** Rewrites one query, by edits to the user's own text, into one that counts its rows. */
export class CountRewriter {
  private readonly bound: Bound;
  private readonly step: Step;
  private readonly query: Query;
  private readonly aggregatesAt: readonly number[];
  private readonly queries: readonly Query[];
  private readonly selects: readonly Select[];

  constructor(bound: Bound, step: Step, query: Query) {
    this.bound = bound;
    this.step = step;
    this.query = query;
    this.aggregatesAt = bound.aggregates.toSorted((a, b) => a - b);
    this.queries = nestedQueries(query);
    this.selects = this.queries.flatMap(({ branches }) =>
      branches.flatMap(({ body }) => (body.kind === "select" ? body : [])),
    );
  }

  text({ start, end }: Span, edits: readonly Edit[] = []): string {
    const { sql, quotedIdentifier } = this.step.parsed;
    let text = "";
    let at = start;
    for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
      const before = sql.slice(at, edit.start);
      text +=
        edit.text === ""
          ? before.replace(/(?<![ \t])[ \t]+$/, "")
          : before + (/\s$/.test(before) ? "" : " ") + edit.text;
      at = edit.end;
      if (at < end && /[^\s,)]/.test(sql.charAt(at))) text += " ";
    }
    return fold(text + sql.slice(at, end), quotedIdentifier).trim();
  }

  rewrite(): string {
    const first = firstSelect(this.query);
    if (this.queries.some(({ forClause }) => forClause?.document))
      throw noCount("FOR XML and FOR JSON return a document");
    if (assignsVariables(first)) throw noCount("the query assigns to a variable");
    for (const level of this.queries) {
      const select = soleSelect(level);
      const onlyOrderAggregates =
        select !== undefined &&
        level.orderBy !== undefined &&
        keptOrder(level) === undefined &&
        this.aggregates(level.orderBy);
      if (
        onlyOrderAggregates &&
        select.groupBy === undefined &&
        !this.aggregates(itemsSpan(select)) &&
        level.orderBy.items.some((item) => item.kind === "call" && item.window === undefined)
      ) {
        throw noCount("only its ORDER BY makes it an aggregate");
      }
    }
    if (this.selects.length > 1 || !this.isPlain(first)) return this.wrap(first);
    return `select count_big(*) ${this.text({ start: first.into?.end ?? itemsSpan(first).end, end: first.end })}`.trimEnd();
  }

  private aggregates({ start, end }: Span): boolean {
    const { base } = this.step;
    return (
      (this.aggregatesAt[firstWhere(this.aggregatesAt, (at) => at >= base + start)] ?? Number.POSITIVE_INFINITY) <
      base + end
    );
  }

  /** Whether the SELECT returns one row for each row that passes its WHERE. */
  private isPlain(select: Select): boolean {
    const { distinct, top, groupBy, having } = select;
    return (
      !distinct &&
      !top &&
      !groupBy &&
      !having &&
      !this.aggregates(itemsSpan(select)) &&
      this.queries.every((level) => keptOrder(level) === undefined)
    );
  }

  private wrap(first: Select): string {
    const dropped = this.queries.flatMap((level) => [
      keptOrder(level) === undefined ? level.orderBy : undefined,
      level.forClause,
    ]);
    const edits = [...dropped, first.into].flatMap((span) => (span === undefined ? [] : removal(span)));
    const { columns, open } = this.step.result as Relation;
    const starred = first.items.some((item) => item.kind === "star");
    const renames =
      hasUsableNames(columns) && !(open && first.items.length + first.from.length > 2)
        ? []
        : starred
          ? (this.nameInPlace(first, columns) ?? this.narrow())
          : undefined;
    if (renames === undefined && open) throw noCount("the width of its star is unknown");
    const named = renames ?? [];
    const identities = first.items.flatMap((item) =>
      item.kind === "value" && numbersRows(item.value) ? item.value : [],
    );
    const constants = identities
      .filter(({ start }) => !named.some((edit) => edit.start <= start && start < edit.end))
      .map(({ start, end }) => ({ start, end, text: "1" }));
    const list = renames === undefined ? `(${columns.map((_, position) => `c${position + 1}`).join(", ")})` : "";
    return `select count_big(*) from (${this.text(this.query, [...edits, ...named, ...constants])}) t${list}`;
  }

  /** Gives aliases to the items beside a star, which works however wide the star really is. */
  private nameInPlace(select: Select, columns: readonly Field[]): Edit[] | undefined {
    const starFields = (node: Span): readonly Field[] | undefined =>
      this.bound.stars.find((star) => star.node === node)?.fields;
    const fromStars = select.items.flatMap((item) => starFields(item) ?? []);
    if (!hasUsableNames(fromStars) || this.step.result?.open) return undefined;
    const used = new Set(fromStars.map(({ key }) => key));
    const taken = new Set(columns.map(({ key }) => key));
    const edits: Edit[] = [];
    let position = 0;
    for (const item of select.items) {
      const key = columns[position]?.key;
      position += starFields(item)?.length ?? 1;
      if (item.kind === "star") continue;
      if (key === undefined || used.has(key)) {
        let name = `c${position}`;
        while (taken.has(name)) name += "_";
        edits.push({ start: item.start, end: item.end, text: `${this.text(item.value)} as ${name}` });
      }
      used.add(key);
    }
    return edits;
  }

  /** Replaces the select lists by a constant, where what they hold has no bearing on the count. */
  private narrow(): Edit[] | undefined {
    const compares = this.queries.some(({ branches }) => branches.some(({ operator }) => operator !== "union all"));
    if (
      compares ||
      this.selects.some(
        (select) => select.distinct || (select.groupBy === undefined && this.aggregates(itemsSpan(select))),
      )
    )
      return undefined;
    const edits = this.selects.map((select) => ({ ...itemsSpan(select), text: "1 as c1" }));
    for (const level of this.queries) {
      const order = keptOrder(level);
      if (order === undefined || (soleSelect(level) !== undefined && !this.bound.ordersByOutput.includes(order)))
        continue;
      if (soleSelect(level)?.top?.withTies) return undefined;
      edits.push({ start: order.start, end: order.itemsEnd, text: "order by c1" });
    }
    return edits;
  }
}
