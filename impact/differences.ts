import { fullName } from "../analysis/access/dependencies.ts";
import { shorten } from "../grammar/text.ts";
import type { Catalog, Column } from "../metadata/catalog.ts";
import { parseType } from "../metadata/sql-type.ts";
import type { PositionalList, Signature } from "./signature.ts";

// How two signatures of one entry or module differ.

const MAX_LISTED = 6;

const listed = (names: readonly string[]): string =>
  `${names
    .slice(0, MAX_LISTED)
    .map((name) => shorten(name || "an unnamed column"))
    .join(", ")}${names.length > MAX_LISTED ? ` and ${names.length - MAX_LISTED} more` : ""}`;

export const twinOf = ({ owner, key }: Column, catalog: Catalog): Column | undefined =>
  catalog.find(owner.name.toLowerCase())?.find(key);

/** The first failure that was not there before, in its statement or in any that the change replaced. */
export function newFailure(before: Signature | undefined, after: Signature): string | undefined {
  const replaced = [...(before ?? [])].flatMap(([text, { failures }]) => (after.has(text) ? [] : failures));
  for (const [text, { failures }] of after) {
    const earlier = before?.get(text);
    if (earlier?.isStopped) continue;
    const known = new Set((earlier?.failures ?? replaced).map(({ key }) => key));
    const failure = failures.find(
      ({ key, onlyIfRanBefore }) => !known.has(key) && (earlier !== undefined || !onlyIfRanBefore),
    );
    if (failure !== undefined) return failure.describe();
  }
  return undefined;
}

const LIST_NAMES = {
  result: "The result",
  "insert-target": "The row that the INSERT fills",
  "insert-source": "The row that the INSERT takes",
};

function listChange(was: readonly string[], { kind, names: is, given }: PositionalList): string | undefined {
  const lower = (names: readonly string[]): string[] => names.map((name) => name.toLowerCase());
  const [old, now] = [lower(was), lower(is)];
  if (kind === "parameters") {
    // A parameter that is only renamed still takes the same value.
    const at = old.slice(0, given).findIndex((name, place) => name !== now[place] && now.includes(name));
    return at < 0 ? undefined : `The argument for ${was[at]} now goes to ${is[at] ?? "no parameter"}.`;
  }
  if (old.join("\n") === now.join("\n")) return undefined;
  const [had, has] = [new Set(old), new Set(now)];
  const gained = is.filter((name) => !had.has(name.toLowerCase()));
  const lost = was.filter((name) => !has.has(name.toLowerCase()));
  const parts = [
    gained.length > 0 ? `gains ${listed(gained)}` : [],
    lost.length > 0 ? `loses ${listed(lost)}` : [],
  ].flat();
  return `${LIST_NAMES[kind]} ${parts.join(" and ") || (old.length === now.length ? "has its columns in another order" : "has another number of columns")}.`;
}

/** Columns that are gone, in whose place others are new, are taken to be the same ones under other names. */
function isRebound(was: readonly Column[], is: readonly Column[], before: Catalog, after: Catalog): boolean {
  const baseTwin = (column: Column, catalog: Catalog): Column | undefined => {
    const twin = twinOf(column, catalog);
    return twin?.owner.kind === "table" ? twin : undefined;
  };
  if (was.length === 0 || is.length === 0 || [...was, ...is].some(({ owner }) => owner.kind !== "table")) return false;
  const leaves = (from: readonly Column[], to: readonly Column[], catalog: Catalog): boolean =>
    from.map((column) => baseTwin(column, catalog)).some((twin) => twin !== undefined && !to.includes(twin));
  return leaves(was, is, after) || leaves(is, was, before);
}

/** The first way in which a statement still runs, but differently. */
export function silentChange(
  before: Signature,
  after: Signature,
  catalogs: readonly [Catalog, Catalog],
): string | undefined {
  for (const [text, { names, lists }] of after) {
    const earlier = before.get(text);
    if (earlier === undefined) continue;
    for (const [place, { name, columns }] of names) {
      const was = earlier.names.get(place)?.columns ?? [];
      if (isRebound(was, columns, ...catalogs))
        return `${name} meant ${listed(was.map(fullName))}, and now means ${listed(columns.map(fullName))}.`;
      if (columns.length === 0 && was.some((column) => twinOf(column, catalogs[1]) === undefined))
        return `${name} meant ${listed(was.map(fullName))}, and now means no column that can be seen.`;
    }
    for (const [key, list] of lists) {
      const was = earlier.lists.get(key);
      const change = was && listChange(was.names, list);
      if (change !== undefined) return change;
    }
  }
  return undefined;
}

export function typeChange(was: Column | undefined, is: Column): string | undefined {
  if (!was?.type || !is.type || parseType(was.type).spelling === parseType(is.type).spelling) return undefined;
  return `${fullName(is)} was ${was.type}, and is now ${is.type}.`;
}
