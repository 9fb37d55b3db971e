import { keyOf, TEXT_KEYS } from "../entry.ts";
import { startsStatement } from "../line-shapes.ts";

export interface CsvHeader {
  /** The header's own line, and how many lines come before it. */
  readonly line: string;
  readonly above: number;
  readonly delimiter: string;
  readonly width: number;
  /** Column positions; -1 where the log has no such column. */
  readonly text: number;
  readonly rows: number;
  readonly elapsed: number;
  readonly database: number;
  readonly endsWithMessage: boolean;
}

export const DELIMITERS = [",", ";", "\t", "|"];
const MAX_TITLE_LINES = 30;

export function headerNames(line: string, delimiter: string): string[] {
  return line.split(delimiter).map((name) =>
    name
      .replace(/["'\u200b]/g, "")
      .trim()
      .toLowerCase(),
  );
}

/** Finds the header below any title. `sure` means that the user said the log is CSV. */
export function findCsvHeader(lines: readonly string[], sure: boolean): CsvHeader | undefined {
  let titles = 0;
  for (const [above, line] of lines.entries()) {
    // In `select\n  text,\n  id from t` the second line is no header.
    if (!sure && startsStatement(line) && !/^\w+[,;\t|]/.test(line)) return undefined;
    if (line.trim() !== "" && ++titles > MAX_TITLE_LINES) return undefined;
    for (const delimiter of DELIMITERS) {
      const names = headerNames(line, delimiter).map(keyOf);
      const key = TEXT_KEYS.find((candidate) => names.includes(candidate));
      if (key === undefined) continue;
      const position = (name: string): number => names.indexOf(name);
      return {
        line,
        above,
        delimiter,
        width: names.length,
        text: position(key),
        rows: position("rows"),
        elapsed: position("elapsed"),
        database: position("dbname"),
        endsWithMessage: /message/.test(names.at(-1) ?? ""),
      };
    }
  }
  return undefined;
}
