import type { Entity } from "../../analysis/access/dependencies.ts";
import { didYouMean, shorten } from "../../grammar/text.ts";
import { moduleIn } from "../../impact/catalog-comparison.ts";
import type { Catalog, CatalogObject } from "../../metadata/catalog.ts";
import { InputError } from "../../metadata/errors.ts";
import { objectIn, partsIn } from "../../metadata/names.ts";

const MAX_SUGGESTED = 5;

/** The table in front of a name's last part: `Orders` in `dbo.Orders.paid`. */
const ownerOf = (parts: readonly string[], catalog: Catalog): CatalogObject | undefined =>
  parts.length < 2 ? undefined : catalog.find(objectIn(parts.slice(0, -1)).toLowerCase());

/** The column, table or module that a name stands for. An object comes before a column. */
export function findSubject(name: string, catalog: Catalog): Entity | undefined {
  const parts = partsIn(name);
  const column = ownerOf(parts, catalog)?.find(parts.at(-1)?.toLowerCase() ?? "");
  const module = moduleIn(catalog, objectIn(parts));
  return parts.length > 2 ? (column ?? module) : (module ?? column);
}

export function noSuchSubject(name: string, catalog: Catalog): InputError {
  const parts = partsIn(name);
  const last = parts.at(-1) ?? "";
  const owner = ownerOf(parts, catalog);
  const names = [...catalog.objects, ...catalog.routines].map((object) => object.name);
  const columns = (owner === undefined ? catalog.objects : [owner]).flatMap((table) =>
    table.record.columns.map(([column]) => `${table.name}.${column}`),
  );
  const withoutDbo = parts.filter((part) => part.toLowerCase() !== "dbo");
  const ending = `.${withoutDbo.join(".").toLowerCase()}`;
  const longer = [...names, ...columns].filter((candidate) => candidate.toLowerCase().endsWith(ending));
  const hint =
    catalog.whyMissing(objectIn(parts).toLowerCase()) ??
    (longer.length > 0
      ? `Did you mean ${longer.slice(0, MAX_SUGGESTED).join(" or ")}?`
      : (didYouMean(owner === undefined ? ending.slice(1) : `${owner.name}.${last}`, [...names, ...columns]) ??
        didYouMean(last, new Set(columns.map((column) => column.slice(column.lastIndexOf(".") + 1)))) ??
        "Give a table, a module, or a column as Table.column."));
  const lacks =
    owner === undefined
      ? `${catalog.name} has nothing named ${shorten(name)}.`
      : `${owner.name} has no column ${shorten(last)}.`;
  return new InputError(`${lacks} ${hint}`);
}
