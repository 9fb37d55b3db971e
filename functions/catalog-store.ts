import type { Context } from "hono";
import { boundedCache } from "../metadata/cache.ts";
import { BUNDLED, type BundledName, bundledName } from "../metadata/releases.ts";
import type { App } from "./app.ts";
import { BUDGET } from "./budget.ts";
import { CATALOG_PREFIX, type CatalogMetadata, catalogRecord, type IndexedCatalog } from "./catalog-record.ts";
import { readKv, writeKv } from "./kv.ts";
import { CATALOG_FRESH_SECONDS, MAX_DOCUMENT_BYTES, megabytes } from "./limits.ts";
import { Problem, retryAfter } from "./problem.ts";
import { StoredCatalog } from "./stored-catalog.ts";

export const CATALOG_NAME = /^[a-z0-9][a-z0-9_.-]{0,63}$/;

interface Cached {
  /** Absent for a catalog that this isolate has deleted. */
  readonly catalog: StoredCatalog | undefined;
  readonly revision: string | undefined;
  readonly checkedAt: number;
}

const CACHE_SIZE = 16 * 1024 * 1024;

const sizeOf = ({ catalog }: Cached): number => catalog?.size ?? 1024;

const isFresh = ({ checkedAt }: Cached): boolean => Date.now() - checkedAt < CATALOG_FRESH_SECONDS * 1000;

const cache = boundedCache<string, Cached>(CACHE_SIZE, sizeOf);

/** Keeps an entry, unless a newer one came in meanwhile. */
function remember(name: string, entry: Cached): StoredCatalog | undefined {
  const current = cache.get(name);
  if (current !== undefined && current.checkedAt > entry.checkedAt) return current.catalog;
  cache.set(name, entry);
  BUDGET.resident = [...cache.values()].reduce((sum, cached) => sum + sizeOf(cached), 0);
  return entry.catalog;
}

export const forgetCatalog = (name: string): boolean => cache.delete(name);

/** The one path by which the Worker reads a catalog. Its bytes are read again only when its revision has changed. */
async function readCatalog(store: KVNamespace, name: string): Promise<StoredCatalog | undefined> {
  const checkedAt = Date.now();
  const kept = cache.get(name);
  if (kept !== undefined && isFresh(kept)) return kept.catalog;
  if (kept?.revision !== undefined && (await metadataOf(store, name))?.revision === kept.revision)
    return remember(name, { ...kept, checkedAt });
  // Reading the value as a stream takes five times as long.
  const { value, metadata } = await readKv(() =>
    store.getWithMetadata<CatalogMetadata>(CATALOG_PREFIX + name, "arrayBuffer"),
  );
  const current = cache.get(name);
  if (value === null) {
    if (current === kept) cache.delete(name);
    return cache.get(name)?.catalog;
  }
  // Another request may have cached the same revision meanwhile.
  const revision = metadata?.revision;
  const known = revision !== undefined && current?.revision === revision ? current.catalog : undefined;
  return remember(name, { catalog: known ?? new StoredCatalog(name, new Uint8Array(value)), revision, checkedAt });
}

export async function readBundled(store: KVNamespace, name: BundledName): Promise<StoredCatalog> {
  const catalog = await readCatalog(store, name);
  if (catalog !== undefined) return catalog;
  const advice = '"npm start" and "npm run deploy" load it, and a deployed KV may take a minute to show it.';
  throw retryAfter(60, 503, `The catalog ${name} is not in KV yet. ${advice}`);
}

/** Says whether there is such a catalog, without reading it. */
export async function hasCatalog(store: KVNamespace, name: string): Promise<boolean> {
  const kept = cache.get(name);
  if (kept !== undefined && isFresh(kept)) return kept.catalog !== undefined;
  return (await metadataOf(store, name)) !== undefined;
}

async function metadataOf(store: KVNamespace, name: string): Promise<Partial<CatalogMetadata> | undefined> {
  const { value, metadata } = await readKv(() =>
    store.getWithMetadata<CatalogMetadata>(CATALOG_PREFIX + name, "stream"),
  );
  await value?.cancel();
  return value === null ? undefined : (metadata ?? {});
}

/** One error for a missing catalog and for one that the caller may not see, so that names are not revealed. */
export const noSuchCatalog = (): Problem =>
  new Problem(404, `No such catalog. The bundled ones are ${BUNDLED.join(", ")}; an uploaded one needs the token.`);

/** The catalog that a request names, if it may use it. */
export async function chosenCatalog(context: Context<App>, choice: string): Promise<StoredCatalog> {
  const bundled = bundledName(choice);
  if (bundled !== undefined) return readBundled(context.env.STORE, bundled);
  const name = choice.toLowerCase();
  const catalog =
    context.get("trusted") && CATALOG_NAME.test(name) ? await readCatalog(context.env.STORE, name) : undefined;
  if (catalog === undefined) throw noSuchCatalog();
  return catalog;
}

export type Listed = CatalogMetadata & { readonly name: string; readonly bundled: boolean };

/** The list is kept for as long as the isolate lives, as only a deploy changes the bundled catalogs. */
const bundledList = new Map<BundledName, Listed>();

async function listBundled(store: KVNamespace): Promise<Listed[]> {
  const lookUp = async (name: BundledName): Promise<void> => {
    const metadata = await metadataOf(store, name);
    if (metadata !== undefined) bundledList.set(name, { name, bundled: true, ...(metadata as CatalogMetadata) });
  };
  await Promise.all(BUNDLED.filter((name) => !bundledList.has(name)).map(lookUp));
  return BUNDLED.flatMap((name) => bundledList.get(name) ?? []);
}

/** Without the token only the bundled keys are read, so that not even timing reveals the uploaded catalogs. */
export async function listCatalogs(store: KVNamespace, trusted: boolean): Promise<Listed[]> {
  if (!trusted) return listBundled(store);
  const uploaded: Listed[] = [];
  for (let cursor: string | undefined = ""; cursor !== undefined; ) {
    const page: KVNamespaceListResult<CatalogMetadata> = await readKv(() =>
      store.list({ prefix: CATALOG_PREFIX, cursor }),
    );
    for (const { name: key, metadata } of page.keys) {
      const name = key.slice(CATALOG_PREFIX.length);
      if (metadata !== undefined && bundledName(name) === undefined)
        uploaded.push({ name, bundled: false, ...metadata });
    }
    cursor = page.list_complete ? undefined : page.cursor;
  }
  return [...(await listBundled(store)), ...uploaded];
}

export async function storeCatalog(store: KVNamespace, name: string, indexed: IndexedCatalog): Promise<Listed> {
  if (indexed.pieces.reduce((size, { length }) => size + length, 0) > MAX_DOCUMENT_BYTES) throw catalogTooLarge();
  const { key, bytes, metadata } = await catalogRecord(name, indexed);
  await writeKv(() => store.put(key, bytes, { metadata }));
  remember(name, { catalog: new StoredCatalog(name, bytes), revision: metadata.revision, checkedAt: Date.now() });
  return { name, bundled: false, ...metadata };
}

export const catalogTooLarge = (): Problem =>
  new Problem(
    413,
    `With its index, the compiled catalog is larger than ${megabytes(MAX_DOCUMENT_BYTES)}, the size of a KV value. Give it to --catalog on the command line, which has no limit.`,
  );

export async function deleteCatalog(store: KVNamespace, name: string): Promise<void> {
  await writeKv(() => store.delete(CATALOG_PREFIX + name));
  remember(name, { catalog: undefined, revision: undefined, checkedAt: Date.now() });
}
