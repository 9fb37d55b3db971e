import { packedKind } from "../logs/captures/packed.ts";
import { readCompiledCatalog } from "../metadata/compiled-form.ts";
import type { CatalogDocument } from "../metadata/document.ts";
import { InputError, parseJson } from "../metadata/errors.ts";
import type { Origins } from "./body-check.ts";
import { compileCsvFolder } from "./csv-folder.ts";
import { hasHeader } from "./csv-table.ts";
import { compileSchema } from "./ddl/compile.ts";
import { Schema } from "./ddl/schema.ts";
import { applyScripts, type ScriptFile } from "./ddl/scripts.ts";
import { inOrderOfUse } from "./file-order.ts";
import { compileInformationSchema, isInformationSchema } from "./information-schema.ts";
import { builtFiles } from "./project.ts";
import { readScripts, type SchemaFile } from "./schema-file.ts";
import { compileServerExport } from "./server-export.ts";

export interface Compiled {
  readonly document: CatalogDocument;
  readonly warnings: string[];
  /** Only scripts and a server's export have any. */
  readonly origins?: Origins;
}

/** Enough of a file to get past the headers and messages in front of an export. */
const SAMPLE_LENGTH = 64 * 1024;

const exportKind = (text: string): string | undefined => packedKind(text.slice(0, SAMPLE_LENGTH).split(/[\r\n]+/));

function originsOf({ objects, databases }: Schema): Origins {
  const places = new Map(
    [...objects.values()].flatMap((state) => (state === undefined ? [] : [[state.name, state.place]])),
  );
  return { places, databases };
}

function importExport(file: ScriptFile, kind: string): Compiled {
  if (kind !== "schema")
    throw new InputError(`${file.name} is a log, from autoparse capture ${kind}. For a catalog, use capture schema.`);
  const warnings: string[] = [];
  const { schema, document } = compileServerExport(file, (warning) => warnings.push(warning));
  return { document, warnings, origins: originsOf(schema) };
}

function importScripts(files: readonly ScriptFile[]): Compiled {
  const warnings: string[] = [];
  const warn = (warning: string): void => void warnings.push(warning);
  const schema = applyScripts(new Schema(), inOrderOfUse(files), warn);
  return { document: compileSchema(schema, warn), warnings, origins: originsOf(schema) };
}

function compileTexts(files: readonly ScriptFile[]): Compiled {
  const part = (name: string): string | undefined =>
    files.find((file) => new RegExp(`(^|[\\\\/])${name}(\\.csv)?(\\.gz)?$`, "i").test(file.name))?.text;
  const [objects, columns, dependencies] = ["objects", "columns", "dependencies"].map(part);
  if (objects !== undefined && columns !== undefined)
    return { document: compileCsvFolder({ objects, columns, dependencies }), warnings: [] };

  const whole = files.find(({ text }) => /^\s*\{/.test(text) || exportKind(text) || isInformationSchema(text));
  if (whole !== undefined) {
    const { name, text } = whole;
    if (files.length > 1) throw new InputError(`${name} is a whole catalog, and cannot be combined with other files.`);
    const kind = exportKind(text);
    if (kind !== undefined) return importExport(whole, kind);
    return {
      document: /^\s*\{/.test(text) ? readCompiledCatalog(parseJson(text, name)) : compileInformationSchema(name, text),
      warnings: [],
    };
  }
  if (files.some(({ text }) => hasHeader(text, ["object", "kind"]) || hasHeader(text, ["object", "column"]))) {
    throw new InputError("A CSV catalog needs objects.csv and columns.csv together, under those names.");
  }
  return importScripts(files);
}

/** Compiles any of the forms that a catalog comes in. */
export async function compileCatalog(files: readonly SchemaFile[]): Promise<Compiled> {
  const warnings: string[] = [];
  const compiled = compileTexts(await readScripts(await builtFiles(files, warnings), warnings));
  compiled.warnings.unshift(...warnings);
  if (compiled.document.objects.length > 0 || compiled.document.routines?.length) return compiled;
  const advice =
    "Give T-SQL with CREATE TABLE, an INFORMATION_SCHEMA.COLUMNS export, a CSV folder or a compiled catalog.";
  throw new InputError(`The catalog has no objects. ${compiled.warnings[0] ?? advice}`);
}
