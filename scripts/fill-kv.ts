import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type CatalogMetadata, catalogRecord, layOut } from "../functions/catalog-record.ts";
import { BUNDLED } from "../metadata/releases.ts";
import { compiledCatalog } from "./compile-catalogs.ts";
import { ROOT, runTool } from "./tools.ts";

export function bundledRecords(): Promise<{ key: string; value: string; metadata: CatalogMetadata }[]> {
  return Promise.all(
    BUNDLED.map(async (name) => {
      const { key, bytes, metadata } = await catalogRecord(name, layOut(await compiledCatalog(name)));
      return { key, value: new TextDecoder().decode(bytes), metadata };
    }),
  );
}

/** Loads the bundled catalogs into the local KV or the deployed one. */
export async function fillKv(where: "--local" | "--remote"): Promise<void> {
  const file = join(ROOT, ".wrangler", "bundled-catalogs.json");
  await mkdir(join(ROOT, ".wrangler"), { recursive: true });
  await writeFile(file, JSON.stringify(await bundledRecords()));
  await runTool("wrangler", ["kv", "bulk", "put", file, "--binding", "STORE", where], true);
}
