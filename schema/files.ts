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

type Imported = Omit<Compiled, "warnings">;

function withOrigins(document: CatalogDocument, schema: Schema): Imported {
  const states = [...schema.objects.values()].filter((state) => state !== undefined);
  const places = new Map(states.map(({ name, place }) => [name, place]));
  return { document, origins: { places, databases: schema.databases } };
}

function compileTexts(files: readonly ScriptFile[], warn: (warning: string) => void): Imported {
  const part = (name: string): string | undefined =>
    files.find((file) => new RegExp(`(^|[\\\\/])${name}(\\.csv)?(\\.gz)?$`, "i").test(file.name))?.text;
  const [objects, columns, dependencies] = ["objects", "columns", "dependencies"].map(part);
  if (objects !== undefined && columns !== undefined)
    return { document: compileCsvFolder({ objects, columns, dependencies }) };

  const whole = files.find(({ text }) => /^\s*\{/.test(text) || exportKind(text) || isInformationSchema(text));
  if (whole !== undefined) {
    const { name, text } = whole;
    if (files.length > 1) throw new InputError(`${name} is a whole catalog, and cannot be combined with other files.`);
    const kind = exportKind(text);
    if (kind === "schema") {
      const { schema, document } = compileServerExport(whole, warn);
      return withOrigins(document, schema);
    }
    if (kind !== undefined)
      throw new InputError(`${name} is a log, from autoparse capture ${kind}. For a catalog, use capture schema.`);
    if (/^\s*\{/.test(text)) return { document: readCompiledCatalog(parseJson(text, name)) };
    return { document: compileInformationSchema(name, text) };
  }
  if (files.some(({ text }) => hasHeader(text, ["object", "kind"]) || hasHeader(text, ["object", "column"]))) {
    throw new InputError("A CSV catalog needs objects.csv and columns.csv together, under those names.");
  }
  const schema = applyScripts(new Schema(), inOrderOfUse(files), warn);
  return withOrigins(compileSchema(schema, warn), schema);
}

/** Compiles any of the forms that a catalog comes in. */
export async function compileCatalog(files: readonly SchemaFile[]): Promise<Compiled> {
  const warnings: string[] = [];
  const texts = await readScripts(await builtFiles(files, warnings), warnings);
  const compiled = { ...compileTexts(texts, (warning) => warnings.push(warning)), warnings };
  if (compiled.document.objects.length > 0 || compiled.document.routines?.length) return compiled;
  const advice =
    "Give T-SQL with CREATE TABLE, an INFORMATION_SCHEMA.COLUMNS export, a CSV folder or a compiled catalog.";
  throw new InputError(`The catalog has no objects. ${warnings[0] ?? advice}`);
}
