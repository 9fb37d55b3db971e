import { hex } from "../grammar/text.ts";
import { type CatalogCounts, type CatalogDocument, catalogCounts } from "../metadata/document.ts";
import { indexedText } from "../metadata/indexed-form.ts";

/** Stored beside a catalog, so that a listing or a freshness check need not open it. */
export interface CatalogMetadata extends CatalogCounts {
  /** A hash of the content. */
  readonly revision: string;
}

/** A catalog serialised in its indexed form, as pieces of text to be concatenated. */
export interface IndexedCatalog {
  readonly pieces: readonly string[];
  readonly counts: CatalogCounts;
}

export const CATALOG_PREFIX = "catalog:";

export const layOut = (document: CatalogDocument): IndexedCatalog => ({
  pieces: [indexedText(document)],
  counts: catalogCounts(document),
});

/** A catalog as KV holds it: one key, so that a write replaces it whole or not at all. */
export async function catalogRecord(
  name: string,
  { pieces, counts }: IndexedCatalog,
): Promise<{ key: string; bytes: Uint8Array<ArrayBuffer>; metadata: CatalogMetadata }> {
  const bytes = new Uint8Array(pieces.reduce((size, { length }) => size + length, 0));
  const encoder = new TextEncoder();
  let at = 0;
  for (const piece of pieces) at += encoder.encodeInto(piece, bytes.subarray(at)).written;
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes), 0, 8);
  const revision = hex(digest);
  return { key: CATALOG_PREFIX + name, bytes, metadata: { revision, ...counts } };
}
