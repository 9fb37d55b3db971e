import { Identifier, Token } from "../../grammar/tokens.ts";
import { lastOf } from "../../grammar/tree.ts";
import type { Change, Write } from "../../grammar/write-tree.ts";
import type { Relation, Step } from "../bound.ts";
import type { Binding } from "./binding.ts";
import { listedTarget, noteWrite } from "./changed-tables.ts";
import { bindAll, bindExpression } from "./expressions.ts";
import { bindItems, bindQuery } from "./queries.ts";
import { Rowset } from "./relations.ts";
import type { Scope, Source } from "./scope.ts";
import { bindFrom } from "./sources.ts";

interface Target {
  readonly target: Source;
  /** What the write's expressions see. */
  readonly scope: Scope;
}

function bindTarget(binding: Binding, outer: Scope, write: Write): Target {
  const from = write.kind === "change" ? write.from : [];
  const listed = write.kind === "change" ? listedTarget(write) : undefined;
  if (listed !== undefined) {
    const scope = bindFrom(binding, outer, from);
    const name = listed.alias ?? (listed.kind === "named" ? lastOf(listed.path) : undefined);
    // Only a PIVOT can hide the listed source.
    return { target: scope.sources.find((source) => source.name === name) ?? (scope.sources[0] as Source), scope };
  }
  const own = bindFrom(binding, outer, [write.target]);
  const { sources } = bindFrom(binding, own, from);
  return { target: own.sources[0] as Source, scope: { sources: [...own.sources, ...sources], outer } };
}

/** Binds what an UPDATE, DELETE or MERGE reads. */
export function bindChange(binding: Binding, outer: Scope, change: Change): Target {
  const { target, scope } = bindTarget(binding, outer, change);
  for (const condition of [change.on, change.where, ...change.actions.map((action) => action.condition)])
    if (condition !== undefined) bindExpression(binding, scope, condition, "W", undefined);
  for (const action of change.actions) {
    if (action.verb === "insert")
      bindAll(binding, { sources: scope.sources.slice(1), outer: scope }, action.rows.flat(), "W");
    if (action.verb === "update") for (const { values } of action.assignments) bindAll(binding, scope, values, "W");
  }
  return { target, scope };
}

/** `inserted` and `deleted` have the target's columns. */
function outputScope({ target, scope }: Target): Scope {
  const sources = ["inserted", "deleted"].map((key) => ({
    name: new Token(Identifier, target.name.start, target.name.end, key, key),
    schema: undefined,
    hidden: undefined,
    relation: target.relation,
  }));
  return { sources: scope.sources, outer: { sources, outer: scope.outer } };
}

/** Binds a write that stands in a FROM clause, and gives the rows of its OUTPUT. */
export function bindNestedWrite(binding: Binding, outer: Scope, write: Write): Relation {
  noteWrite(binding.bound.steps.at(-1) as Step, write);
  const target = write.kind === "change" ? bindChange(binding, outer, write) : bindTarget(binding, outer, write);
  if (write.kind === "insert") {
    bindAll(binding, outer, write.rows.flat(), "W");
    if (write.source?.kind === "query")
      binding.readAll(write.source.start, bindQuery(binding, outer, write.source.query, "outer").columns, "W");
  }
  const returned = write.outputs.find(({ into }) => into === undefined);
  return returned === undefined ? new Rowset([]) : bindItems(binding, outputScope(target), returned.items);
}
