import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { didYouMean } from "../grammar/text.ts";
import { Catalog } from "../metadata/catalog.ts";
import { InputError } from "../metadata/errors.ts";
import { BUNDLED, bundledName } from "../metadata/releases.ts";
import { checkBodies } from "../schema/body-check.ts";
import { comparePaths } from "../schema/file-order.ts";
import type { SchemaFile } from "../schema/schema-file.ts";
import type { SchemaSettings } from "../workload/options.ts";
import { loadBundled } from "./bundled.ts";
import { attempt, openFile, statFile } from "./files.ts";
import { expandPatterns } from "./patterns.ts";
import { print, printWarnings } from "./terminal.ts";

/** The files in and below a folder whose names match. */
function filesBelow(folder: string, pattern: RegExp, recursive = true): string[] {
  return attempt(`read ${folder}`, () =>
    readdirSync(folder, { recursive, encoding: "utf8" })
      .filter((name) => pattern.test(name))
      .sort(comparePaths)
      .map((name) => join(folder, name))
      .filter((file) => !statSync(file).isDirectory()),
  );
}

const SCRIPT = /\.(sql|ddl)(\.gz)?$/i;
const PROJECT = /\.sqlproj$/i;

const scriptsAt = (path: string): string[] => (statSync(path).isDirectory() ? filesBelow(path, SCRIPT) : [path]);

/** A file, the CSV files of a folder that has them, or else a folder's scripts and the projects that choose among them. */
function schemaPaths(path: string): string[] {
  if (!existsSync(path)) {
    throw new InputError(
      `The catalog ${path} is neither a path nor one of ${BUNDLED.join(", ")}. ${didYouMean(path, BUNDLED) ?? ""}`.trim(),
    );
  }
  if (!statSync(path).isDirectory()) return PROJECT.test(path) ? [path, ...filesBelow(dirname(path), SCRIPT)] : [path];
  const tables = filesBelow(path, /^(objects|columns|dependencies)\.csv(\.gz)?$/i, false);
  if (tables.length > 0) return tables;
  const projects = filesBelow(path, PROJECT, false);
  return [...(projects.length > 0 ? projects : filesBelow(path, PROJECT)), ...filesBelow(path, SCRIPT)];
}

/** The files that some paths and patterns stand for. Of a project, those are the scripts that it builds. */
export async function schemaFiles(
  paths: readonly string[],
  { encoding, variables }: SchemaSettings,
  warnings: string[] = [],
): Promise<SchemaFile[]> {
  const { builtFiles } = await import("../schema/project.ts");
  const open = (name: string): SchemaFile => ({ name, content: openFile(name), encoding, variables });
  const filesAt = (path: string): SchemaFile[] => (existsSync(path) ? scriptsAt(path).map(open) : []);
  const files: SchemaFile[] = [];
  for (const path of await expandPatterns(paths, true)) {
    const built = await builtFiles(schemaPaths(path).map(open), warnings, filesAt);
    if (built.length === 0 && PROJECT.test(path))
      throw new InputError(`${path} builds no script. ${warnings[0] ?? ""}`.trim());
    files.push(...built);
  }
  return files;
}

/** The scripts that some paths and patterns stand for. A folder with no script is an error. */
export async function scriptFiles(paths: readonly string[]): Promise<string[]> {
  return (await expandPatterns(paths, true)).flatMap((path) => {
    if (!existsSync(path)) statFile(path);
    const files = scriptsAt(path);
    if (files.length === 0) throw new InputError(`${path} holds no .sql file.`);
    return files;
  });
}

/** Compiles schema files, and warns of what it could not read. `withBodies` checks the procedures too. */
export async function compilePaths(
  paths: readonly string[],
  settings: SchemaSettings,
  withBodies: boolean,
): Promise<Catalog> {
  const { compileCatalog } = await import("../schema/files.ts");
  const ofProjects: string[] = [];
  const { document, warnings, origins } = await compileCatalog(await schemaFiles(paths, settings, ofProjects));
  const catalog = new Catalog(basename(resolve(paths[0] ?? "")), document);
  const check = withBodies && origins !== undefined ? checkBodies(catalog, origins) : undefined;
  await printWarnings([...ofProjects, ...warnings, ...(check?.warnings ?? [])]);
  if (check !== undefined && check.bodies > 0) await print(process.stderr, `${check.note}\n`);
  return catalog;
}

/** The catalog that `--catalog` names: a bundled one, or a path. */
export function openCatalog(choice: string, settings: SchemaSettings, withBodies: boolean): Promise<Catalog> {
  const bundled = bundledName(choice);
  return bundled === undefined ? compilePaths([choice], settings, withBodies) : loadBundled(bundled);
}
