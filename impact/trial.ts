import { modulesOf } from "../analysis/access/module-summary.ts";
import { referenceKeys } from "../analysis/access/unresolved-references.ts";
import { moduleTextOf, stringsAmong, Texts } from "../analysis/modules/texts.ts";
import { tokensOf } from "../grammar/scanner.ts";
import { type Catalog, CatalogObject } from "../metadata/catalog.ts";
import { CatalogComparison, moduleIn } from "./catalog-comparison.ts";
import type { Changed } from "./change.ts";
import type { EntryComparison } from "./entry-comparison.ts";

/** The names that a change takes away, by the keys under which unresolved text may hold them. */
function goneNames(before: Catalog, after: Catalog): ReadonlyMap<string, string> {
  const gone = new Map<string, string>();
  const names = [...before.objects, ...before.routines].map(({ name }) => name);
  for (const name of [...names, ...before.lists.synonyms.map(([synonym]) => synonym)]) {
    const [was, is] = [moduleIn(before, name), moduleIn(after, name)];
    if (is === undefined) for (const key of referenceKeys(name)) gone.set(key, name);
    else if (was instanceof CatalogObject && is instanceof CatalogObject && was.name === name)
      for (const column of was.columns.filter(({ key }) => is.find(key) === undefined))
        for (const key of referenceKeys(name, column.name)) gone.set(key, `${name}.${column.name}`);
  }
  return gone;
}

/** One catalog, and what the change makes of it. */
export class Trial {
  readonly changed: Changed;
  readonly comparison: CatalogComparison;
  readonly gone: ReadonlyMap<string, string>;
  /** It is made anew for each script, whose statements rest on one another. */
  entries: EntryComparison | undefined;
  /** The old texts of the modules that the change alters or drops. Query Store lists their statements like any others. */
  readonly replaced: Texts;

  constructor(before: Catalog, changed: Changed) {
    this.changed = changed;
    this.comparison = new CatalogComparison(before, changed.catalog);
    this.gone = goneNames(before, changed.catalog);
    const replaced = modulesOf(before).filter(
      (module) => moduleTextOf(module) !== moduleTextOf(moduleIn(changed.catalog, module.name)),
    );
    this.replaced = new Texts(replaced.map(moduleTextOf).flatMap((text) => [text, ...stringsAmong(tokensOf(text))]));
  }
}
