import { mkdir, readFile, writeFile } from "node:fs/promises";
import type { CatalogDocument } from "../metadata/document.ts";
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

/** Writes each bundled catalog as a module of JSON lines: the document without columns, then each object's columns. */
export async function compileCatalogs(): Promise<void> {
  await mkdir(new URL("compiled/", metadata), { recursive: true });
  for (const name of BUNDLED) {
    const document = await compiledCatalog(name);
    const columns = document.objects.map((object) => object.columns.splice(0));
    const text = [document, ...columns].map((line) => JSON.stringify(line)).join("\n");
    await writeFile(new URL(`compiled/${name}.js`, metadata), `export default ${JSON.stringify(text)};\n`);
  }
}
