import { basename, resolve } from "node:path";
import type { Command } from "commander";
import type { Catalog } from "../metadata/catalog.ts";
import { type CatalogCounts, catalogCounts } from "../metadata/document.ts";
import { BUNDLED } from "../metadata/releases.ts";
import { SCHEMA_OPTIONS, type SchemaSettings } from "../workload/options.ts";
import { printable } from "../workload/printable.ts";
import { textTable } from "../workload/text-table.ts";
import { loadBundled } from "./bundled.ts";
import { compilePaths, openCatalog, schemaFiles } from "./catalog-option.ts";
import { countsText, detailText, listingText } from "./catalog-text.ts";
import { addEndpointOptions, Endpoint, type EndpointFlags } from "./endpoint.ts";
import { OutputFiles } from "./output-files.ts";
import { expandPatterns } from "./patterns.ts";
import { addSettings } from "./settings.ts";
import { print } from "./terminal.ts";

type ListedCatalog = CatalogCounts & { name: string };
type PushFlags = EndpointFlags & { name?: string };

async function list(flags: EndpointFlags): Promise<void> {
  const bundled = async (name: (typeof BUNDLED)[number]): Promise<ListedCatalog> => ({
    name,
    ...catalogCounts((await loadBundled(name)).document),
  });
  const catalogs = !(flags.endpoint ?? process.env.AUTOPARSE_ENDPOINT)
    ? await Promise.all(BUNDLED.map(bundled))
    : (await new Endpoint(flags).call<{ catalogs: ListedCatalog[] }>("GET", "/v1/catalogs")).catalogs;
  const fields = ["name", "tables", "views", "functions", "columns"] as const;
  const rows = catalogs.map((catalog) => fields.map((field) => catalog[field]));
  await print(process.stdout, textTable(fields, rows));
}

async function show(choice: string, object: string | undefined, settings: SchemaSettings): Promise<void> {
  const catalog = await openCatalog(choice, settings, object === undefined);
  await print(process.stdout, object === undefined ? listingText(catalog) : detailText(catalog, object));
}

const openAll = (paths: readonly string[], settings: SchemaSettings): Promise<Catalog> =>
  paths.length === 1 ? openCatalog(paths[0] as string, settings, true) : compilePaths(paths, settings, true);

async function compile(paths: string[], { out }: { out?: string }, settings: SchemaSettings): Promise<void> {
  const catalog = await openAll(paths, settings);
  const json = `${JSON.stringify(catalog.document)}\n`;
  if (out === undefined) await print(process.stdout, json);
  else {
    const inputs = catalog.bundled ? [] : (await schemaFiles(paths, settings)).map(({ name }) => name);
    const files = new OutputFiles(new Map([["catalog", out]]), [...inputs, ...paths]);
    files.write("catalog", json);
    files.commit();
  }
  await print(process.stderr, `${countsText(catalog)}\n`);
}

async function push(paths: string[], flags: PushFlags, settings: SchemaSettings): Promise<void> {
  const endpoint = new Endpoint(flags);
  const catalog = await openAll(paths, settings);
  const [first = ""] = await expandPatterns(paths, true);
  const wanted = flags.name ?? basename(resolve(first)).replace(/\..*/, "");
  const route = `/v1/catalogs/${encodeURIComponent(wanted)}`;
  const { name } = await endpoint.call<ListedCatalog>("PUT", route, JSON.stringify(catalog.document));
  await print(process.stdout, `Pushed ${printable(name)}: ${countsText(catalog)}.\n`);
}

export function addCatalogCommands(program: Command): void {
  const catalog = program.command("catalog").description("List, show, compile and push catalogs").helpCommand(false);
  addEndpointOptions(
    catalog.command("list").description("List the bundled catalogs, or those of the endpoint if one is given or set"),
  ).action(list);
  const showing = catalog
    .command("show")
    .description("List a catalog's objects, or one object's columns and dependencies")
    .argument("<catalog>", "A bundled name or a path")
    .argument("[object]", "A table, view, function, procedure, trigger or type");
  const showSettings = addSettings(showing, SCHEMA_OPTIONS);
  showing.action((choice, object) => show(choice, object, showSettings));
  const paths = [
    "<paths...>",
    "T-SQL scripts, a folder of them, a .sqlproj, what capture schema exports, a CSV folder, or an INFORMATION_SCHEMA.COLUMNS export",
  ] as const;
  const compiling = catalog
    .command("compile")
    .description("Compile a schema to one JSON file")
    .argument(...paths)
    .option("-o, --out <file>", "The file to write, in place of standard output");
  const compileSettings = addSettings(compiling, SCHEMA_OPTIONS);
  compiling.action((files, flags) => compile(files, flags, compileSettings));
  const pushing = catalog.command("push").description("Compile a schema, and upload it to an endpoint");
  addEndpointOptions(pushing.argument(...paths));
  pushing.option("--name <name>", "The name to store it under, in place of the file's");
  const pushSettings = addSettings(pushing, SCHEMA_OPTIONS);
  pushing.action((files, flags) => push(files, flags, pushSettings));
}
