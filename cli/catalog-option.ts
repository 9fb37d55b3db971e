import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { didYouMean } from "../grammar/text.ts";
import { Catalog } from "../metadata/catalog.ts";
import { InputError } from "../metadata/errors.ts";
import { BUNDLED, bundledName } from "../metadata/releases.ts";
import { checkBodies } from "../schema/body-check.ts";
import { comparePaths } from "../schema/file-order.ts";
import type { SchemaSettings } from "../workload/options.ts";
import { printable } from "../workload/printable.ts";
import { loadBundled } from "./bundled.ts";
import { fileError, openFile, statFile } from "./files.ts";
import { expandPatterns } from "./patterns.ts";
import { print } from "./terminal.ts";

/** A file, the CSV files of a folder that has objects.csv, or else the scripts in and below a folder. */
function schemaPaths(path: string): string[] {
  if (!existsSync(path)) {
    throw new InputError(
      `The catalog ${path} is neither a path nor one of ${BUNDLED.join(", ")}. ${didYouMean(path, BUNDLED) ?? ""}`.trim(),
    );
  }
  try {
    if (!statSync(path).isDirectory()) return [path];
    const tables = readdirSync(path).filter((name) => /^(objects|columns|dependencies)\.csv(\.gz)?$/i.test(name));
    const names =
      tables.length > 0
        ? tables
        : readdirSync(path, { recursive: true, encoding: "utf8" }).filter((name) => /\.(sql|ddl)(\.gz)?$/i.test(name));
    return names
      .sort(comparePaths)
      .map((name) => join(path, name))
      .filter((file) => !statSync(file).isDirectory());
  } catch (error) {
    throw fileError(`read ${path}`, error);
  }
}

/** The files that some paths and patterns stand for. */
export async function schemaFiles(paths: readonly string[]): Promise<string[]> {
  return (await expandPatterns(paths, true)).flatMap(schemaPaths);
}

/** The scripts that some paths and patterns stand for. None of them may be without one. */
export async function scriptFiles(paths: readonly string[]): Promise<string[]> {
  return (await expandPatterns(paths, true)).flatMap((path) => {
    if (!existsSync(path)) statFile(path);
    const files = schemaPaths(path);
    if (files.length === 0) throw new InputError(`${path} holds no .sql file.`);
    return files;
  });
}

/** Compiles schema files, and names on standard error what it could not read: in procedures too, if `withBodies`. */
export async function compilePaths(
  paths: readonly string[],
  { encoding, variables }: SchemaSettings,
  withBodies: boolean,
): Promise<Catalog> {
  const { compileCatalog } = await import("../schema/files.ts");
  const { document, warnings, origins } = await compileCatalog(
    (await schemaFiles(paths)).map((name) => ({ name, content: openFile(name), encoding, variables })),
  );
  const catalog = new Catalog(basename(resolve(paths[0] ?? "")), document);
  const check = withBodies && origins !== undefined ? checkBodies(catalog, origins) : undefined;
  const lines = [...warnings, ...(check?.warnings ?? [])].map((warning) => `warning: ${printable(warning)}\n`);
  await print(process.stderr, lines.join("") + (check === undefined || check.bodies === 0 ? "" : `${check.note}\n`));
  return catalog;
}

/** The catalog that `--catalog` names: a bundled one, or a path. */
export function openCatalog(choice: string, settings: SchemaSettings, withBodies: boolean): Promise<Catalog> {
  const bundled = bundledName(choice);
  return bundled === undefined ? compilePaths([choice], settings, withBodies) : loadBundled(bundled);
}
