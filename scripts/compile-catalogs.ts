import { mkdir, readFile, writeFile } from "node:fs/promises";
import type { CatalogDocument } from "../metadata/document.ts";
import { indexedText } from "../metadata/indexed-form.ts";
import { namesText } from "../metadata/release-names.ts";
import { BUNDLED, type BundledName } from "../metadata/releases.ts";
import { compileCsvFolder } from "../schema/csv-folder.ts";

const metadata = new URL("../metadata/", import.meta.url);

export async function compiledCatalog(name: BundledName): Promise<CatalogDocument> {
  const read = (file: string): Promise<string> => readFile(new URL(`sdss/${name}/${file}.csv`, metadata), "utf8");
  return compileCsvFolder({
    objects: await read("objects"),
    columns: await read("columns"),
    dependencies: await read("dependencies"),
  });
}

/** Writes a module for each bundled catalog, and one with all their names. Returns each catalog's indexed form. */
export async function compileCatalogs(): Promise<Map<BundledName, string>> {
  await mkdir(new URL("compiled/", metadata), { recursive: true });
  const write = (name: string, text: string): Promise<void> =>
    writeFile(new URL(`compiled/${name}.js`, metadata), `export default ${JSON.stringify(text)};\n`);
  const documents = await Promise.all(BUNDLED.map(compiledCatalog));
  const texts = new Map(BUNDLED.map((name, at) => [name, indexedText(documents[at] as CatalogDocument)]));
  for (const [name, text] of texts) await write(name, text);
  await write("names", namesText(documents));
  return texts;
}
