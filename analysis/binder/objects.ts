import type { ProcedureTest } from "../../grammar/rules/statements.ts";
import type { Fault } from "../../grammar/skip.ts";
import { didYouMean, shorten } from "../../grammar/text.ts";
import { is, Literal, Variable } from "../../grammar/tokens.ts";
import { lastOf, type Name, type Path, pathText } from "../../grammar/tree.ts";
import type { Catalog, CatalogObject } from "../../metadata/catalog.ts";
import type { RoutineRecord } from "../../metadata/document.ts";
import { releaseOf } from "../../metadata/releases.ts";
import { SCALAR_FUNCTIONS } from "../builtins.ts";
import { BindError, warningOf } from "../diagnostics.ts";
import { isPrivate, isSystem, isTemporary, objectKey, partAt } from "../paths.ts";
import type { Binding } from "./binding.ts";
import { MissingName } from "./scope.ts";

export type Wanted = "table" | "table function" | "scalar function";

function fits({ kind }: Pick<CatalogObject, "kind">, wanted: Wanted): boolean {
  return kind === wanted || (wanted === "table" && kind === "view");
}

/** Any word may be a procedure's name, but one that is followed by no value is more likely a mistake. */
export function procedureTest(catalog: Catalog): ProcedureTest {
  return (path, next) =>
    catalog.findRoutine(objectKey(path)) !== undefined ||
    partAt(path, 2) === "dbo" ||
    ((is(next, Literal) || next.tokenType === Variable) &&
      didYouMean(lastOf(path).key, ["select", "set", "print", "exec"]) === undefined);
}

/** Looks a name up in the catalog, whatever database stands in front of it. */
export function findObject(binding: Binding, path: Path): CatalogObject | undefined {
  const { catalog } = binding.bound;
  const { key } = lastOf(path);
  binding.lookups?.add(key);
  if (path.length === 1)
    return (
      (binding.ownSchema === undefined ? undefined : catalog.find(`${binding.ownSchema}.${key}`)) ?? catalog.find(key)
    );
  if (isPrivate(path)) return undefined;
  let database = partAt(path, 3);
  let object = catalog.find(objectKey(path));
  if (!catalog.bundled) return object;
  // CasJobs lets a release stand where the schema would: `DR7.PhotoObj`.
  if (object === undefined && path.length === 2 && releaseOf(partAt(path, 2)) !== undefined) {
    database = partAt(path, 2);
    object = catalog.find(key);
  }
  const release = database === "" ? undefined : releaseOf(database);
  if (release !== undefined && release !== releaseOf(catalog.name)) binding.bound.namesOtherRelease = true;
  return object;
}

function hintFor(catalog: Catalog, path: Path, wanted: Wanted): string | undefined {
  const gone = catalog.whyMissing(objectKey(path));
  if (gone !== undefined) return gone;
  const names = catalog.namesOf(wanted);
  const elsewhere = names.inSchema(lastOf(path).key);
  if (elsewhere !== undefined) return `Did you mean ${elsewhere}?`;
  const builtIn = wanted === "scalar function" && path.length === 1 ? SCALAR_FUNCTIONS : [];
  return names.didYouMean(objectKey(path), builtIn);
}

/** The fault for a synonym of a four-part name. */
export function remoteSynonym({ lists }: Catalog, path: Path): Fault | undefined {
  const [name, target] = lists.remoteSynonyms?.find(([own]) => own.toLowerCase() === objectKey(path)) ?? [];
  if (name === undefined) return undefined;
  return new BindError("remote-synonym", [name, target as string], (path[0] as Name).start);
}

function missingObject(binding: Binding, path: Path, wanted: Wanted, other: CatalogObject | undefined): Fault {
  const { catalog } = binding.bound;
  const { start } = path[0] as Name;
  const name = shorten(pathText(path));
  if (wanted !== "scalar function" && (isTemporary(path) || isPrivate(path)))
    return new BindError("temp-table", [name], start);
  if (isSystem(path)) return new BindError("system-object", [name], start);
  const search: MissingName["search"] = {
    name: objectKey(path),
    hint: () => (other === undefined ? hintFor(catalog, path, wanted) : `${other.name} is a ${other.kind}.`),
    releases: (names) => names.having(objectKey(path), (object) => fits(object, wanted)),
  };
  return wanted === "table"
    ? new MissingName("unknown-table", [name, catalog.name], start, search)
    : new MissingName("unknown-function", [name, catalog.name, wanted], start, search);
}

/** Whether a name is in another database than the one that the user named. */
export function isElsewhere(binding: Binding, path: Path): boolean {
  const { database } = binding;
  const named = partAt(path, 3) || (binding.usedDatabase() ?? "");
  return database !== undefined && named !== "" && named !== database && !isSystem(path) && !isTemporary(path);
}

export function noteDatabase(binding: Binding, path: Path): void {
  if (path.length === 3 && !isSystem(path) && !isTemporary(path)) binding.databases.add((path[0] as Name).text);
}

export function findProcedure({ bound, ownSchema, lookups }: Binding, path: Path): RoutineRecord | undefined {
  lookups?.add(lastOf(path).key);
  const own =
    path.length === 1 && ownSchema !== undefined
      ? bound.catalog.findRoutine(`${ownSchema}.${lastOf(path).key}`)
      : undefined;
  const routine = own ?? bound.catalog.findRoutine(objectKey(path));
  return routine?.kind === "procedure" ? routine : undefined;
}

/** The catalog's object for a name. Under --lenient, undefined stands for an opaque one. */
export function resolveObject(binding: Binding, path: Path, wanted: Wanted): CatalogObject | undefined {
  const { start } = path[0] as Name;
  let local = path;
  if (path.length <= 3 && isElsewhere(binding, path)) {
    binding.tolerate(new BindError("other-database", [shorten(pathText(path))], start));
    return undefined;
  }
  if (path.length > 3) {
    binding.tolerate(new BindError("linked-server", [shorten(pathText(path))], start), "resolved-locally");
    local = findObject(binding, path.slice(-3)) === undefined && !isSystem(path) ? path.slice(-1) : path.slice(-3);
  }
  noteDatabase(binding, local);
  const object = findObject(binding, local);
  if (object !== undefined && fits(object, wanted)) {
    if (object.record.incomplete && binding.purpose !== "definition" && !binding.followsCalls)
      binding.warn(warningOf("partly-known", object.name));
    return object;
  }
  if (binding.followsCalls && isSystem(local)) binding.serverCall ??= binding.base + start;
  else binding.tolerate(remoteSynonym(binding.bound.catalog, local) ?? missingObject(binding, local, wanted, object));
  return undefined;
}
