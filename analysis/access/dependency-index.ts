import { type Catalog, CatalogObject, type Column } from "../../metadata/catalog.ts";
import type { Effects } from "./effects.ts";
import { computedEffects, type Module, membersOf, moduleSummaryOf, modulesOf } from "./module-summary.ts";

/** A table, a module, or a column of a table or a view. */
export type Node = Module | Column;

export const fullName = (node: Node): string =>
  node.kind === "column" ? `${node.owner.name}.${node.name}` : node.name;

function usedBy({ touches, sources, targets, functions, procedures, writes }: Effects): Node[] {
  const written = writes.flatMap(({ object, verb, columns, firesTriggers }) => {
    const tables = new Set([object]);
    for (const table of tables)
      for (const inner of table.kind === "view" ? moduleSummaryOf(table, table.catalog).from : []) tables.add(inner);
    const triggers = firesTriggers ? [...tables].flatMap((table) => table.triggersOn(verb)) : [];
    return [object, ...columns.map(({ column }) => column), ...triggers];
  });
  return [...touches.map(({ column }) => column), ...sources, ...targets, ...functions, ...procedures, ...written];
}

/** Who uses what directly, throughout a catalog. */
export class Graph {
  private readonly users = new Map<Node, Set<Node>>();

  constructor(catalog: Catalog) {
    for (const module of modulesOf(catalog)) {
      const { effects, lineage } = moduleSummaryOf(module, catalog);
      this.link(module, usedBy(effects));
      // A view fails as a whole without a column that it names, but a `*` only passes columns on.
      for (const [key, sources] of lineage) {
        const own = module instanceof CatalogObject ? module.find(key) : undefined;
        for (const { column, star } of sources) this.link(star && own !== undefined ? own : module, [column]);
      }
    }
    for (const { record, columns } of catalog.objects.filter(({ record }) => record.computed ?? record.traits))
      for (const column of record.kind === "table" ? columns : [])
        this.link(column, [...usedBy(computedEffects(column)), ...membersOf(column)]);
  }

  /** All that use some nodes at any depth, nearest first, each with the node that it uses on the way. */
  usersOf(nodes: Iterable<Node>): Map<Node, Node> {
    const found = new Map<Node, Node>();
    const queue = new Set(nodes);
    for (const used of queue)
      for (const user of this.users.get(used) ?? []) {
        if (!queue.has(user)) found.set(user, used);
        queue.add(user);
      }
    return found;
  }

  private link(user: Node, used: readonly Node[]): void {
    for (const node of used) this.users.set(node, (this.users.get(node) ?? new Set<Node>()).add(user));
  }
}
