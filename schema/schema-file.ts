import type { Content } from "../logs/input/bytes.ts";
import { readAllText } from "../logs/input/decode.ts";
import { InputError } from "../metadata/errors.ts";
import type { ScriptFile } from "./ddl/scripts.ts";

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
