import { packedKind } from "../logs/captures/packed.ts";
import type { Content } from "../logs/input/bytes.ts";
import { readAllText } from "../logs/input/decode.ts";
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
import { compileServerExport } from "./server-export.ts";

/** A file that describes a database. */
export interface SchemaFile {
  /** The file's name. It appears in messages, and tells the three files of a CSV folder apart. */
  name: string;
  /** What the file holds. */
  content: Content;
  /** The code page of bytes that are not UTF-8 or UTF-16, in place of Windows-1252: `1251`, `cp932`, `gbk` and so on. */
  encoding?: string | undefined;
  /** Values for a script's placeholders, by name: sqlcmd's, Flyway's, DbUp's and DNN's. */
  variables?: Readonly<Record<string, string>> | undefined;
}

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

/** The texts of some files. `garbled` gets a warning for each that looks so. */
export async function readScripts(files: readonly SchemaFile[], garbled: string[]): Promise<ScriptFile[]> {
  const texts: ScriptFile[] = [];
  for (const { name, content, encoding, variables } of files) {
    const warn = (warning: string): number => garbled.push(`${name}: ${warning}`);
    const text = await readAllText(content, { encoding, warn }).catch((error: unknown) => {
      throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
    });
    texts.push({ name, text, variables });
  }
  return texts;
}

/** Compiles any of the forms that a catalog comes in. */
export async function compileCatalog(files: readonly SchemaFile[]): Promise<Compiled> {
  const garbled: string[] = [];
  const compiled = compileTexts(await readScripts(files, garbled));
  compiled.warnings.unshift(...garbled);
  if (compiled.document.objects.length > 0 || compiled.document.routines?.length) return compiled;
  const advice =
    "Give T-SQL with CREATE TABLE, an INFORMATION_SCHEMA.COLUMNS export, a CSV folder or a compiled catalog.";
  throw new InputError(`The catalog has no objects. ${compiled.warnings[0] ?? advice}`);
}
