import { type Catalog, CatalogObject, type Column } from "../../metadata/catalog.ts";
import { type Constraint, type Entity, entityKey, fullName } from "./dependencies.ts";
import { dependencyIndexOf } from "./dependency-index.ts";

/** Something in the schema that needs a column, a table or a module. */
export interface Dependent {
  /** Its name. A key, constraint or index has its bare name, or a phrase if the server was left to name it. */
  name: string;
  /** What it is: a kind of module or constraint, `computed column`, or `setting` for partitioning, a security policy and the like. */
  kind: string;
}

function dependentFor(entity: Entity | Constraint): Dependent {
  if (entity.kind !== "constraint")
    return { name: fullName(entity), kind: entity.kind === "column" ? "computed column" : entity.kind };
  const { kind, name = `${kind} of ${entity.table.name}` } = entity.record;
  return { name, kind: kind === "need" ? "setting" : kind };
}

/** All that needs an entity at any depth, whether or not anything uses that. */
export function dependentsOf(entity: Entity, catalog: Catalog): Dependent[] {
  const index = dependencyIndexOf(catalog);
  const own: Entity[] = entity instanceof CatalogObject ? [entity, ...entity.columns] : [entity];
  // A history table's column is dropped, renamed and retyped along with the current one.
  const past =
    entity.kind === "column" && catalog.find(entity.owner.record.history?.toLowerCase() ?? "")?.find(entity.key);
  if (past) own.push(past);
  const users = [...index.usersOf(own).keys()];
  const modules = new Set([
    ...(entity instanceof CatalogObject ? entity.triggers : []),
    ...users.map((user) => (user.kind === "column" && user.owner.kind !== "table" ? user.owner : user)),
  ]);
  modules.delete(entity);
  const referencing = new Set(
    [...own, ...users].flatMap((used) => index.on(entityKey(used)).map((edge) => edge.referencing)),
  );
  const constraints = [...referencing]
    .filter((entity) => entity.kind === "constraint")
    .sort((a, b) => a.table.record.id - b.table.record.id || a.position - b.position);
  return [...modules, ...constraints].map(dependentFor);
}

/** Whether a key, constraint, index, computed column or module needs a column, whether or not anything uses that. */
export const isNeeded = (column: Column): boolean =>
  dependencyIndexOf(column.owner.catalog)
    .on(entityKey(column))
    .some(({ how }) => how !== "column set");
