import { isNull } from "../../captures/values.ts";
import { continues } from "../line-shapes.ts";

// Cheap tests of whether the values behind a row's text could be more of its SQL. They spare most rows a parse.

const CLOSED = /'[^']*'|"[^"]*"|\[[^\]]*\]|--.*\n|\/\*[\s\S]*?(?:\*\/|(?=$(?<open>)))/g;
const MARKS =
  /[(),*]|(?<![\w@#$])(?:select|from|where|by|having|exec|execute|set|declare|values|option|offset|for)(?![\w@#$])/gi;

/** The text without its strings, quoted names and comments, or undefined if it ends inside one of those. */
export function codeOf(text: string): string | undefined {
  const code = text.replace(CLOSED, (closed, open) => (open === undefined ? " " : closed));
  return /['"[]|--|\/\*/.test(code) ? undefined : code;
}

/** Whether `numbers` could continue the list that ends `code`. In ORDER BY they must be column positions. */
function takesNumbers(code: string, numbers: readonly string[]): boolean {
  let depth = 0;
  let clause = "";
  let columns = 0;
  for (const [mark] of code.matchAll(MARKS)) {
    if (mark === "(" || mark === ")") depth += mark === "(" ? 1 : -1;
    else if (depth === 0 && mark.length > 1) {
      clause = mark.toLowerCase();
      if (clause === "select") columns = 1;
    } else if (depth === 0 && clause === "select") columns += mark === "*" ? Number.POSITIVE_INFINITY : 1;
  }
  if (clause === "by") return numbers.every((value) => /^\s*[1-9]\d*\s*$/.test(value) && Number(value) <= columns);
  return depth > 0 || /^(select|exec|execute|)$/.test(clause);
}

/** Whether a value is a CSV field. `FROM Acct,bob` parses, but a name used nowhere else is likely a login. */
function isData(value: string, code: string): boolean {
  if (/^[\d-]+[ T]\d+:\d/.test(value)) return true;
  return /^\p{L}[^'=(]*$/u.test(value) && !isNull(value) && !code.split(/[^\p{L}\d_.]+/u).includes(value);
}

/** Whether one row's last values (`tail`) and the next row's first (`head`) could be more of the SQL in `code`. */
export function mayJoin(code: string, tail: readonly string[], head: readonly string[], delimiter: string): boolean {
  const isUnfinished = (): boolean => continues(code, "0");
  if (head.length > 0) return /[;\t]/.test(delimiter) && isUnfinished();
  if (tail.some((value) => isData(value, code))) return false;
  const numbers = tail.filter((value) => /^\s*[-+.\d]/.test(value));
  if (numbers.length === 0) return true;
  if (delimiter === "|") return numbers.every((value) => /^\s*\d+\s*$/.test(value));
  return delimiter === "," ? takesNumbers(code, numbers) : isUnfinished();
}
