import { lookupKey } from "../analysis/access/dependencies.ts";
import { dependencyIndexOf } from "../analysis/access/dependency-index.ts";
import { type Module, modulesOf } from "../analysis/access/module-summary.ts";
import type { Catalog } from "../metadata/catalog.ts";
import { bareKey } from "../metadata/names.ts";

/** All that a catalog says of each name. An object's id shifts when another is dropped, so it is left out. */
function definitionsIn({ objects, routines, lists }: Catalog): Map<string, string> {
  const records = [...objects.map(({ record }) => ({ ...record, id: 0 })), ...routines];
  return new Map([...records.map((own) => [own.name, JSON.stringify(own)] as const), ...(lists.leftOut ?? [])]);
}

/**
 * The modules of `after` that may resolve their names differently than in `before`: those that differ, and those that look up a name
 * which differs, at any depth.
 */
export function affectedModules(before: Catalog, after: Catalog): Module[] {
  const [was, is] = [definitionsIn(before), definitionsIn(after)];
  const known = new Set([...was.keys()].map((name) => name.toLowerCase()));
  // The index does not say who uses a synonym, a type or a sequence, so a change to one of those affects every module.
  const unindexed = ({ knowsRoutines, lists }: Catalog): string =>
    JSON.stringify([knowsRoutines, lists.synonyms, lists.remoteSynonyms ?? [], lists.types ?? []]);
  // A catalog lists no sequences, so a name that is newly gone, and was no object before, is taken for one.
  const hasLostSequence = after.lists.gone?.some(([key]) => !known.has(key) && before.whyMissing(key) === undefined);
  if (hasLostSequence || unindexed(before) !== unindexed(after)) return modulesOf(after);
  const names = new Set([...was.keys(), ...is.keys()].filter((name) => was.get(name) !== is.get(name)));
  // The set is a worklist: the loop also visits the names that it adds.
  for (const name of names) {
    // What a write does depends on its table's triggers.
    for (const { trigger } of [before, after].flatMap((own) => own.findRoutine(name.toLowerCase()) ?? []))
      names.add(trigger?.table ?? name);
    for (const [synonym, target] of before.lists.synonyms) if (target === name) names.add(synonym);
    for (const { referencing } of dependencyIndexOf(before).on(lookupKey(bareKey(name))))
      if (referencing.kind !== "constraint") names.add(referencing.name);
  }
  return modulesOf(after).filter(({ name }) => names.has(name));
}
