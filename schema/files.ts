import type { Content } from "../logs/input/bytes.ts";
import { readAllText } from "../logs/input/decode.ts";
import { EntrySink } from "../logs/readers/entry.ts";
import { ScriptReader } from "../logs/readers/script.ts";
import { readCompiledCatalog } from "../metadata/compiled-form.ts";
import type { CatalogDocument } from "../metadata/document.ts";
import { InputError, parseJson } from "../metadata/errors.ts";
import { compileCsvFolder } from "./csv-folder.ts";
import { hasHeader } from "./csv-table.ts";
import type { ScriptStatement } from "./ddl/definitions.ts";
import { importSchema } from "./ddl/import.ts";
import { compileInformationSchema, isInformationSchema } from "./information-schema.ts";

/** A file that describes a database. */
export interface SchemaFile {
  /** The file's name. It appears in messages, and tells the three files of a CSV folder apart. */
  name: string;
  /** What the file holds. */
  content: Content;
}

export interface Compiled {
  readonly document: CatalogDocument;
  readonly warnings: string[];
}

interface TextFile {
  readonly name: string;
  readonly text: string;
}

function* statementsOf(files: readonly TextFile[]): Generator<ScriptStatement> {
  for (const { name, text } of files) {
    const sink = new EntrySink(() => {});
    new ScriptReader(sink).push(text, true);
    let offset = 0;
    let line = 1;
    for (const { sql, fault } of sink.drain()) {
      const start = text.indexOf(sql.slice(0, 150), offset);
      for (; offset < start; offset++) if (text[offset] === "\n") line++;
      yield { file: name, line, sql, truncated: fault !== undefined };
      for (const end = start + sql.length; offset < end; offset++) if (text[offset] === "\n") line++;
    }
  }
}

function compileTexts(files: readonly TextFile[]): Compiled {
  const part = (name: string): string | undefined =>
    files.find((file) => new RegExp(`(^|[\\\\/])${name}(\\.csv)?(\\.gz)?$`, "i").test(file.name))?.text;
  const [objects, columns, dependencies] = ["objects", "columns", "dependencies"].map(part);
  if (objects !== undefined && columns !== undefined)
    return { document: compileCsvFolder({ objects, columns, dependencies }), warnings: [] };

  const whole = files.find(({ text }) => /^\s*\{/.test(text) || isInformationSchema(text));
  if (whole !== undefined) {
    const { name, text } = whole;
    if (files.length > 1) throw new InputError(`${name} is a whole catalog, and cannot be combined with other files.`);
    return {
      document: /^\s*\{/.test(text) ? readCompiledCatalog(parseJson(text, name)) : compileInformationSchema(name, text),
      warnings: [],
    };
  }
  if (files.some(({ text }) => hasHeader(text, ["object", "kind"]) || hasHeader(text, ["object", "column"]))) {
    throw new InputError("A CSV catalog needs objects.csv and columns.csv together, under those names.");
  }
  return importSchema(statementsOf(files));
}

/** Compiles any of the forms that a catalog comes in. */
export async function compileCatalog(files: readonly SchemaFile[]): Promise<Compiled> {
  const texts: TextFile[] = [];
  for (const { name, content } of files) {
    const text = await readAllText(content).catch((error: unknown) => {
      throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
    });
    texts.push({ name, text });
  }
  const compiled = compileTexts(texts);
  if (compiled.document.objects.length > 0) return compiled;
  const advice =
    "Give T-SQL with CREATE TABLE, an INFORMATION_SCHEMA.COLUMNS export, a CSV folder or a compiled catalog.";
  throw new InputError(`The catalog has no objects. ${compiled.warnings[0] ?? advice}`);
}
