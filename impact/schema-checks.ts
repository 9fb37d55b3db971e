import type { BoundStatement } from "../analysis/bound.ts";
import { objectKey } from "../analysis/paths.ts";
import { pathAt, tokensOf } from "../grammar/scanner.ts";
import { is, LParen, Name, RParen, type Token } from "../grammar/tokens.ts";
import type { NamedSource, Span } from "../grammar/tree.ts";
import type { Catalog, CatalogObject } from "../metadata/catalog.ts";
import { parseType } from "../metadata/sql-type.ts";
import type { Misfit } from "./checks.ts";

// What a statement relies on beside columns and modules. Scripts often leave these out, so only their loss counts.

function namedSources(root: Span): NamedSource[] {
  const nodes = new Set<object>([root]);
  for (const node of nodes)
    for (const value of "tokenType" in node ? [] : Object.values(node))
      if (typeof value === "object" && value !== null) nodes.add(value);
  return [...nodes].filter((node): node is NamedSource => "kind" in node && node.kind === "named");
}

/** The names in `INDEX (a, b)`, `INDEX = a` and `FORCESEEK (a (column))`. */
function hintedIndexes(tokens: readonly Token[]): Token[] {
  return tokens.flatMap(({ key }, at) => {
    if (key !== "index" && key !== "forceseek") return [];
    const rest = tokens.slice(at + (tokens[at + 1]?.text === "=" ? 2 : 1));
    if (rest[0]?.tokenType !== LParen) return tokens[at + 1]?.text === "=" ? rest.slice(0, 1) : [];
    return rest.slice(1, key === "index" ? rest.findIndex(({ tokenType }) => tokenType === RParen) : 2);
  });
}

function lackedBy(source: NamedSource, text: string, { name, record }: CatalogObject): Misfit[] {
  const indexes = new Set(record.constraints?.map((own) => own.name?.toLowerCase()));
  const lacked = hintedIndexes(tokensOf(text))
    .filter((token) => is(token, Name) && !indexes.has(token.key))
    .map(({ key, text: index }): Misfit => [`hint ${key}`, `${name} has no index ${index}, which a hint names.`, true]);
  if (source.temporal && record.history === undefined)
    lacked.push([`history ${name}`, `FOR SYSTEM_TIME needs system versioning, which ${name} does not have.`, true]);
  return lacked;
}

/** The lower-case names after each NEXT VALUE FOR. */
export function sequencesIn(text: string): string[] {
  const tokens = /\bnext\s+value\b/i.test(text) ? tokensOf(text) : [];
  return tokens.flatMap(({ key }, at) => {
    if (key !== "for" || tokens[at - 1]?.key !== "value") return [];
    return objectKey(pathAt(tokens, at + 1));
  });
}

export function unmetReliances({ node, text }: BoundStatement, catalog: Catalog): Misfit[] {
  // A catalog without procedures has no indexes or types either.
  if (!catalog.knowsRoutines) return [];
  // The names in a body are looked up when it runs, and not by the statement that creates it.
  if ("kind" in node && node.kind === "create-routine") return [];
  const sources = /\b(index|forceseek|system_time)\b/i.test(text) ? namedSources(node) : [];
  const types = "kind" in node && node.kind === "declare" ? node.variables.flatMap(({ type }) => type ?? []) : [];
  return [
    ...sources.flatMap((source) => {
      const table = catalog.find(objectKey(source.path));
      const own = text.slice(source.start - node.start, source.end - node.start);
      return table?.kind === "table" ? lackedBy(source, own, table) : [];
    }),
    ...sequencesIn(text).flatMap((key): Misfit[] => {
      const fate = catalog.whyMissing(key);
      return fate === undefined ? [] : [[`sequence ${key}`, fate]];
    }),
    ...types
      .filter((type) => type !== "cursor" && !parseType(type).isBuiltIn && catalog.findType(type) === undefined)
      .map((type): Misfit => [`type ${type}`, `There is no type ${type}.`, true]),
  ];
}
