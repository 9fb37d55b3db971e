import type { Fault } from "../../grammar/skip.ts";
import { didYouMean, shorten } from "../../grammar/text.ts";
import { type ColumnTrait, lastOf, type Name, type Path, pathText } from "../../grammar/tree.ts";
import { CatalogObject } from "../../metadata/catalog.ts";
import type { ReleaseNames } from "../../metadata/release-names.ts";
import type { BundledName } from "../../metadata/releases.ts";
import { type Field, originOf, type Relation } from "../bound.ts";
import { BindError, type ErrorRule, type ErrorSubject } from "../diagnostics.ts";
import { UNDEFINED_TEMP, UNKNOWN } from "./relations.ts";

/** A table in a FROM clause, under the name that the query knows it by. */
export interface Source {
  readonly name: Name;
  /** The schema that may stand before the name. An alias has none. */
  readonly schema: string | undefined;
  /** The table's own name, where an alias hides it. */
  readonly hidden: Name | undefined;
  readonly relation: Relation;
}

export interface Scope {
  readonly sources: readonly Source[];
  readonly outer: Scope | undefined;
}

export const NO_SCOPE: Scope = { sources: [], outer: undefined };

/** A name that the catalog lacks, and that another release might have. */
export class MissingName<Id extends ErrorRule = ErrorRule> extends BindError<Id> {
  readonly search: NameSearch;

  constructor(rule: Id, subject: ErrorSubject<Id>, offset: number, search: NameSearch) {
    super(rule, subject, offset);
    this.search = search;
  }

  /** The subject holds the catalog's name, which must not count. */
  override get key(): string {
    return `${this.code} ${this.search.name.toLowerCase()}`;
  }

  override get hint(): string | undefined {
    return this.search.hint();
  }
}

/** Where else to look for a name. That reads whole catalogs, so it waits until somebody wants the hint. */
interface NameSearch {
  readonly name: string;
  hint(): string | undefined;
  releases?(names: ReleaseNames): readonly BundledName[];
}

function visibleSources(scope: Scope | undefined): Source[] {
  const sources: Source[] = [];
  for (let level = scope; level !== undefined; level = level.outer) sources.push(...level.sources);
  return sources;
}

/** The source that the first `length` parts of a path name: `alias`, `schema.table` or `db.schema.table`. */
export function findSource(scope: Scope | undefined, path: Path, length: number): Source | undefined {
  const { key } = path[length - 1] as Name;
  const schema = length > 1 ? (path[length - 2] as Name).key || "dbo" : undefined;
  for (let level = scope; level !== undefined; level = level.outer) {
    for (const source of level.sources) {
      if (source.name.key === key && (schema === undefined || source.schema === schema)) return source;
    }
  }
  return undefined;
}

export function unknownSource(scope: Scope | undefined, qualifier: Path): Fault {
  const sources = visibleSources(scope);
  const { key, text } = lastOf(qualifier);
  const aliased = sources.find((source) => source.hidden?.key === key);
  const hint =
    aliased === undefined
      ? didYouMean(
          text,
          sources.map((source) => source.name.text),
        )
      : `Its alias hides it: write ${aliased.name.text}.`;
  return new BindError("unknown-qualifier", [pathText(qualifier)], (qualifier[0] as Name).start, hint);
}

function unknownColumn(name: Name, start: number, sources: readonly Source[]): Fault {
  const tables = shorten(sources.map((source) => (source.hidden ?? source.name).text).join(", "), 120);
  const names = (): string[] => sources.flatMap(({ relation }) => relation.columns.map((column) => column.name ?? ""));
  const owners = sources.flatMap(({ relation }) =>
    relation instanceof CatalogObject ? relation.name.toLowerCase() : [],
  );
  return new MissingName("unknown-column", [name.text, tables], start, {
    name: `${name.text} ${tables}`,
    hint: () => didYouMean(name.text, names()),
    releases: (all) => owners.flatMap((owner) => all.having(owner, (object) => object.hasColumn(name.key))),
  });
}

/** Looks an unqualified name up in the innermost scope first, then outward. */
export function findColumn(scope: Scope | undefined, name: Name): Field | undefined {
  let besideTemp = false;
  for (let level = scope; level !== undefined; level = level.outer) {
    let found: Field | undefined;
    let owner: Source | undefined;
    let open = false;
    for (const source of level.sources) {
      const field = source.relation.find(name.key);
      if (field === undefined) open ||= source.relation.open === true && source.relation !== UNDEFINED_TEMP;
      else if (owner === undefined) {
        found = field;
        owner = source;
      } else {
        const [first, second] = [owner.name.text, source.name.text];
        const hint = `Write ${first}.${name.text} or ${second}.${name.text}.`;
        throw new BindError("ambiguous-column", [name.text, first, second], name.start, hint);
      }
    }
    if (found !== undefined) return found;
    // An opaque table may own the name, so an outer table must not be credited with it.
    if (open) return UNKNOWN;
    besideTemp ||= level.sources.some(({ relation }) => relation === UNDEFINED_TEMP);
  }
  return besideTemp ? UNKNOWN : undefined;
}

/** A property of a spatial column, such as `location.Lat`, reads that column. */
function spatialOwner(scope: Scope | undefined, path: Path): Field | undefined {
  const column = path[path.length - 2] as Name;
  const field =
    path.length === 2 ? findColumn(scope, column) : findSource(scope, path, path.length - 2)?.relation.find(column.key);
  // A computed column's type is not known here, so there the property's name must leave no doubt.
  const type = field === undefined ? undefined : (originOf(field) ?? field).type;
  const spatial = type
    ? type === "geography" || type === "geometry"
    : /^(lat|long|stx|sty|stsrid|hasz|hasm)$/.test(lastOf(path).key);
  return spatial ? field : undefined;
}

const PSEUDO_COLUMNS = new Map<string, ColumnTrait | undefined>([
  ["$identity", "identity"],
  ["identitycol", "identity"],
  ["$rowguid", "rowguid"],
  ["rowguidcol", "rowguid"],
  ...["$action", "$node_id", "$edge_id", "$from_id", "$to_id", "%%physloc%%", "%%lockres%%", "%%rowdump%%"].map(
    (key) => [key, undefined] as const,
  ),
]);

/** `$IDENTITY` and `$ROWGUID` stand for a column. `$action`, a graph's ids and a row's place stand for none of the user's. */
function pseudoColumn(sources: readonly Source[], { key }: Name): Field | undefined {
  if (!PSEUDO_COLUMNS.has(key)) return undefined;
  const trait = PSEUDO_COLUMNS.get(key);
  if (trait === undefined) return UNKNOWN;
  return sources.flatMap(({ relation }) => relation.columns).find((field) => originOf(field)?.traits.includes(trait));
}

export function resolveColumn(scope: Scope | undefined, path: Path): Field {
  const name = lastOf(path);
  if (path.length === 1) {
    const field = findColumn(scope, name) ?? pseudoColumn(scope?.sources ?? [], name);
    if (field === undefined) throw unknownColumn(name, name.start, visibleSources(scope));
    return field;
  }
  const source = findSource(scope, path, path.length - 1);
  const field =
    source === undefined ? spatialOwner(scope, path) : (source.relation.find(name.key) ?? pseudoColumn([source], name));
  if (field !== undefined) return field;
  if (source === undefined) throw unknownSource(scope, path.slice(0, -1));
  if (source.relation.open) return UNKNOWN;
  throw unknownColumn(name, (path[0] as Name).start, [source]);
}
