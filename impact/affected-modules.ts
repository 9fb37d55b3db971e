import { lookupKey } from "../analysis/access/dependencies.ts";
import { dependencyIndexOf } from "../analysis/access/dependency-index.ts";
import { type Module, modulesOf } from "../analysis/access/module-summary.ts";
import type { Catalog } from "../metadata/catalog.ts";
import { bareKey } from "../metadata/names.ts";

/** All that a catalog says of each name. Ids only count objects off, so they are left out. */
function definitionsIn({ objects, routines, lists }: Catalog): Map<string, string> {
  const records = [...objects.map(({ record }) => ({ ...record, id: 0 })), ...routines];
  return new Map([...records.map((own) => [own.name, JSON.stringify(own)] as const), ...(lists.leftOut ?? [])]);
}

/**
 * The modules of `after` that may bind otherwise than in `before`: those that differ, and those that look up a name
 * which differs, at any depth.
 */
export function affectedModules(before: Catalog, after: Catalog): Module[] {
  const [was, is] = [definitionsIn(before), definitionsIn(after)];
  const known = new Set([...was.keys()].map((name) => name.toLowerCase()));
  // The index does not say who uses a synonym, a type or a sequence, so a change to one of those affects every module.
  const unindexed = ({ knowsRoutines, lists }: Catalog): string =>
    JSON.stringify([knowsRoutines, lists.synonyms, lists.remoteSynonyms ?? [], lists.types ?? []]);
  const hasLostOther = after.lists.gone?.some(([key]) => !known.has(key) && before.whyMissing(key) === undefined);
  if (hasLostOther || unindexed(before) !== unindexed(after)) return modulesOf(after);
  const names = new Set([...was.keys(), ...is.keys()].filter((name) => was.get(name) !== is.get(name)));
  for (const name of names) {
    // A write binds otherwise when its table's triggers do.
    for (const { trigger } of [before, after].flatMap((own) => own.findRoutine(name.toLowerCase()) ?? []))
      names.add(trigger?.table ?? name);
    for (const [synonym, target] of before.lists.synonyms) if (target === name) names.add(synonym);
    for (const { referencing } of dependencyIndexOf(before).on(lookupKey(bareKey(name))))
      if (referencing.kind !== "constraint") names.add(referencing.name);
  }
  return modulesOf(after).filter(({ name }) => names.has(name));
}
