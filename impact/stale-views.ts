import { moduleSummaryOf } from "../analysis/access/module-summary.ts";
import type { Catalog, CatalogObject } from "../metadata/catalog.ts";

/** The tables and views whose columns a view's `*` passes on. */
function coveredBy(view: CatalogObject | undefined): string[] {
  const sources = view?.kind === "view" ? [...moduleSummaryOf(view, view.catalog).lineage.values()].flat() : [];
  return sources.flatMap(({ column, star }) => (star ? column.owner.name.toLowerCase() : []));
}

/** The views to refresh, in an order in which that can be done. `steps` says when the change last touched each object. */
export function staleViews(before: Catalog, after: Catalog, steps: ReadonlyMap<string, number>): string[] {
  const stale: string[] = [];
  const settled = new Map<string, number>();
  const columnsOf = (object: CatalogObject | undefined): string | undefined =>
    object?.columns.map(({ key }) => key).join("\n");
  /** The step at which an object's columns become what they will be. That of a stale view is still to come. */
  const settledAt = (key: string): number => {
    const known = settled.get(key);
    if (known !== undefined) return known;
    const own = steps.get(key) ?? 0;
    settled.set(key, own);
    const object = after.find(key);
    const covered = new Set([...coveredBy(object), ...(own === 0 ? coveredBy(before.find(key)) : [])]);
    const isStale = [...covered].some((inner) => {
      const isLater = settledAt(inner) > own || (own === 0 && !steps.has(inner));
      return (
        isLater && after.find(inner) !== undefined && columnsOf(before.find(inner)) !== columnsOf(after.find(inner))
      );
    });
    if (object === undefined || !isStale) return own;
    stale.push(object.name);
    settled.set(key, Number.POSITIVE_INFINITY);
    return Number.POSITIVE_INFINITY;
  };
  for (const { name, kind } of after.objects) if (kind === "view") settledAt(name.toLowerCase());
  return stale;
}
