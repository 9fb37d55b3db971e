import { type FieldLayout, textColumns } from "../../captures/layout.ts";
import { startsStatement } from "../line-shapes.ts";

export interface CsvHeader {
  /** The header's own line, and how many lines come before it. */
  readonly line: string;
  readonly above: number;
  readonly delimiter: string;
  readonly names: readonly string[];
  readonly width: number;
  readonly layout: FieldLayout;
  /** Column positions; -1 where the log has no such column. */
  readonly text: number;
  readonly rows: number;
  readonly elapsed: number;
  readonly endsWithMessage: boolean;
  /** Whether a row of dashes follows it, as in sqlcmd's output and Management Studio's results to text. */
  readonly isUnderlined: boolean;
  /** Where the columns are padded and have no delimiter: the width of each. */
  readonly widths: readonly number[] | undefined;
}

export const DELIMITERS = [",", ";", "\t", "|"];
const MAX_TITLE_LINES = 30;

const bareName = (name: string): string => name.replace(/["'\u200b]/g, "").trim();

export const headerNames = (line: string, delimiter: string): string[] => line.split(delimiter).map(bareName);

/** The candidate splits of a header line: by each delimiter, or by the dashes under it. */
function readings(line: string, next: string): Pick<CsvHeader, "delimiter" | "names" | "widths">[] {
  if (!/^-+( -+)+\s*$/.test(next))
    return DELIMITERS.map((delimiter) => ({ delimiter, names: headerNames(line, delimiter), widths: undefined }));
  const columns = [...next.matchAll(/-+/g)];
  const names = columns.map(({ index, 0: { length } }) => bareName(line.slice(index, index + length)));
  return [{ delimiter: " ", names, widths: columns.map(([{ length }]) => length) }];
}

/** Finds the header below any title. `sure` means that the user said the log is CSV. */
export function findCsvHeader(
  lines: readonly string[],
  sure: boolean,
  layoutOf: (names: readonly string[]) => FieldLayout,
): CsvHeader | undefined {
  let titles = 0;
  for (const [above, line] of lines.entries()) {
    const next = lines[above + 1] ?? "";
    // In `select\n  text,\n  id from t` the second line is no header.
    if (!sure && startsStatement(line) && !/^\w+[,;\t|]/.test(line)) return undefined;
    if (line.trim() !== "" && ++titles > MAX_TITLE_LINES) return undefined;
    for (const { delimiter, names, widths } of readings(line, next)) {
      const layout = layoutOf(names);
      const [text] = textColumns(layout);
      if (text === undefined) continue;
      return {
        line,
        above,
        delimiter,
        names,
        width: names.length,
        layout,
        text: text.at,
        rows: layout.fields.rows?.[0]?.at ?? -1,
        elapsed: layout.fields.elapsed?.[0]?.at ?? -1,
        endsWithMessage: /message/i.test(names.at(-1) ?? ""),
        isUnderlined: /^--[-\s,;|]*$/.test(next),
        widths,
      };
    }
  }
  return undefined;
}
