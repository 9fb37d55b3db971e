import { expect, test, vi } from "vitest";
import { listCatalogs } from "../../functions/catalog-store.ts";
import { BUNDLED } from "../../metadata/releases.ts";

test("a listing without the token reads KV only for the bundled catalogs that it has not yet seen there", async () => {
  const missing = new Set(["catalog:bestdr7"]);
  const getWithMetadata = vi.fn(async (key) => ({
    value: missing.has(key) ? null : new ReadableStream(),
    metadata: { revision: key },
  }));
  const list = async () => (await listCatalogs({ getWithMetadata }, false)).map(({ name }) => name);
  expect(await list()).toHaveLength(3);
  missing.clear();
  expect([await list(), await list()]).toEqual([BUNDLED, BUNDLED]);
  expect(getWithMetadata).toHaveBeenCalledTimes(5);
});
