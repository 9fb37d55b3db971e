import { Catalog } from "./catalog.ts";
import { openIndexed } from "./indexed-form.ts";
import type { BundledName } from "./releases.ts";

// One import for each, so that bundlers split them and a run loads only those it needs.
const MODULES: Record<BundledName, () => Promise<{ default: string }>> = {
  bestdr1: () => import("#catalogs/bestdr1"),
  bestdr7: () => import("#catalogs/bestdr7"),
  bestdr16: () => import("#catalogs/bestdr16"),
  bestdr19: () => import("#catalogs/bestdr19"),
};

const loaded = new Map<BundledName, Catalog>();

/** Loads a catalog that ships with the code. The Worker reads KV instead. */
export async function loadBundled(name: BundledName): Promise<Catalog> {
  const { default: text } = await MODULES[name]();
  const open = (): Catalog =>
    new Catalog(
      name,
      openIndexed(text.indexOf("\n"), (start, end) => text.slice(start, end)),
      true,
    );
  if (!loaded.has(name)) loaded.set(name, open());
  return loaded.get(name) as Catalog;
}
