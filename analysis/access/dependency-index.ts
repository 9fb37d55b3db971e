import type { Catalog, CatalogObject } from "../../metadata/catalog.ts";
import {
  type Constraint,
  computedDependencies,
  constraintDependencies,
  type Dependency,
  type Entity,
  entityKey,
  moduleDependencies,
} from "./dependencies.ts";
import { modulesOf } from "./module-summary.ts";

/** Who needs what, throughout a schema. `who`, the report's `needed` and `impact` all read it. */
export class DependencyIndex<Edge extends Dependency = Dependency> {
  private readonly byReferenced = new Map<string, Set<Edge>>();

  add(dependencies: readonly Edge[]): void {
    for (const dependency of dependencies) {
      const { referenced } = dependency;
      this.byReferenced.set(referenced, (this.byReferenced.get(referenced) ?? new Set<Edge>()).add(dependency));
    }
  }

  remove(dependencies: readonly Edge[]): void {
    for (const dependency of dependencies) this.byReferenced.get(dependency.referenced)?.delete(dependency);
  }

  /** The direct dependencies on something, by its key. */
  on(key: string): Edge[] {
    return [...(this.byReferenced.get(key) ?? [])];
  }

  /** The modules and columns that use some entities at any depth, nearest first, each with the entity that it uses on the way. */
  usersOf(entities: Iterable<Entity>): Map<Entity, Entity> {
    const found = new Map<Entity, Entity>();
    const queue = new Set(entities);
    for (const used of queue)
      for (const { referencing } of this.on(entityKey(used))) {
        if (referencing.kind === "constraint" || queue.has(referencing)) continue;
        found.set(referencing, used);
        queue.add(referencing);
      }
    return found;
  }
}

const indexes = new WeakMap<Catalog, DependencyIndex>();

function constraintsOf(table: CatalogObject): Constraint[] {
  const { constraints = [], needs = [] } = table.record;
  const records = [...constraints, ...needs.map(([name, columns]) => ({ kind: "need", name, columns }) as const)];
  return records.map((record, position) => ({ kind: "constraint", table, record, position }));
}

/** A catalog's index is made on first use, which binds every module, and is kept for as long as the catalog is. */
export function dependencyIndexOf(catalog: Catalog): DependencyIndex {
  const known = indexes.get(catalog);
  if (known !== undefined) return known;
  const index = new DependencyIndex();
  for (const module of modulesOf(catalog)) index.add(moduleDependencies(module, catalog));
  for (const table of catalog.objects) if (table.kind === "table") index.add(computedDependencies(table));
  for (const table of catalog.objects) index.add(constraintsOf(table).flatMap(constraintDependencies));
  indexes.set(catalog, index);
  return index;
}
