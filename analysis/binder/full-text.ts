import { FULL_TEXT_INDEX } from "../../grammar/definition-tree.ts";
import type { Expression } from "../../grammar/tree.ts";
import { CatalogObject } from "../../metadata/catalog.ts";
import type { Field, Relation } from "../bound.ts";
import { warningOf } from "../diagnostics.ts";
import type { Binding } from "./binding.ts";
import { relationsBehind } from "./relations.ts";
import { findSource, type Scope, unknownSource } from "./scope.ts";

function indexedColumns(relation: Relation): Field[] {
  if (!(relation instanceof CatalogObject)) return [];
  const index = relation.record.constraints?.find(({ name }) => name === FULL_TEXT_INDEX);
  return index?.columns.flatMap((name) => relation.find(name.toLowerCase()) ?? []) ?? [];
}

/** Where a full-text search has a star in place of columns, it reads those of the full-text index. */
export function bindSearchedStar(binding: Binding, scope: Scope, node: Expression | undefined): void {
  if (!binding.followsCalls || node?.kind !== "literal" || node.type !== "keyword" || node.text !== "*") return;
  const { qualifier } = node;
  const named = qualifier && findSource(scope, qualifier, qualifier.length);
  if (qualifier !== undefined && named === undefined) throw unknownSource(scope, qualifier);
  const sources = named === undefined ? scope.sources : [named];
  const columns = sources.flatMap(({ relation }) => relationsBehind(relation)).flatMap(indexedColumns);
  binding.readAll(node.start, columns, "W");
  if (columns.length > 0) return;
  const tables = sources.map(({ name, hidden }) => (hidden ?? name).text).join(", ");
  binding.warn(warningOf("no-full-text-index", tables));
}
