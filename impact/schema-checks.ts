import type { BoundStatement } from "../analysis/bound.ts";
import { objectKey } from "../analysis/paths.ts";
import type { NamedSource } from "../grammar/tree.ts";
import { findAll } from "../grammar/walk.ts";
import type { Catalog, CatalogObject } from "../metadata/catalog.ts";
import { parseType } from "../metadata/sql-type.ts";
import type { Misfit } from "./checks.ts";

// What a statement relies on beside columns and modules. Scripts often leave these out, so only their loss counts.

function lackedBy(source: NamedSource, { name, record }: CatalogObject): Misfit[] {
  const indexes = new Set(record.constraints?.map((own) => own.name?.toLowerCase()));
  const lacked = (source.indexHints ?? [])
    .filter(({ key }) => !indexes.has(key))
    .map(({ key, text: index }): Misfit => [`hint ${key}`, `${name} has no index ${index}, which a hint names.`, true]);
  if (source.temporal && record.history === undefined)
    lacked.push([`history ${name}`, `FOR SYSTEM_TIME needs system versioning, which ${name} does not have.`, true]);
  return lacked;
}

export function unmetReliances({ node }: BoundStatement, catalog: Catalog): Misfit[] {
  // A catalog without procedures has no indexes or types either.
  if (!catalog.knowsRoutines) return [];
  // The names in a body are looked up when it runs, and not by the statement that creates it.
  if ("kind" in node && node.kind === "create-routine") return [];
  const sources = findAll(node, "named");
  const types = "kind" in node && node.kind === "declare" ? node.variables.flatMap(({ type }) => type ?? []) : [];
  return [
    ...sources.flatMap((source) => {
      const table = catalog.find(objectKey(source.path));
      return table?.kind === "table" ? lackedBy(source, table) : [];
    }),
    ...findAll(node, "method").flatMap(({ sequence }): Misfit[] => {
      const key = sequence ? objectKey(sequence) : "";
      const fate = catalog.whyMissing(key);
      return fate === undefined ? [] : [[`sequence ${key}`, fate]];
    }),
    ...types
      .filter((type) => type !== "cursor" && !parseType(type).isBuiltIn && catalog.findType(type) === undefined)
      .map((type): Misfit => [`type ${type}`, `There is no type ${type}.`, true]),
  ];
}
