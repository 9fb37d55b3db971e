import { parses } from "../../grammar/parse.ts";
import { shorten } from "../../grammar/text.ts";
import { InputError } from "../../metadata/errors.ts";
import { DELIMITERS, headerNames } from "./csv/header.ts";
import { TEXT_KEY_LIST } from "./entry.ts";
import { startsComment, startsStatement } from "./line-shapes.ts";

// Rejects files that are not logs, which would otherwise be read as syntax errors or as wrong queries.

export const NAME_THE_COLUMN = `Call it ${TEXT_KEY_LIST}, or name it with --field text=COLUMN.`;

const NO_HEADER =
  'The log looks like CSV without a header. Add one, or in Management Studio turn on "Include column headers when copying or saving the results" and save it again.';

const VALUE = String.raw`"?(?:NULL|-?\d[-+\d.:E ]*)"?`;
const ENDING_VALUES = new RegExp(String.raw`(?:[,;\t|]${VALUE}){1,40}$`);
const LEADING_VALUE = new RegExp(String.raw`^(?:${VALUE}|"?[\da-f-]{36}"?)[,;\t|]`, "i");

const startsText = (text: string): boolean => startsStatement(text.replace(/^"/, "")) || /^"?\(@\w+ /.test(text);

function isRowOfNames(line: string, delimiter: string): boolean {
  const names = line.split(delimiter);
  // A title such as `Queries, March` has a space after its comma, and a header does not.
  if (names.length < 2 || !names.every((name) => /^"?\p{L}[\p{L}\d_ ()]*"?$/u.test(name))) return false;
  return !startsStatement(line) || /^\w+[,;\t|]/.test(line);
}

/** Whether the first line is a row of names, above rows of plain values or statements that mostly have more fields. */
function isTable([header = "", ...rows]: readonly string[], delimiter: string): boolean {
  if (!isRowOfNames(header, delimiter)) return false;
  const starts = rows.filter(startsText);
  if (starts.length === 0) return rows.length > 0 && rows.every((row) => row.includes(delimiter));
  const wide = starts.filter((row) => row.startsWith('"') || row.trimEnd().replace(/;$/, "").includes(delimiter));
  return wide.length * 2 > starts.length;
}

/** Whether most statements parse only without the numbers at their ends, as in CSV with no header. */
function endsInValues(filled: readonly string[]): boolean {
  const rows: string[] = [];
  let row = "";
  for (const line of filled) {
    row += `${line.trimEnd()}\n`;
    if (!ENDING_VALUES.test(line.trimEnd().slice(-400))) continue;
    rows.push(row.trimEnd());
    row = "";
  }
  const bare = (text: string): string =>
    (text.slice(0, -400) + text.slice(-400).replace(ENDING_VALUES, "")).replace(/^"(.*)"$/s, (_, inner: string) =>
      inner.replaceAll('""', '"'),
    );
  const tabular = rows.filter((text) => startsText(text) && !parses(text) && parses(bare(text)));
  const lines = tabular.reduce((count, text) => count + text.split("\n").length, 0);
  // `ORDER BY 1,2,3` parses either way, so it is no evidence against a table whose rows all end in numbers.
  if (tabular.length > 0 && row === "" && rows.every((text) => startsText(text) && parses(bare(text)))) return true;
  return tabular.length * 2 > rows.length && lines * 2 > filled.length && tabular[0] === rows[0];
}

export function refuseUnknownTable(filled: readonly string[]): void {
  const [first = ""] = filled;
  const startsWithValue = LEADING_VALUE.test(first);
  const hasPlainSql = !startsWithValue && filled.some((line) => startsStatement(line) || startsComment(line));
  const hasSqlLater = (delimiter: string): boolean =>
    !hasPlainSql && filled.some((line) => headerNames(line, delimiter).slice(1).some(startsText));
  const named = DELIMITERS.some((delimiter) => isTable(filled, delimiter));
  if (!startsWithValue && (named || DELIMITERS.some(hasSqlLater)))
    throw new InputError(`The log looks like CSV, but no header names its SQL column. ${NAME_THE_COLUMN}`);
  if ((startsWithValue && DELIMITERS.some(hasSqlLater)) || endsInValues(filled)) throw new InputError(NO_HEADER);
}

export function otherXml(sample: string): InputError {
  const root = /<([\p{L}_][^\s<>/]*)/u.exec(sample)?.[1] ?? "";
  const way = /^(ShowPlanXML)$/i.test(root)
    ? "It is a query plan, which the modes optrows and optio read."
    : /^(html|head|body)$/i.test(root)
      ? "It is a web page: the download may have failed."
      : 'The XML that is read is that of Extended Events and of Profiler. "autoparse capture events" prints a session.';
  return new InputError(`The file is XML (<${shorten(root, 40)}>), but holds no captured events. ${way}`);
}
