import { MAX_FROM_TABLES } from "../../grammar/limits.ts";
import { Fault } from "../../grammar/skip.ts";
import { detach } from "../../grammar/text.ts";
import {
  type Aliased,
  type JoinedSource,
  lastOf,
  type Name,
  type NamedSource,
  type Pivot,
  type TableSource,
  type Unpivot,
  type ValuesSource,
} from "../../grammar/tree.ts";
import { derived, type Field, type Relation, type SourceUse } from "../bound.ts";
import { FULL_TEXT_FUNCTIONS, REMOTE_FUNCTIONS, TABLE_FUNCTIONS } from "../builtins.ts";
import { BindError } from "../diagnostics.ts";
import { isTemporary, ownTableKey, schemaOf } from "../paths.ts";
import type { Binding } from "./binding.ts";
import {
  bindAll,
  bindExpression,
  bindFilter,
  bindMethodArguments,
  bindMethodTarget,
  callsMethod,
} from "./expressions.ts";
import { bindSearchedStar } from "./full-text.ts";
import { resolveObject } from "./objects.ts";
import { bindCommonTables, bindQuery } from "./queries.ts";
import { asTable, declaredTable, OPAQUE, Rowset, UNDEFINED_TEMP } from "./relations.ts";
import { NO_SCOPE, type Scope, type Source } from "./scope.ts";
import { bindNestedWrite } from "./writes.ts";

/** Binds a FROM clause and returns the scope that the rest of its SELECT sees. */
export function bindFrom(binding: Binding, outer: Scope, from: readonly TableSource[]): Scope {
  const sources: Source[] = [];
  for (const node of from) for (const source of bindSource(binding, outer, node)) add(sources, source);
  return { sources, outer };
}

function add(sources: Source[], source: Source): void {
  const { name, schema } = source;
  if (sources.length === MAX_FROM_TABLES) throw new BindError("too-many-tables", [], name.start);
  for (const other of sources) {
    if (
      other.name.key === name.key &&
      (other.schema === schema || other.schema === undefined || schema === undefined)
    ) {
      throw new BindError("duplicate-source", [name.text], name.start);
    }
  }
  sources.push(source);
}

function aliased(binding: Binding, alias: Name, relation: Relation): Source {
  binding.alias(alias);
  return { name: alias, schema: undefined, hidden: undefined, relation };
}

function subtable(binding: Binding, { alias, columnNames }: Aliased, relation: Relation): Source[] {
  return [aliased(binding, alias as Name, asTable(relation, alias as Name, columnNames))];
}

function bindSource(binding: Binding, outer: Scope, node: TableSource): Source[] {
  switch (node.kind) {
    case "named":
      return [bindNamed(binding, outer, node)];
    case "derived":
      return subtable(binding, node, bindQuery(binding, outer, node.query, "inner"));
    case "write":
      return subtable(binding, node, bindNestedWrite(binding, outer, node.write));
    case "values":
      return subtable(binding, node, bindValues(binding, outer, node));
    case "joined":
      return bindJoined(binding, outer, node);
  }
}

function bindNamed(binding: Binding, outer: Scope, node: NamedSource): Source {
  const { path, alias, columnNames } = node;
  const name = lastOf(path);
  const found = node.args === undefined ? bindTable(binding, node) : bindTableFunction(binding, outer, node);
  const relation = columnNames === undefined ? found : asTable(found, alias ?? name, columnNames);
  binding.mention(name, node.args === undefined ? "table" : "function");
  if (alias === undefined) {
    const inOwnSchema =
      binding.ownSchema !== undefined && found === binding.bound.catalog.find(`${binding.ownSchema}.${name.key}`);
    return { name, schema: inOwnSchema ? binding.ownSchema : schemaOf(path), hidden: undefined, relation };
  }
  binding.alias(alias);
  return { name: alias, schema: undefined, hidden: name, relation };
}

function bindTable(binding: Binding, node: NamedSource): Relation {
  const { path } = node;
  const common = path.length === 1 ? binding.commonTables?.get(lastOf(path).key) : undefined;
  if (common !== undefined) return common;
  if (binding.triggerTable !== undefined && path.length === 1 && /^(inserted|deleted)$/.test(lastOf(path).key))
    return binding.triggerTable;
  const { tables, views } = binding.locals;
  const key = tables.size + views.size > 0 && path.length < 4 ? ownTableKey(path) : "";
  const made = tables.get(key) ?? bindOwnView(binding, key, node.start);
  const own = binding.followsCalls && isTemporary(path) && (made ?? OPAQUE) === OPAQUE ? UNDEFINED_TEMP : made;
  const object = own === undefined ? resolveObject(binding, path, "table") : undefined;
  noteSource(binding, node, object);
  return own ?? object ?? OPAQUE;
}

function bindOwnView(binding: Binding, key: string, start: number): Relation | undefined {
  const { parsed, commonTables, locals } = binding;
  const view = locals.views.get(key);
  if (view === undefined) return undefined;
  const { query, path, columnNames } = view.statement;
  binding.countInner(query.end - query.start, start);
  // While it is being bound it is out of sight, so that it cannot be made of itself.
  locals.views.delete(key);
  binding.parsed = view.parsed;
  try {
    bindCommonTables(binding, query.with);
    return asTable(bindQuery(binding, NO_SCOPE, query.query, "inner"), lastOf(path), columnNames);
  } catch (thrown) {
    if (thrown instanceof Fault && view.parsed !== parsed) thrown.offset = start;
    throw thrown;
  } finally {
    locals.views.set(key, view);
    binding.parsed = parsed;
    binding.commonTables = commonTables;
  }
}

const named = (name: string): Pick<Name, "text" | "key"> => ({ text: name, key: name });

function bindTableFunction(binding: Binding, outer: Scope, node: NamedSource): Relation {
  const { path, args = [] } = node;
  const key = path.length === 1 ? lastOf(path).key : "";
  const inputs: Field[] = [];
  const builtIn = TABLE_FUNCTIONS.get(key);
  if (builtIn !== undefined) {
    bindAll(binding, outer, args, "W", inputs);
    const columns = key === "string_split" && args.length < 3 ? builtIn.slice(0, 1) : builtIn;
    const typed = node.declared ?? columns.map((name) => ({ name: named(name), type: "" }));
    return new Rowset(typed.map(({ name, type }) => derived(name, inputs, undefined, type)));
  }
  if (FULL_TEXT_FUNCTIONS.has(key)) return bindFullText(binding, outer, node);
  const onVariable = path.length > 1 && path[0]?.key.startsWith("@");
  if (onVariable || callsMethod(binding, outer, path)) {
    if (!onVariable) bindMethodTarget(binding, outer, path, "W", inputs);
    bindMethodArguments(binding, outer, lastOf(path), args, "W", undefined);
    return new Rowset([derived(named("node"), inputs, undefined, "xml")]);
  }
  // A file has no column of any database, so nothing is left out with it.
  if (binding.followsCalls && node.readsFile) return UNDEFINED_TEMP;
  if (REMOTE_FUNCTIONS.has(key)) binding.tolerate(new BindError("remote-rowset", [key], node.start));
  const object = REMOTE_FUNCTIONS.has(key) ? undefined : resolveObject(binding, path, "table function");
  noteSource(binding, node, object);
  bindAll(binding, outer, args, "F");
  return object ?? (node.declared === undefined ? OPAQUE : declaredTable(node.declared));
}

/** CONTAINSTABLE (table, column, …) searches a column of the table that it names. */
function bindFullText(binding: Binding, outer: Scope, node: NamedSource): Relation {
  const [table, ...rest] = node.args ?? [];
  if (table?.kind !== "column") throw new BindError("full-text-table", [], node.start);
  const scope = bindFrom(binding, outer, [
    { ...node, path: table.path, args: undefined, alias: undefined, columnNames: undefined },
  ]);
  const { feeding } = binding;
  if (binding.followsCalls) binding.feeding = binding.bound.tested;
  bindSearchedStar(binding, scope, rest[0]);
  bindAll(binding, scope, rest, "W");
  binding.feeding = feeding;
  return new Rowset([derived(named("key"), []), derived(named("rank"), [])]);
}

function bindValues(binding: Binding, outer: Scope, { rows, start }: ValuesSource): Relation {
  const columns = (rows[0] ?? []).map(() => derived(undefined, []));
  for (const row of rows) {
    if (row.length !== columns.length) throw new BindError("values-width", [], row[0]?.start ?? start);
    for (const [position, value] of row.entries())
      bindExpression(binding, outer, value, "W", columns[position]?.inputs);
  }
  return new Rowset(columns);
}

function bindJoined(binding: Binding, outer: Scope, node: JoinedSource): Source[] {
  let sources = bindSource(binding, outer, node.first);
  for (const step of node.steps) {
    // ON and APPLY see the tables joined so far, and not those beyond a comma.
    const scope: Scope = { sources, outer };
    if (step.kind === "pivot" || step.kind === "unpivot") {
      sources = [aliased(binding, step.alias, asTable(bindPivot(binding, scope, step), step.alias, undefined))];
    } else {
      for (const source of bindSource(binding, step.kind === "apply" ? scope : outer, step.source))
        add(sources, source);
      bindFilter(binding, scope, "on", step.on);
    }
  }
  return sources;
}

function bindPivot(binding: Binding, scope: Scope, step: Pivot | Unpivot): Relation {
  const { reads } = binding.bound;
  const firstRead = reads.length;
  bindAll(binding, scope, step.kind === "pivot" ? [step.aggregate, step.column] : step.columns, "W");
  const consumed = new Set(reads.slice(firstRead).map((read) => read.field));
  const kept = scope.sources.flatMap(({ relation }) => relation.columns.filter((column) => !consumed.has(column)));
  const open = scope.sources.some(({ relation }) => relation.open);
  binding.countColumns(kept.length, step.alias.start);
  if (step.kind === "unpivot")
    return new Rowset([...kept, derived(step.value, [...consumed]), derived(step.label, [])], open);
  for (const { key } of step.values) binding.locals.pivoted.add(detach(key));
  // PIVOT groups by every column that it does not consume.
  binding.readAll(step.alias.start, kept, "W");
  return new Rowset([...kept, ...step.values.map((name) => derived(name, []))], open);
}

function noteSource({ bound, base }: Binding, node: NamedSource, object: SourceUse["object"]): void {
  bound.sources.push({ at: base + node.start, step: bound.steps.at(-1), node, object, written: false });
}
